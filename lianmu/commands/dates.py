"""date."""

import sys
from collections.abc import Iterator

import click

from lianmu import console
from lianmu.invocation import Command, free_texts, json_option


@click.command(cls=Command, context_settings={"ignore_unknown_options": True})
@click.argument("texts", metavar="TEXT...", nargs=-1, required=True, callback=free_texts)
@json_option
def date(texts: tuple[str, ...], as_json: bool) -> None:
    """Read dates as written into years. "-" reads one text a line from standard input."""
    from mappings.dates import read_years

    rows: list[tuple[str, int | None, int | None]] = []
    for text in _expand_standard_input(texts):
        years = read_years(text)
        if years:
            rows.append((text, years.first, years.last))
        else:
            rows.append((text, None, None))
    console.say_rows(("text", "year_from", "year_to"), rows, as_json, "")


def _expand_standard_input(texts: tuple[str, ...]) -> Iterator[str]:
    for text in texts:
        if text == "-":
            for line in sys.stdin:
                yield line.rstrip("\r\n").removeprefix("\ufeff")
        else:
            yield text


COMMANDS = (date,)
