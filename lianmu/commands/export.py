"""export."""

import shutil
import sys
import tempfile
from functools import partial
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
    from store.files import replacing
    from store.operations.export import ExportOptions, export_collection

    ending = output.suffix[1:].lower() if output else ""
    format = format or (ending if ending in _FORMATS else "csv")
    if output is None and format == "xlsx" and sys.stdout.isatty():
        output = Path(f"{name}.xlsx")
    with open_home().database.reading() as reading, console.progress() as advance:
        wanted = ExportOptions(format, language, public, template, lambda done: advance("Writing", done, None))
        write = partial(export_collection, reading, get_collection(reading, name), wanted=wanted)
        if output and str(output) != "-" and (output.is_file() or not output.exists()):
            with replacing(output) as draft, draft.open("wb") as file:
                count = write(file)
            console.warn(f"Wrote {console.counted(count, 'record')} to {output}.")
            return
        # A workbook cannot be written to a pipe, and half a file should not be.
        with tempfile.TemporaryFile() as whole, click.open_file(output or "-", "wb") as stream:
            write(whole)
            whole.seek(0)
            shutil.copyfileobj(whole, stream)


COMMANDS = (export,)
