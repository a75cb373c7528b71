"""Adding, changing and removing sources, by the same rules from the command line and from the browser."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

from filelock import Timeout

from harvester.cron import parse_cron
from harvester.protocol.addresses import check_proxy, split_address
from harvester.protocol.private_networks import check_source_address
from mappings.messages import Message
from mappings.refusal import Refusal
from store.home import Home, is_held
from store.union import remap, sources
from store.union.bulk_changes import reindex_if_owed, remove_records
from store.union.runs import Run, RunStatus, recent_runs
from store.union.sources import Source, SourceOptions


def add_source(home: Home, name: str, url: str, chosen: Mapping[str, Any]) -> Source:
    url, credentials = split_address(url)
    options = _apply_changes(SourceOptions(), {**credentials, **chosen})
    check_source_address(url, options, home.settings)
    with home.database.writing() as writing:
        return sources.add_source(writing, name, url, options)


def edit_source(home: Home, name: str, url: str | None, changes: Mapping[str, Any]) -> Source:
    with _locked_source(home, name) as source:
        if url:
            url, credentials = split_address(url)
            changes = {**_changes_for_new_address(source, url), **credentials, **changes}
        else:
            url = source.url
        options = _apply_changes(source.options, changes)
        if "is_public_only" in changes or "proxy" in changes:
            check_source_address(url, options, home.settings)
        with home.database.writing() as writing:
            edited = sources.edit_source(writing, source, url, options)
        edited = reindex_if_owed(home.database, edited)
    home.index.catch_up_or_warn()
    return edited


def _changes_for_new_address(source: Source, url: str) -> dict[str, Any]:
    # Whoever gives an address answers for it: the workbench says that it must be public, and a command need not.
    changes: dict[str, Any] = {"is_public_only": False}
    # A password or token was given for one host, so it is forgotten when the address moves to another.
    if urlsplit(url).hostname != urlsplit(source.url).hostname:
        changes.update(user=None, password=None, token=None)
    return changes


def remove_source(home: Home, name: str) -> int:
    with _locked_source(home, name) as source:
        # If the removal is cut off, the source stays, and its next run brings back what is gone.
        with home.database.writing() as writing:
            state = replace(source.state, unfinished={}, owes_pass=True, passed={})
            sources.save_harvest_state(writing, source, state)
        removed = remove_records(home.database, source)
        with home.database.writing() as writing:
            sources.mark_removed(writing, source)
    home.index.catch_up_or_warn()
    return removed


def remap_source(home: Home, name: str) -> Counter[str]:
    with _locked_source(home, name, own_too=True) as source:
        counts = remap.remap_source(home.database, source)
    home.index.catch_up_or_warn()
    return counts


def current_runs(home: Home, source: Source, limit: int) -> list[Run]:
    """The recent runs. One that was killed is stored as running until the next one starts, so it is corrected here."""
    # The lock is tried before and after, since a run may end or start while the runs are read.
    was_locked = _is_locked(home, source)
    with home.database.reading() as reading:
        runs = recent_runs(reading, source, limit)
    if runs and runs[0].status is RunStatus.RUNNING and not was_locked and not _is_locked(home, source):
        runs[0].mark_killed(Message("harvest.cut_off", "The run was cut off. The next one goes on from its last page."))
    return runs


def _is_locked(home: Home, source: Source) -> bool:
    return is_held(sources.source_lock(home.database, source.name))


def read_rules(text: str) -> dict[str, Any] | None:
    """Checks rules that were typed as YAML, and returns them as they are stored."""
    from mappings.profiles.loader import validate_document
    from mappings.profiles.yaml_reader import read_yaml
    from mappings.source_rules import SourceRules

    document = read_yaml(text, "rules") or {}
    if not isinstance(document, dict):
        raise Refusal(Message("source.rules_not_a_mapping", "Rules are keys with values, as in the example."))
    rules = validate_document(SourceRules.model_validate, document, "rules")
    return rules.model_dump(exclude_defaults=True) or None


def _apply_changes(options: SourceOptions, changes: Mapping[str, Any]) -> SourceOptions:
    changed = replace(options, **changes)
    if changed.proxy:
        check_proxy(changed.proxy)
    if changed.token and not (changed.token.isascii() and changed.token.isprintable()):
        raise Refusal(Message("source.bad_token", "A token is one line of plain ASCII. Check what was pasted."))
    if changed.schedule and changed.schedule != options.schedule:
        # This refuses a line that is not cron.
        parse_cron(changed.schedule, None)
        return replace(changed, scheduled_at=int(time.time()))
    return changed


@contextmanager
def _locked_source(home: Home, name: str, *, own_too: bool = False) -> Iterator[Source]:
    """The source, which no run can touch meanwhile."""
    try:
        lock = sources.source_lock(home.database, name).acquire(timeout=1)
    except Timeout:
        raise Refusal(
            Message(
                "source.being_harvested",
                '"%(name)s" is being harvested. Nothing was changed. Try again when the run has ended.',
                name=name,
            )
        ) from None
    with lock:
        with home.database.reading() as reading:
            source = sources.get_source(reading, name)
        if source.is_own and not own_too:
            raise Refusal(
                Message(
                    "source.is_own",
                    '"%(name)s" is a collection of this installation. See "lianmu withdraw" and "lianmu collection".',
                    name=name,
                )
            )
        yield source
