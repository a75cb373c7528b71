"""Adding, changing and removing sources, by the same rules from the command line and from the browser."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from filelock import Timeout

from harvester.addresses import base_url
from mappings.refusal import Refusal
from store.database import Writing
from store.home import Home
from store.union import pages, sources
from store.union.sources import Options, Source


def add_source(home: Home, name: str, url: str, chosen: Mapping[str, Any]) -> Source:
    with home.database.writing() as writing:
        return sources.add_source(writing, name, base_url(url), Options(**chosen))


def edit_source(home: Home, name: str, url: str | None, changes: Mapping[str, Any]) -> Source:
    with _changing(home, name) as (writing, source):
        edited = sources.edit_source(
            writing, source, base_url(url) if url else source.url, replace(source.options, **changes)
        )
    home.index.catch_up()
    return edited


def remove_source(home: Home, name: str) -> int:
    with _changing(home, name) as (writing, source):
        removed = pages.remove_records(writing, source)
        sources.mark_removed(writing, source)
    home.index.catch_up()
    return removed


@contextmanager
def _changing(home: Home, name: str) -> Iterator[tuple[Writing, Source]]:
    try:
        turn = sources.source_lock(home, name).acquire(blocking=False)
    except Timeout:
        raise Refusal(f'"{name}" is being harvested. Nothing was changed. Try again when the run has ended.') from None
    with turn, home.database.writing() as writing:
        source = sources.get_source(writing, name)
        if source.is_own:
            raise Refusal(
                f'"{name}" is a collection of this installation. Use "lianmu withdraw" or "lianmu collection".'
            )
        yield writing, source
