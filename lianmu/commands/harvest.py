"""harvest."""

from typing import TYPE_CHECKING, Any

import click

from lianmu import console
from lianmu.invocation import Command, json_option, open_home, refresh_in_passing
from mappings.refusal import Refusal

if TYPE_CHECKING:
    from harvester.runs.runner import HarvestOptions
    from store.home import Home
    from store.union.runs import Run


@click.command(cls=Command)
@click.argument("name", required=False)
@click.option("--full", is_flag=True, help="Fetch everything, and remove what the source no longer has.")
@click.option("--retries", type=click.IntRange(0), help="How often to try a request again. [default: harvest_retries]")
@click.option("--allow-removal", is_flag=True, help="Accept a short list, or the loss of over half of the records.")
@json_option
def harvest(name: str | None, full: bool, retries: int | None, allow_removal: bool, as_json: bool) -> None:
    """Fetch what has changed at one source, or at all of them."""
    from harvester.runs.runner import HarvestOptions
    from store.union.runs import RunStatus

    home = open_home()
    names = _source_names(home, name)
    refresh_in_passing(home)
    with console.progress() as advance:
        options = HarvestOptions(full=full, allow_removal=allow_removal, retries=retries)
        runs = _run_sources(home, names, options, advance)
        index_trouble = _index_harvested(home, advance)
    _report(runs, index_trouble, as_json)
    if "error" in index_trouble or any(run.status is not RunStatus.COMPLETE for run in runs):
        raise SystemExit(1)


def _source_names(home: "Home", name: str | None) -> list[str]:
    from store.operations.own_sources import own_collection_names
    from store.union.sources import all_sources, get_source

    own = own_collection_names(home)
    with home.database.reading() as reading:
        if name is None:
            return [source.name for source in all_sources(reading) if not source.is_own] + own
        if name in own:
            return [name]
        return [get_source(reading, name).name]


def _run_sources(
    home: "Home", names: list[str], options: "HarvestOptions", advance: console.ProgressCallback
) -> list["Run"]:
    from concurrent.futures import ThreadPoolExecutor
    from dataclasses import replace

    from harvester.runs import runner
    from lianmu.child_process import indexing_alongside
    from lianmu.own_sources import harvest_own
    from store.operations.own_sources import own_collection_names
    from store.union.runs import COUNTS

    own = own_collection_names(home)

    def on_page(run: "Run") -> None:
        advance(run.source, sum(getattr(run, count) for count in COUNTS), None)
        indexer.start_if_worthwhile(run.added + run.updated)

    def run_source(name: str) -> "Run":
        if name in own:
            return harvest_own(home, name, options)
        return runner.harvest(home, name, options)

    options = replace(options, on_page=on_page)
    with indexing_alongside(home) as indexer, ThreadPoolExecutor(home.settings.harvest_workers) as pool:
        try:
            return list(pool.map(run_source, names))
        finally:
            # After Ctrl-C, the pool would otherwise wait for every run to reach its end.
            options.stop.set()


def _index_harvested(home: "Home", advance: console.ProgressCallback) -> dict[str, str]:
    """Returns a `warning` or an `error`, where search could not follow."""
    from store.index.engine import Outage

    try:
        home.index.catch_up(on_progress=lambda done: advance("Indexing", done, None))
    except Outage as outage:
        return {"warning": f"What was harvested is saved, but search is behind. {outage}"}
    except Refusal as refusal:
        return {"error": f"What was harvested is saved, but not searchable yet. {refusal}"}
    return {}


def _report(runs: list["Run"], index_trouble: dict[str, str], as_json: bool) -> None:
    from store.union.runs import COUNTS

    for run in runs:
        if run.message:
            console.warn(f"{run.source}: {run.message}")
    for message in index_trouble.values():
        console.warn(message)
    if as_json:
        console.say_json({"runs": [run.summary() for run in runs], **index_trouble})
        return
    rows: list[list[Any]] = []
    for run in runs:
        counts = [getattr(run, count) for count in COUNTS]
        rows.append([run.source, run.status, *counts])
    console.say_rows(("source", "status", *COUNTS), rows, False, 'There are no sources. See "lianmu source add".')


COMMANDS = (harvest,)
