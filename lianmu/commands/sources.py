"""source."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from lianmu import console
from lianmu.console import counted
from lianmu.invocation import Group, json_option, open_home, site_of

_OPTIONS = (
    click.option("--prefix", help="The format to harvest. [default: the richest that can be read]"),
    click.option("--set", "sets", multiple=True, help="Harvest only this set. Repeat it for several."),
    click.option("--schedule", metavar="CRON", help='When serve or worker runs it, like "30 2 * * *".'),
    click.option("--title", help="The source's name for readers. [default: the name that it gives itself]"),
    click.option("--rules", metavar="FILE", help="A YAML file of its own rules: constants, value maps, link patterns."),
    click.option("--delay", type=click.FloatRange(0, 3600), metavar="SECONDS", help="The pause between requests."),
    click.option("--proxy", metavar="URL", help="An HTTP proxy. [default: as the environment says]"),
    click.option("--user", help="For basic authentication, with --password-stdin."),
    click.option("--password-stdin", is_flag=True, help="Read the password from standard input."),
    click.option("--token-stdin", is_flag=True, help="Read a bearer token from standard input."),
    click.option("--repeat-arguments/--no-repeat-arguments", default=None, help="Send the query with each token."),
    click.option("--ignore-list-size/--no-ignore-list-size", default=None, help="Its completeListSize is wrong."),
)


def _source_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def _changes(given: dict[str, Any]) -> dict[str, Any]:
    for secret in ("password", "token"):
        given[secret] = sys.stdin.readline().strip("\r\n") if given.pop(f"{secret}_stdin") else None
    changes = {name: None if value == "" else value for name, value in given.items() if value not in (None, ())}
    if "sets" in changes:
        changes["sets"] = tuple(dict.fromkeys(filter(None, given["sets"])))
    if changes.get("rules"):
        from mappings.source_rules import load_rules

        changes["rules"] = load_rules(Path(given["rules"]))
    return changes


@click.group(cls=Group)
def source() -> None:
    """The providers that are harvested."""


@source.command()
@click.argument("name")
@click.argument("url")
@_source_options
def add(name: str, url: str, **given: Any) -> None:
    """Add an OAI-PMH provider by its base URL."""
    from harvester.source_edits import add_source

    add_source(open_home(), name, url, _changes(given))
    console.say(f"Added {name}. Next: lianmu harvest {name}")


@source.command()
@click.argument("name")
@click.argument("new_url", metavar="[URL]", required=False)
@click.option("--url", help="The source's new address. Its records stay; on another host, its password does not.")
@_source_options
def edit(name: str, new_url: str | None, url: str | None, **given: Any) -> None:
    """Change a source. What is not given stays as it is, and "" clears an option."""
    from harvester.source_edits import edit_source

    edit_source(open_home(), name, url or new_url, changes := _changes(given))
    console.say(
        f"Changed {name}." + f" To apply the rules to its records: lianmu source remap {name}" * ("rules" in changes)
    )


@source.command()
@click.argument("name")
def remove(name: str) -> None:
    """Remove a source, and its records from the union catalogue."""
    from harvester.source_edits import remove_source

    console.say(f"Removed {name} and its {counted(remove_source(open_home(), name), 'record')}.")


@source.command()
@click.argument("name")
@json_option
def remap(name: str, as_json: bool) -> None:
    """Read a source's stored XML again, under its present rules. The source is not asked."""
    from harvester.source_edits import remap_source

    counts = remap_source(open_home(), name)
    summary = {each: counts[each] for each in ("updated", "unchanged", "unreadable")}
    if as_json:
        console.say_json(summary)
    else:
        console.say(f"{name}: " + ", ".join(f"{count:,} {each}" for each, count in summary.items()) + ".")
    if counts["unreadable"]:
        console.warn("The records that could not be read again were left as they were.")
        raise SystemExit(1)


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
    headings = ("name", "url", "prefix", "schedule", "records", "quarantined", "last_status", "last_run_at")
    console.say_rows(headings, [[each[name] for name in headings] for each in statuses], False, "There are no sources.")


@source.command()
@click.argument("name")
@click.option("--limit", type=click.IntRange(1, 10**9), default=20, show_default=True)
@json_option
def runs(name: str, limit: int, as_json: bool) -> None:
    """Show a source's runs, the latest first."""
    from mappings.datestamps import datestamp
    from store.union.runs import COUNTS, recent_runs
    from store.union.sources import get_source

    with open_home().database.reading() as reading:
        found = recent_runs(reading, get_source(reading, name), limit)
    rows = [
        (datestamp(run.started_at), run.status, *(getattr(run, each) for each in COUNTS), run.message) for run in found
    ]
    console.say_rows(("started_at", "status", *COUNTS, "message"), rows, as_json, "It has not been harvested yet.")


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


@source.command()
@click.argument("name")
@json_option
def quality(name: str, as_json: bool) -> None:
    """Show the share of a source's records that have a title, a creator, a readable date and so on."""
    from store.search.source_quality import quality_of
    from store.union.sources import get_source

    home = open_home()
    with home.database.reading() as reading:
        found = quality_of(home.index, get_source(reading, name).name)
    if as_json:
        console.say_json(found.summary(site_of(home)))
        return
    rows = [(each, f"{found.share(each):.1%}", count) for each, count in found.lacking.items() if found.records]
    console.say_rows(("field", "share", "lacking"), rows, False, "It has no records.")


COMMANDS = (source,)
