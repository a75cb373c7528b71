"""Feeds the installation's own collections to its union catalogue, by OAI-PMH like any other source."""

import time
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace

from harvester.protocol.transport import HttpReply
from harvester.runs.runner import HarvestOptions, run_source
from mappings.namespaces import CDWA_LITE
from mappings.refusal import Refusal
from provider.endpoints import EXACT_DATESTAMPS, own_endpoint, respond
from store.home import Home
from store.operations.own_sources import own_collection_names
from store.publications.repository import latest_changes
from store.union import sources
from store.union.records import OWN_SITE
from store.union.runs import Run, RunStatus

_HEADERS = {name.lower(): value for name, value in EXACT_DATESTAMPS.items()}


def harvest_own(home: Home, name: str, options: HarvestOptions) -> Run:
    endpoint = own_endpoint(home, name)
    assert endpoint

    # The harvester may not import the provider, so the transport between the two is made here.
    def transport(arguments: Mapping[str, str]) -> HttpReply:
        body = respond(home, endpoint, OWN_SITE, list(arguments.items()))
        return HttpReply(body, headers=_HEADERS)

    with sources.source_lock(home.database, name):
        with home.database.writing() as writing:
            change = latest_changes(writing)[name]
            source = sources.find_source(writing, name)
            if source is None:
                source_options = sources.SourceOptions(prefix=CDWA_LITE.prefix)
                source = sources.add_source(writing, name, endpoint.path, source_options, is_own=True)
        run = run_source(home, source, nullcontext(transport), replace(options, allow_removal=True))
        if run.status is RunStatus.COMPLETE:
            _save_own_change(home, name, change)
    return run


def _save_own_change(home: Home, name: str, change: int) -> None:
    """Note which of the collection's changes the union catalogue has, so that a later one is seen to be missing."""
    with home.database.writing() as writing:
        source = sources.get_source(writing, name)
        sources.save_harvest_state(writing, source, replace(source.state, own_change=change))


def harvest_changed_collections(home: Home, harvest_options: HarvestOptions | None = None) -> list[Run]:
    """After a change, or after a crash that came between a change and its harvest. The index is left to the caller."""
    options = harvest_options or HarvestOptions()
    runs = [harvest_own(home, name, options) for name in own_collection_names(home, only_behind=True)]
    for run in runs:
        if run.status is not RunStatus.COMPLETE:
            raise Refusal(f'The harvest of "{run.source}" did not finish. {run.message}')
    return runs


def wait_for_next_second() -> None:
    """Before harvesting a large change: a watermark in the change's own second would fetch all of it again."""
    time.sleep(1 - time.time() % 1)
