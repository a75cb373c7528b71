"""Feeds the installation's own collections to its union catalogue, by OAI-PMH like any other source."""

import time
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace

from harvester.protocol.transport import HttpReply
from harvester.runs.runner import HarvestOptions, run_source
from mappings.refusal import Refusal
from provider.endpoints import EXACT_DATESTAMPS, own_endpoint, respond
from store.home import Home
from store.operations.own_sources import own_collection_names
from store.publications.repository import latest_changes
from store.union import sources
from store.union.backlog import OWN_PREFIX
from store.union.own_harvests import note_harvest_begun, note_harvest_ended
from store.union.own_quarantine import UnreadableRecords, describe_unreadable, remove_quarantined
from store.union.records import OWN_SITE
from store.union.runs import Run, RunStatus

# A page is stored in one write turn, and these records are large.
_MAX_PAGE_SIZE = 400
_HEADERS = {name.lower(): value for name, value in EXACT_DATESTAMPS.items()}


def harvest_own(home: Home, name: str, options: HarvestOptions) -> Run:
    endpoint = own_endpoint(home, name)
    assert endpoint
    endpoint = replace(endpoint, max_page_size=_MAX_PAGE_SIZE)

    # The harvester may not import the provider, so the transport between the two is made here.
    def transport(arguments: Mapping[str, str]) -> HttpReply:
        body = respond(home, endpoint, OWN_SITE, list(arguments.items()))
        return HttpReply(body, headers=_HEADERS)

    with sources.source_lock(home.database, name):
        with home.database.writing() as writing:
            change = latest_changes(writing)[name]
            source = sources.find_source(writing, name)
            if source is None:
                source_options = sources.SourceOptions(prefix=OWN_PREFIX)
                source = sources.add_source(writing, name, endpoint.path, source_options, is_own=True)
            remove_quarantined(writing, source)
            source = note_harvest_begun(writing, source)
        run = run_source(home, source, nullcontext(transport), replace(options, allow_removal=True))
        if run.status is RunStatus.COMPLETE:
            _save_own_change(home, name, change)
    return run


def _save_own_change(home: Home, name: str, change: int) -> None:
    """Note which of the collection's changes the union catalogue has, so that a later one is seen to be missing."""
    with home.database.writing() as writing:
        note_harvest_ended(writing, sources.get_source(writing, name), change)


def harvest_changed_collections(home: Home, harvest_options: HarvestOptions | None = None) -> list[Run]:
    """After a change, or after a crash that came between a change and its harvest. The index is left to the caller.

    Raises `UnreadableRecords` if a record that has changed since the last harvest had to be left out.
    """
    options = harvest_options or HarvestOptions()
    with home.database.reading() as reading:
        reached = {source.name: source.state.own_change for source in sources.own_sources(reading)}
    runs = [harvest_own(home, name, options) for name in own_collection_names(home, only_behind=True)]
    for run in runs:
        if run.status is not RunStatus.COMPLETE:
            raise Refusal(f'The harvest of "{run.source}" did not finish. {run.message}')
    with home.database.reading() as reading:
        unreadable = describe_unreadable(reading, {run.source: reached.get(run.source, 0) for run in runs})
    if unreadable:
        # The caller will not get to it, and the other records are to be found.
        home.index.catch_up_or_warn()
        raise UnreadableRecords(unreadable)
    return runs


def wait_for_next_second() -> None:
    """Before harvesting a large change: a watermark in the change's own second would fetch all of it again."""
    time.sleep(1 - time.time() % 1)
