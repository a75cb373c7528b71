"""Feeds the installation's own collections to its union catalogue, by OAI-PMH like any other source."""

import time
from collections.abc import Mapping
from dataclasses import replace

from harvester.protocol.transport import HttpReply
from harvester.runs.runner import HarvestOptions, run_source
from mappings.namespaces import CDWA_LITE
from mappings.refusal import Refusal
from provider.endpoints import EXACT_DATESTAMPS, own_endpoint, respond
from store.home import Home
from store.operations.own_sources import own_names
from store.publications.repository import latest_changes
from store.union import sources
from store.union.records import OWN_SITE
from store.union.runs import Run, RunStatus

_HEADERS = {name.lower(): value for name, value in EXACT_DATESTAMPS.items()}


def harvest_own(home: Home, name: str, harvest_options: HarvestOptions) -> Run:
    endpoint = own_endpoint(home, name)
    assert endpoint

    def in_process(arguments: Mapping[str, str]) -> HttpReply:
        return HttpReply(respond(home, endpoint, OWN_SITE, list(arguments.items())), headers=_HEADERS)

    with sources.source_lock(home.database, name):
        with home.database.writing() as writing:
            change, options = latest_changes(writing)[name], sources.SourceOptions(prefix=CDWA_LITE.prefix)
            source = sources.find_source(writing, name) or sources.add_source(
                writing, name, endpoint.path, options, is_own=True
            )
        run = run_source(home, source, in_process, replace(harvest_options, allow_removal=True))
        if run.status is RunStatus.COMPLETE:
            with home.database.writing() as writing:
                source = sources.get_source(writing, name)
                sources.save_harvest_state(writing, source, replace(source.state, own_change=change))
    return run


def bring_up_to_date(home: Home, harvest_options: HarvestOptions | None = None) -> list[Run]:
    """After a change, or after a crash that came between a change and its harvest. The index is left to the caller."""
    runs = [harvest_own(home, name, harvest_options or HarvestOptions()) for name in own_names(home, only_behind=True)]
    for run in runs:
        if run.status is not RunStatus.COMPLETE:
            raise Refusal(f'The harvest of "{run.source}" did not finish. {run.message}')
    return runs


def let_the_second_pass() -> None:
    """Before harvesting a large change: a watermark in the change's own second would fetch all of it again."""
    time.sleep(1 - time.time() % 1)
