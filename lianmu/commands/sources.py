"""source."""

from collections.abc import Callable
from typing import Any

import click

from lianmu import console
from lianmu.invocation import Group, json_option, open_home

_OPTIONS = (
    click.option("--prefix", help='The format to harvest. [default: the richest that can be read; "" goes back to it]'),
    click.option("--set", "sets", multiple=True, help='Harvest only this set. Repeat it for several; "" means all.'),
    click.option("--title", help="The source's name for readers. [default: the name that it gives itself]"),
    click.option(
        "--repeat-arguments/--no-repeat-arguments", default=None, help="Send the query again with each token."
    ),
    click.option(
        "--ignore-list-size/--no-ignore-list-size", default=None, help="Its completeListSize is always wrong."
    ),
)


def _source_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def _changes(given: dict[str, Any]) -> dict[str, Any]:
    changes = {name: None if value == "" else value for name, value in given.items() if value not in (None, ())}
    return changes | ({"sets": tuple(dict.fromkeys(filter(None, given["sets"])))} if "sets" in changes else {})


@click.group(cls=Group)
def source() -> None:
    """Add, list, edit and remove the providers that are harvested."""


@source.command()
@click.argument("name")
@click.argument("url")
@_source_options
def add(name: str, url: str, **given: Any) -> None:
    """Add an OAI-PMH provider by its base URL."""
    from harvester.administration import add_source

    add_source(open_home(), name, url, _changes(given))
    console.say(f"Added {name}. Next: lianmu harvest {name}")


@source.command()
@click.argument("name")
@click.argument("new_url", metavar="[URL]", required=False)
@click.option("--url", help="The source's new address. Its records stay.")
@_source_options
def edit(name: str, new_url: str | None, url: str | None, **given: Any) -> None:
    """Change a source. What is not given stays as it is."""
    from harvester.administration import edit_source

    edit_source(open_home(), name, url or new_url, _changes(given))
    console.say(f"Changed {name}.")


@source.command()
@click.argument("name")
def remove(name: str) -> None:
    """Remove a source, and its records from the union catalogue."""
    from harvester.administration import remove_source

    console.say(f"Removed {name} and its {console.counted(remove_source(open_home(), name), 'record')}.")


@source.command("list")
@json_option
def list_(as_json: bool) -> None:
    """Show each source with its count and its last run."""
    from store.union.status import source_statuses

    with open_home().database.reading() as reading:
        statuses = [each.summary() for each in source_statuses(reading)]
    if as_json:
        console.say_json(statuses)
        return
    headings = ("name", "url", "prefix", "records", "quarantined", "last_status", "last_run_at")
    console.say_rows(headings, [[each[name] for name in headings] for each in statuses], False, "There are no sources.")


@source.command()
@click.argument("name")
@json_option
def quarantine(name: str, as_json: bool) -> None:
    """Show the records that could not be read, and why. --json adds their XML."""
    from store.union.sources import get_source
    from store.union.status import quarantined

    with open_home().database.reading() as reading:
        rows = [entry if as_json else entry[:2] for entry in quarantined(reading, get_source(reading, name))]
    console.say_rows(("oai_identifier", "reason", "xml")[: 2 + as_json], rows, as_json, "Nothing is in quarantine.")


COMMANDS = (source,)
