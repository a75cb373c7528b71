"""Feeds the installation's own collections to its union catalogue, by OAI-PMH like any other source."""

import time
from collections.abc import Mapping
from dataclasses import replace

from harvester.running import Wishes, run_source
from harvester.transport import Reply
from lianmu.recovery import own_names
from mappings.formats.catalogue import CDWA_LITE
from mappings.refusal import Refusal
from provider.responding import EXACT_DATESTAMPS, own_endpoint, respond
from store.home import Home
from store.publications.listing import latest_changes
from store.union import sources
from store.union.entries import OWN_SITE
from store.union.runs import Run, Status

_HEADERS = {name.lower(): value for name, value in EXACT_DATESTAMPS.items()}


def harvest_own(home: Home, name: str, wishes: Wishes) -> Run:
    endpoint = own_endpoint(home, name)
    assert endpoint

    def in_process(arguments: Mapping[str, str]) -> Reply:
        return Reply(respond(home, endpoint, OWN_SITE, list(arguments.items())), headers=_HEADERS)

    with sources.source_lock(home, name):
        with home.database.writing() as writing:
            change, options = latest_changes(writing)[name], sources.Options(prefix=CDWA_LITE.prefix)
            source = sources.find_source(writing, name) or sources.add_source(
                writing, name, endpoint.path, options, is_own=True
            )
        run = run_source(home, source, in_process, replace(wishes, allow_removal=True))
        if run.status is Status.COMPLETE:
            with home.database.writing() as writing:
                source = sources.get_source(writing, name)
                sources.save_progress(writing, source, replace(source.progress, own_change=change))
    return run


def bring_up_to_date(home: Home, wishes: Wishes | None = None) -> list[Run]:
    """After a change, or after a crash that came between a change and its harvest. The index is left to the caller."""
    runs = [harvest_own(home, name, wishes or Wishes()) for name in own_names(home, only_behind=True)]
    for run in runs:
        if run.status is not Status.COMPLETE:
            raise Refusal(f'The harvest of "{run.source}" did not finish. {run.message}')
    return runs


def let_the_second_pass() -> None:
    """Before harvesting a large change: a watermark in the change's own second would fetch all of it again."""
    time.sleep(1 - time.time() % 1)
