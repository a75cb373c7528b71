"""The export command."""

import shutil
import sys
import tempfile
from pathlib import Path

import click

from lianmu import console
from lianmu.invocation import Command, open_home

_FORMATS = ("csv", "xlsx", "jsonl")


@click.command(cls=Command)
@click.argument("name", metavar="COLLECTION")
@click.option("--format", type=click.Choice(_FORMATS), help="[default: by the file's ending, else csv]")
@click.option("--output", "-o", type=click.Path(path_type=Path, dir_okay=False), help="[default: standard output]")
@click.option("--language", type=click.Choice(("zh", "en")), default="zh", show_default=True, help="Of the headings.")
@click.option("--public", is_flag=True, help="Only what the public can see.")
@click.option("--template", is_flag=True, help="Only the headings and, in xlsx, the drop-down lists.")
def export(name: str, format: str | None, output: Path | None, language: str, public: bool, template: bool) -> None:
    """Write a collection's records, staff fields included, as a file that can be edited and imported again."""
    from store.collections.collections import get_collection
    from store.files import atomic_replace
    from store.operations.export import ExportOptions, export_collection

    format = format or _guess_format(output)
    if output is None and format == "xlsx" and sys.stdout.isatty():
        output = Path(f"{name}.xlsx")
    with open_home().database.reading() as reading, console.progress() as advance:
        collection = get_collection(reading, name)
        options = ExportOptions(
            format=format,
            language=language,
            only_public=public,
            is_template=template,
            on_progress=lambda done: advance("Writing", done, None),
        )
        if output and _is_regular_file(output):
            with atomic_replace(output) as draft, draft.open("wb") as file:
                count = export_collection(reading, collection, file, options)
            console.warn(f"Wrote {console.counted(count, 'record')} to {output}.")
            return
        # A workbook cannot be written to a pipe, and half a file should not be.
        with tempfile.TemporaryFile() as buffer, click.open_file(output or "-", "wb") as stream:
            export_collection(reading, collection, buffer, options)
            buffer.seek(0)
            shutil.copyfileobj(buffer, stream)


def _guess_format(output: Path | None) -> str:
    if output:
        suffix = output.suffix.removeprefix(".").lower()
        if suffix in _FORMATS:
            return suffix
    return "csv"


def _is_regular_file(output: Path) -> bool:
    """Or will be one: not standard output, a pipe or a device."""
    if str(output) == "-":
        return False
    return output.is_file() or not output.exists()


COMMANDS = (export,)
