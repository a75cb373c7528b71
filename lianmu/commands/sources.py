"""The `source` commands."""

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


def _parse_options(given: dict[str, Any]) -> dict[str, Any]:
    """The changes to a source's options. What was not given is left out, and "" becomes None."""
    for secret in ("password", "token"):
        if given.pop(f"{secret}_stdin"):
            given[secret] = sys.stdin.readline().strip("\r\n")
    changes: dict[str, Any] = {}
    for name, value in given.items():
        if value == "":
            changes[name] = None
        elif value not in (None, ()):
            changes[name] = value
    if "sets" in changes:
        specs = [spec for spec in changes["sets"] if spec]
        changes["sets"] = tuple(dict.fromkeys(specs))
    if changes.get("rules"):
        from mappings.source_rules import load_rules

        changes["rules"] = load_rules(Path(changes["rules"]))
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

    add_source(open_home(), name, url, _parse_options(given))
    console.say(f"Added {name}. Next: lianmu harvest {name}")


@source.command()
@click.argument("name")
@click.argument("new_url", metavar="[URL]", required=False)
@click.option("--url", help="The source's new address. Its records stay; on another host, its password does not.")
@_source_options
def edit(name: str, new_url: str | None, url: str | None, **given: Any) -> None:
    """Change a source. What is not given stays as it is, and "" clears an option."""
    from harvester.source_edits import edit_source

    home = open_home()
    changes = _parse_options(given)
    edit_source(home, name, url or new_url, changes)
    if "rules" in changes:
        console.say(f"Changed {name}. To apply the rules to its records: lianmu source remap {name}")
    else:
        console.say(f"Changed {name}.")


@source.command()
@click.argument("name")
def remove(name: str) -> None:
    """Remove a source, and its records from the union catalogue."""
    from harvester.source_edits import remove_source

    removed = remove_source(open_home(), name)
    console.say(f"Removed {name} and its {counted(removed, 'record')}.")


@source.command()
@click.argument("name")
@json_option
def remap(name: str, as_json: bool) -> None:
    """Read a source's stored XML again, under its present rules. The source is not asked."""
    from harvester.source_edits import remap_source

    counts = remap_source(open_home(), name)
    summary = {outcome: counts[outcome] for outcome in ("updated", "unchanged", "unreadable")}
    if as_json:
        console.say_json(summary)
    else:
        totals = ", ".join(f"{count:,} {outcome}" for outcome, count in summary.items())
        console.say(f"{name}: {totals}.")
    if counts["unreadable"]:
        console.warn("The records that could not be read again were left as they were.")
        raise SystemExit(1)


@source.command("list")
@json_option
def list_(as_json: bool) -> None:
    """Show each source with its count and its last run."""
    from store.union.status import source_statuses

    with open_home().database.reading() as reading:
        summaries = [status.summary() for status in source_statuses(reading)]
    if as_json:
        console.say_json(summaries)
        return
    headings = ("name", "url", "prefix", "schedule", "records", "quarantined", "last_status", "last_run_at")
    rows = []
    for summary in summaries:
        rows.append([summary[heading] for heading in headings])
    console.say_rows(headings, rows, False, "There are no sources.")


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
        history = recent_runs(reading, get_source(reading, name), limit)
    rows = []
    for run in history:
        counts = [getattr(run, outcome) for outcome in COUNTS]
        rows.append((datestamp(run.started_at), run.status, *counts, run.message))
    console.say_rows(("started_at", "status", *COUNTS, "message"), rows, as_json, "It has not been harvested yet.")


@source.command()
@click.argument("name")
@json_option
def quarantine(name: str, as_json: bool) -> None:
    """Show the records that could not be read, and why. --json adds their XML."""
    from store.union.sources import get_source
    from store.union.status import quarantined_records

    with open_home().database.reading() as reading:
        records = quarantined_records(reading, get_source(reading, name))
        if as_json:
            console.say_json([record._asdict() for record in records])
            return
        rows = [(record.oai_identifier, record.reason) for record in records]
    console.say_rows(("oai_identifier", "reason"), rows, False, "Nothing is in quarantine.")


@source.command()
@click.argument("name")
@json_option
def quality(name: str, as_json: bool) -> None:
    """Show the share of a source's records that have a title, a creator, a readable date and so on."""
    from store.search.source_quality import quality_of
    from store.union.sources import get_source

    home = open_home()
    with home.database.reading() as reading:
        report = quality_of(home.index, get_source(reading, name).name)
    if as_json:
        console.say_json(report.summary(site_of(home)))
        return
    rows = []
    if report.records:
        rows = [(field, f"{report.share(field):.1%}", lacking) for field, lacking in report.lacking.items()]
    console.say_rows(("field", "share", "lacking"), rows, False, "It has no records.")


COMMANDS = (source,)
