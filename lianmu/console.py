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

Advance = Callable[[str, int, int | None], None]

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SECONDS_BETWEEN_LINES = 2


def say(text: str = "") -> None:
    # A record's text must not be able to give orders to the terminal.
    click.echo(_CONTROLS.sub("", text))


def warn(text: str) -> None:
    click.echo(_CONTROLS.sub("", text), err=True)


def say_json(answer: Any) -> None:
    click.echo(json.dumps(answer, ensure_ascii=False, indent=2))


def say_rows(headings: Sequence[str], rows: Sequence[Sequence[object]], as_json: bool, if_none: str) -> None:
    if as_json:
        say_json([dict(zip(headings, row, strict=True)) for row in rows])
    else:
        say(table([heading.replace("_", " ").capitalize() for heading in headings], rows) if rows else if_none)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Aligned text that is never wrapped or cut, so that a key or an address can be copied from it."""
    lines = [[" ".join(str(cell if cell is not None else "").split()) for cell in row] for row in (headings, *rows)]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]
    padded = (
        "  ".join(cell + " " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True))
        for line in lines
    )
    return "\n".join(line.rstrip() for line in padded)


def _width(text: str) -> int:
    return sum(2 if east_asian_width(character) in "WF" else 1 for character in text)


@contextmanager
def progress() -> Iterator[Advance]:
    """A bar on a terminal; elsewhere a line every few seconds, so that short work is silent."""
    if not sys.stderr.isatty():
        yield _lines()
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
        tasks: dict[str, Any] = {}

        def advance(stage: str, done: int, total: int | None) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage, total=total)
            bars.update(tasks[stage], completed=done, total=total)

        yield advance


def _lines() -> Advance:
    due = time.monotonic() + _SECONDS_BETWEEN_LINES

    def advance(stage: str, done: int, total: int | None) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            warn(f"{stage}: {done:,}" + (f" of {total:,}" if total else ""))

    return advance
