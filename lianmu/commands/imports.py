"""The import command, and its report as text."""

import re
import tempfile
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from lianmu import console
from lianmu.console import counted
from lianmu.imports import run_import
from lianmu.invocation import Command, author, home_folder, json_option, open_home
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from store.operations.imports.report import ImportReport
    from store.operations.imports.request import ImportRequest

_MAX_WARNINGS_SHOWN = 20
_REPEAT_NUMBER = re.compile(r"\[\d+\]")


def _parse_assignments(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    assigned = {}
    for pair in pairs:
        column, _equals, field = pair.rpartition("=")
        assigned[column.strip()] = field.strip()
    if "" in assigned or "" in assigned.values():
        raise click.BadParameter("write COLUMN=FIELD, as in --map 器名=title")
    return assigned


@click.command("import", cls=Command)
@click.argument("collection")
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--profile", metavar="NAME|FILE", help="The new collection's profile. Without it, one is inferred.")
@click.option("--title", help="The collection's name for readers, in any language.")
@click.option(
    "--map", "assigned", metavar="COLUMN=FIELD", multiple=True, callback=_parse_assignments, help="Assign a column."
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
    from store.operations.imports.report import ImportReport
    from store.operations.imports.request import ImportRequest

    try:
        request = ImportRequest(collection, file, author(), **options)
        if profile:
            request = replace(request, profile=load_profile(profile))
        report = _run(request)
    except Refusal as refusal:
        report = ImportReport(collection)
        report.refuse_for(str(refusal))
    if as_json:
        # Standard output is for the JSON alone.
        _print_report(report, file.name, console.warn, is_published=options["publish"])
        console.say_json(report.summary())
    else:
        _print_report(report, file.name, console.say, is_published=options["publish"])
    if report.errors:
        raise SystemExit(1)


def _run(request: "ImportRequest") -> "ImportReport":
    """Neither a dry run nor a file that cannot be read makes a data folder."""
    from store.home import Home
    from store.operations.imports.importer import check_file
    from store.operations.imports.report import ImportReport
    from store.settings import load_settings

    if Home.exists(home_folder()):
        return run_import(open_home(), request)
    if request.dry_run:
        with tempfile.TemporaryDirectory() as scratch, closing(Home(Path(scratch), is_scratch=True)) as home:
            return run_import(home, request)
    with console.progress() as advance:
        advance("Reading", 0, None)
        checked = check_file(request, load_settings(home_folder()))
    if isinstance(checked, ImportReport):
        return checked
    return run_import(open_home(), request, workbook=checked)


def _print_report(report: "ImportReport", file_name: str, say: Callable[[str], None], *, is_published: bool) -> None:
    if report.is_inferred and not report.is_refused:
        say(_format_columns(report))
        if any(use.visibility == "staff" for use in report.columns):
            say("To publish a staff column, say what it is, as in --map COLUMN=description.")
    for change in report.changes:
        line = f"row {change.row}: would {change.action} {change.key}"
        if change.columns:
            line += f" ({', '.join(change.columns)})"
        say(line)
    _print_warnings(report, file_name)
    for note in report.errors:
        console.warn(note.at(file_name))
    if report.is_refused:
        console.warn(_format_refusal(report))
    elif report.is_finished:
        say(_format_outcome(report, is_published))


def _print_warnings(report: "ImportReport", file_name: str) -> None:
    shown = report.warnings[:_MAX_WARNINGS_SHOWN]
    for note in shown:
        console.warn(f"Warning: {note.at(file_name)}")
    not_shown = len(report.warnings) - len(shown) + report.not_listed["warnings"]
    if not_shown:
        console.warn(f"… and {counted(not_shown, 'more warning')}; --json lists more of them.")


def _format_columns(report: "ImportReport") -> str:
    """Nested lists make hundreds of columns, so the numbered repeats of one share its line."""
    counts: Counter[tuple[str, str, str]] = Counter()
    first_headings: dict[tuple[str, str], str] = {}
    for use in report.columns:
        unnumbered = _REPEAT_NUMBER.sub("", use.column)
        counts[unnumbered, use.means, use.visibility] += 1
        first_headings.setdefault((unnumbered, use.means), use.column)
    lines = []
    for (unnumbered, means, visibility), count in counts.items():
        heading = first_headings[unnumbered, means]
        if count > 1:
            heading += f" and {counted(count - 1, 'repeat')}"
        lines.append((heading, means, visibility))
    return console.table(("Column", "Taken for", "Visibility"), lines)


def _format_refusal(report: "ImportReport") -> str:
    if not report.rejected:
        return "Nothing was imported."
    rejected_rows = "the row"
    if report.rejected > 1:
        rejected_rows = f"the {report.rejected:,} rows"
    other_rows = report.rows - report.rejected
    if not other_rows:
        return f"Nothing was imported. Correct {rejected_rows}."
    return f"Nothing was imported. Correct {rejected_rows}, or pass --skip-invalid to import the other {other_rows:,}."


def _format_outcome(report: "ImportReport", is_published: bool) -> str:
    counts = f"{report.created:,} created, {report.updated:,} updated, {report.unchanged:,} unchanged"
    line = f"{report.collection}: {counted(report.rows, 'row')}; {counts}, {report.rejected:,} rejected."
    if report.is_dry_run:
        return f"{line} This was a dry run: nothing was changed."
    if report.rejects_file:
        line += f" The rejected rows are in {report.rejects_file}; correct them there and import that file."
    if is_published:
        line += f" {report.published:,} published."
    elif report.created:
        line += " The new records are not public until they are published."
    return line


COMMANDS = (import_,)
