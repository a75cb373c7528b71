"""Results go to standard output; progress and warnings to standard error."""

import json
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from unicodedata import east_asian_width

import click

ProgressCallback = Callable[[str, int, int | None], None]

_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SECONDS_BETWEEN_LINES = 2


def say(text: str = "") -> None:
    # A record's text must not be able to send escape sequences to the terminal.
    click.echo(_CONTROL_CHARACTERS.sub("", text))


def warn(text: str) -> None:
    click.echo(_CONTROL_CHARACTERS.sub("", text), err=True)


def say_json(answer: Any) -> None:
    click.echo(json.dumps(answer, ensure_ascii=False, indent=2))


def say_rows(headings: Sequence[str], rows: Sequence[Sequence[object]], as_json: bool, if_none: str) -> None:
    if as_json:
        say_json([dict(zip(headings, row, strict=True)) for row in rows])
    elif rows:
        titles = [heading.replace("_", " ").capitalize() for heading in headings]
        say(table(titles, rows))
    else:
        say(if_none)


def counted(count: int, noun: str) -> str:
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Aligned text that is never wrapped or cut, so that a key or an address can be copied from it."""
    text_rows = []
    for row in (headings, *rows):
        text_rows.append([_cell_text(cell) for cell in row])
    widths = [max(map(_display_width, column)) for column in zip(*text_rows, strict=True)]
    lines = []
    for cells in text_rows:
        padded = [_pad(cell, width) for cell, width in zip(cells, widths, strict=True)]
        lines.append("  ".join(padded).rstrip())
    return "\n".join(lines)


def _cell_text(cell: object) -> str:
    if cell is None:
        return ""
    return " ".join(str(cell).split())


def _pad(text: str, width: int) -> str:
    return text + " " * (width - _display_width(text))


def _display_width(text: str) -> int:
    """On a terminal, a wide or full-width character takes two columns."""
    wide = [character for character in text if east_asian_width(character) in ("W", "F")]
    return len(text) + len(wide)


@contextmanager
def progress() -> Iterator[ProgressCallback]:
    """A bar on a terminal; elsewhere a line every few seconds, so that short work is silent."""
    if not sys.stderr.isatty():
        yield _progress_lines()
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = [TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()]
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
        tasks: dict[str, Any] = {}

        def advance(stage: str, done: int, total: int | None) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage, total=total)
            bars.update(tasks[stage], completed=done, total=total)

        yield advance


def _progress_lines() -> ProgressCallback:
    due = time.monotonic() + _SECONDS_BETWEEN_LINES

    def advance(stage: str, done: int, total: int | None) -> None:
        nonlocal due
        if time.monotonic() < due:
            return
        due = time.monotonic() + _SECONDS_BETWEEN_LINES
        if total:
            warn(f"{stage}: {done:,} of {total:,}")
        else:
            warn(f"{stage}: {done:,}")

    return advance
