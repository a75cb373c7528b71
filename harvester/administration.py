"""Adding, changing and removing sources, by the same rules from the command line and from the browser."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

from filelock import Timeout

from harvester.addresses import check_proxy, split_address
from harvester.cron import trigger_of
from harvester.mapping import mapper_for
from mappings.markup import parse
from mappings.refusal import Refusal
from store.home import Home
from store.union import pages, remapping, sources
from store.union.sources import Options, Source

_NO_CREDENTIALS = {"user": None, "password": None, "token": None}


def add_source(home: Home, name: str, url: str, chosen: Mapping[str, Any]) -> Source:
    url, credentials = split_address(url)
    options = _changed(Options(), {**credentials, **chosen})
    with home.database.writing() as writing:
        return sources.add_source(writing, name, url, options)


def edit_source(home: Home, name: str, url: str | None, changes: Mapping[str, Any]) -> Source:
    """A password or token was given for one host, so it is forgotten when the address moves to another."""
    with _left_alone(home, name) as source:
        url, credentials = split_address(url) if url else (source.url, {})
        forgotten = _NO_CREDENTIALS if urlsplit(url).hostname != urlsplit(source.url).hostname else {}
        options = _changed(source.options, {**forgotten, **credentials, **changes})
        with home.database.writing() as writing:
            edited = sources.edit_source(writing, source, url, options)
    home.index.catch_up()
    return edited


def remove_source(home: Home, name: str) -> int:
    with _left_alone(home, name) as source, home.database.writing() as writing:
        removed = pages.remove_records(writing, source)
        sources.mark_removed(writing, source)
    home.index.catch_up()
    return removed


def remap_source(home: Home, name: str) -> Counter[str]:
    with _left_alone(home, name, own_too=True) as source:
        read = mapper_for(source)
        counts = remapping.remap(home.database, source, lambda xml, identifier: read(parse(xml, huge=True), identifier))
    home.index.catch_up()
    return counts


def _changed(options: Options, changes: Mapping[str, Any]) -> Options:
    changed = replace(options, **changes)
    if changed.proxy:
        check_proxy(changed.proxy)
    if changed.token and not (changed.token.isascii() and changed.token.isprintable()):
        raise Refusal("A token is one line of plain ASCII. Check what was pasted.")
    if changed.schedule and changed.schedule != options.schedule:
        trigger_of(changed.schedule, None)
        return replace(changed, scheduled_at=int(time.time()))
    return changed


@contextmanager
def _left_alone(home: Home, name: str, *, own_too: bool = False) -> Iterator[Source]:
    """The source, which no run can touch meanwhile."""
    try:
        turn = sources.source_lock(home, name).acquire(timeout=1)
    except Timeout:
        raise Refusal(f'"{name}" is being harvested. Nothing was changed. Try again when the run has ended.') from None
    with turn:
        with home.database.reading() as reading:
            source = sources.get_source(reading, name)
        if source.is_own and not own_too:
            raise Refusal(
                f'"{name}" is a collection of this installation. See "lianmu withdraw" and "lianmu collection".'
            )
        yield source
