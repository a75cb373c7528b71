"""harvest."""

import click

from lianmu import console
from lianmu.invocation import Command, json_option, open_home
from mappings.refusal import Refusal


@click.command(cls=Command)
@click.argument("name", required=False)
@click.option("--full", is_flag=True, help="Fetch everything, and remove what the source no longer has.")
@click.option("--retries", type=click.IntRange(0), help="How often to try a request again. [default: harvest_retries]")
@click.option("--allow-removal", is_flag=True, help="Accept a short list, or the loss of over half of the records.")
@json_option
def harvest(name: str | None, full: bool, retries: int | None, allow_removal: bool, as_json: bool) -> None:
    """Fetch what has changed at one source, or at all of them."""
    from concurrent.futures import ThreadPoolExecutor

    from harvester.runs import runner
    from lianmu.indexer import indexing_alongside
    from lianmu.own_sources import harvest_own
    from store.index.engine import Outage
    from store.operations.own_sources import own_names
    from store.union.runs import COUNTS, Run, RunStatus
    from store.union.sources import all_sources, get_source

    home = open_home()
    own = own_names(home)
    with home.database.reading() as reading:
        others = [each.name for each in all_sources(reading) if not each.is_own]
        names = [*others, *own] if name is None else [name if name in own else get_source(reading, name).name]
    problems, warnings = [], []
    with console.progress() as advance:

        def on_page(run: Run) -> None:
            advance(run.source, sum(getattr(run, count) for count in COUNTS), None)
            indexer.start_if_worthwhile(run.added + run.updated)

        harvest_options = runner.HarvestOptions(full, allow_removal, retries, on_page)
        with indexing_alongside(home) as indexer, ThreadPoolExecutor(home.settings.harvest_workers) as pool:
            try:
                runs = list(
                    pool.map(
                        lambda each: (harvest_own if each in own else runner.harvest)(home, each, harvest_options),
                        names,
                    )
                )
            finally:
                harvest_options.stop.set()
        try:
            home.index.catch_up(on_progress=lambda done: advance("Indexing", done, None))
        except Outage as outage:
            warnings.append(f"What was harvested is saved, but search is behind. {outage}")
        except Refusal as refusal:
            problems.append(f"What was harvested is saved, but not searchable yet. {refusal}")
    for message in [*(f"{run.source}: {run.message}" for run in runs if run.message), *warnings, *problems]:
        console.warn(message)
    if as_json:
        told = {name: found[0] for name, found in (("warning", warnings), ("error", problems)) if found}
        console.say_json({"runs": [run.summary() for run in runs], **told})
    else:
        rows = [(run.source, run.status, *(getattr(run, count) for count in COUNTS)) for run in runs]
        console.say_rows(("source", "status", *COUNTS), rows, False, 'There are no sources. See "lianmu source add".')
    if problems or any(run.status is not RunStatus.COMPLETE for run in runs):
        raise SystemExit(1)


COMMANDS = (harvest,)
