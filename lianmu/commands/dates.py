"""date."""

import sys

import click

from lianmu import console
from lianmu.invocation import Command, free_texts, json_option


@click.command(cls=Command, context_settings={"ignore_unknown_options": True})
@click.argument("texts", metavar="TEXT...", nargs=-1, required=True, callback=free_texts)
@json_option
def date(texts: tuple[str, ...], as_json: bool) -> None:
    """Read dates as written into years. "-" reads one text a line from standard input."""
    from mappings.dates import read_years

    lines = [line for text in texts for line in (_typed_lines() if text == "-" else [text])]
    rows = [(text, years.first, years.last) if (years := read_years(text)) else (text, None, None) for text in lines]
    console.say_rows(("text", "year_from", "year_to"), rows, as_json, "")


def _typed_lines() -> list[str]:
    return [line.rstrip("\r\n").removeprefix("\ufeff") for line in sys.stdin]


COMMANDS = (date,)
