"""Adding, changing and removing sources, by the same rules from the command line and from the browser."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

from filelock import Timeout

from harvester.cron import trigger_of
from harvester.mapper import mapper_for
from harvester.protocol.addresses import check_proxy, split_address
from harvester.protocol.private_networks import check_entered
from mappings.markup import parse
from mappings.messages import Message
from mappings.refusal import Refusal
from store.home import Home, is_held
from store.union import pages, remap, sources
from store.union.runs import Run, RunStatus, recent_runs
from store.union.sources import Source, SourceOptions

_NO_CREDENTIALS = {"user": None, "password": None, "token": None}


def add_source(home: Home, name: str, url: str, chosen: Mapping[str, Any]) -> Source:
    url, credentials = split_address(url)
    options = _changed(SourceOptions(), {**credentials, **chosen})
    check_entered(url, options, home.settings)
    with home.database.writing() as writing:
        return sources.add_source(writing, name, url, options)


def edit_source(home: Home, name: str, url: str | None, changes: Mapping[str, Any]) -> Source:
    """A password or token was given for one host, so it is forgotten when the address moves to another."""
    with _left_alone(home, name) as source:
        # Whoever gives an address answers for it: the workbench says that it must be public, and a command need not.
        changes = {"is_public_only": False, **changes} if url else changes
        url, credentials = split_address(url) if url else (source.url, {})
        forgotten = _NO_CREDENTIALS if urlsplit(url).hostname != urlsplit(source.url).hostname else {}
        options = _changed(source.options, {**forgotten, **credentials, **changes})
        if changes.keys() & {"is_public_only", "proxy"}:
            check_entered(url, options, home.settings)
        with home.database.writing() as writing:
            edited = sources.edit_source(writing, source, url, options)
    home.index.catch_up_or_warn()
    return edited


def remove_source(home: Home, name: str) -> int:
    with _left_alone(home, name) as source, home.database.writing() as writing:
        removed = pages.remove_records(writing, source)
        sources.mark_removed(writing, source)
    home.index.catch_up_or_warn()
    return removed


def remap_source(home: Home, name: str) -> Counter[str]:
    with _left_alone(home, name, own_too=True) as source:
        read = mapper_for(source)
        counts = remap.remap(home.database, source, lambda xml, identifier: read(parse(xml, huge=True), identifier))
    home.index.catch_up_or_warn()
    return counts


def runs_as_they_stand(home: Home, source: Source, limit: int) -> list[Run]:
    """A run that was killed says that it is running until the next one starts."""
    was_busy = is_held(sources.source_lock(home.database, source.name))
    with home.database.reading() as reading:
        runs = recent_runs(reading, source, limit)
    if (
        runs
        and runs[0].status is RunStatus.RUNNING
        and not (was_busy or is_held(sources.source_lock(home.database, source.name)))
    ):
        runs[0].status = RunStatus.PARTIAL if runs[0].pages else RunStatus.FAILED
        runs[0].problems.append("The run was cut off. The next one goes on from its last page.")
    return runs


def read_rules(text: str) -> dict[str, Any] | None:
    """Typed as YAML; checked, and as they are stored."""
    from mappings.profiles.loader import validated
    from mappings.profiles.yaml_reader import read_yaml
    from mappings.source_rules import SourceRules

    document = read_yaml(text, "rules") or {}
    if not isinstance(document, dict):
        raise Refusal(Message("source.rules_not_a_mapping", "Rules are keys with values, as in the example."))
    return validated(SourceRules.model_validate, document, "rules").model_dump(exclude_defaults=True) or None


def _changed(options: SourceOptions, changes: Mapping[str, Any]) -> SourceOptions:
    changed = replace(options, **changes)
    if changed.proxy:
        check_proxy(changed.proxy)
    if changed.token and not (changed.token.isascii() and changed.token.isprintable()):
        raise Refusal(Message("source.bad_token", "A token is one line of plain ASCII. Check what was pasted."))
    if changed.schedule and changed.schedule != options.schedule:
        trigger_of(changed.schedule, None)
        return replace(changed, scheduled_at=int(time.time()))
    return changed


@contextmanager
def _left_alone(home: Home, name: str, *, own_too: bool = False) -> Iterator[Source]:
    """The source, which no run can touch meanwhile."""
    try:
        turn = sources.source_lock(home.database, name).acquire(timeout=1)
    except Timeout:
        raise Refusal(
            Message(
                "source.being_harvested",
                '"%(name)s" is being harvested. Nothing was changed. Try again when the run has ended.',
                name=name,
            )
        ) from None
    with turn:
        with home.database.reading() as reading:
            source = sources.get_source(reading, name)
        if source.is_own and not own_too:
            raise Refusal(
                f'"{name}" is a collection of this installation. See "lianmu withdraw" and "lianmu collection".'
            )
        yield source
