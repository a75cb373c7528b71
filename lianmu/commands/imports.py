"""import."""

import re
import tempfile
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lianmu import console
from lianmu.console import counted
from lianmu.imports import run_import
from lianmu.invocation import Command, author, home_folder, json_option, open_home
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from store.operations.imports.importer import ImportRequest
    from store.operations.imports.report import ImportReport

_WARNINGS_SHOWN = 20


def _assignments(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    assigned = {column.strip(): field.strip() for column, _, field in (pair.rpartition("=") for pair in pairs)}
    if "" in (*assigned, *assigned.values()):
        raise click.BadParameter("write COLUMN=FIELD, as in --map 器名=title")
    return assigned


@click.command("import", cls=Command)
@click.argument("collection")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--profile", metavar="NAME|FILE", help="The new collection's profile. Without it, one is inferred.")
@click.option("--title", help="The collection's name for readers, in any language.")
@click.option(
    "--map", "assigned", metavar="COLUMN=FIELD", multiple=True, callback=_assignments, help="Assign a column."
)
@click.option("--publish", is_flag=True, help="Make the records public, except those that were withdrawn.")
@click.option("--dry-run", is_flag=True, help="Show what would change, and change nothing.")
@click.option("--skip-invalid", is_flag=True, help="Take the good rows, and write the rest to a file to correct.")
@click.option("--rejects", type=click.Path(path_type=Path), help="That file. [default: FILE's name with .rejected.csv]")
@click.option("--encoding", help="A text file's encoding, where it cannot be told: big5, gb18030, cp932, cp1252…")
@click.option("--sheet", help="Take only this sheet of a workbook.")
@json_option
def import_(collection: str, file: Path, profile: str | None, as_json: bool, **options: Any) -> None:
    """Take a spreadsheet's rows into a collection, which is created on first use."""
    from mappings.profiles.loader import load_profile
    from store.operations.imports.importer import ImportRequest
    from store.operations.imports.report import ImportReport

    try:
        request = ImportRequest(collection, file, author(), load_profile(profile) if profile else None, **options)
        report = _import_here(request)
    except Refusal as refusal:
        report = ImportReport(collection)
        report.refuse_for(str(refusal))
    _tell(report, file.name, console.warn if as_json else console.say, is_published=options["publish"])
    if as_json:
        console.say_json(report.summary())
    if report.errors:
        raise SystemExit(1)


def _import_here(request: "ImportRequest") -> "ImportReport":
    """Neither a dry run nor a file that cannot be read makes a data folder."""
    from store.home import Home
    from store.operations.imports.importer import first_look
    from store.operations.imports.report import ImportReport
    from store.settings import load_settings

    if Home.exists(home_folder()):
        return run_import(open_home(), request)
    if request.dry_run:
        with tempfile.TemporaryDirectory() as scratch, closing(Home(Path(scratch), is_scratch=True)) as home:
            return run_import(home, request)
    with console.progress() as advance:
        advance("Reading", 0, None)
        looked = first_look(request, load_settings(home_folder()))
    return looked if isinstance(looked, ImportReport) else run_import(open_home(), request, looked)


def _tell(report: "ImportReport", file_name: str, say: Callable[[str], None], *, is_published: bool) -> None:
    if report.is_inferred and not report.is_refused:
        say(_columns(report))
        if any(use.visibility == "staff" for use in report.columns):
            say("To publish a staff column, say what it is, as in --map COLUMN=description.")
    for change in report.changes:
        columns = f" ({', '.join(change.columns)})" if change.columns else ""
        say(f"row {change.row}: would {change.action} {change.key}{columns}")
    for note in report.warnings[:_WARNINGS_SHOWN]:
        console.warn(f"Warning: {note.at(file_name)}")
    if (more := len(report.warnings[_WARNINGS_SHOWN:]) + report.not_listed["warnings"]) > 0:
        console.warn(f"… and {counted(more, 'more warning')}; --json lists more of them.")
    for note in report.errors:
        console.warn(note.at(file_name))
    if report.is_refused:
        console.warn(_refusal(report))
    else:
        say(_outcome(report, is_published))


def _columns(report: "ImportReport") -> str:
    """Nested lists make hundreds of columns, so the numbered repeats of one share its line."""
    uses = Counter((re.sub(r"\[\d+\]", "", use.column), use.means, use.visibility) for use in report.columns)
    written = {(re.sub(r"\[\d+\]", "", use.column), use.means): use.column for use in reversed(report.columns)}
    lines = (
        (written[name, means] + (f" and {counted(count - 1, 'repeat')}" if count > 1 else ""), means, visibility)
        for (name, means, visibility), count in uses.items()
    )
    return console.table(("Column", "Taken for", "Visibility"), lines)


def _refusal(report: "ImportReport") -> str:
    good = report.rows - report.rejected
    if not report.rejected:
        return "Nothing was imported."
    correct = f"Nothing was imported. Correct the {'row' if report.rejected == 1 else f'{report.rejected:,} rows'}"
    return f"{correct}, or pass --skip-invalid to import the other {good:,}." if good else f"{correct}."


def _outcome(report: "ImportReport", is_published: bool) -> str:
    counts = f"{report.created:,} created, {report.updated:,} updated, {report.unchanged:,} unchanged"
    line = f"{report.collection}: {counted(report.rows, 'row')}; {counts}, {report.rejected:,} rejected."
    if report.is_dry_run:
        return f"{line} This was a dry run: nothing was changed."
    if report.rejects_file:
        line += f" The rejected rows are in {report.rejects_file}; correct them there and import that file."
    if is_published:
        return f"{line} {report.published:,} published."
    return f"{line} The new records are not public until they are published." if report.created else line


COMMANDS = (import_,)
