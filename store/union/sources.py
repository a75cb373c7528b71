"""The sources of the union catalogue: what the operator set, what the source said, and how far harvesting has got.

Those three are stored as JSON, by the names of their fields, in the columns `options`, `learnt` and `progress`.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from sqlalchemy import Row, select

from mappings.messages import Message
from mappings.refusal import Refusal
from store.database import Database, ReadTransaction, WriteTransaction
from store.database.backend import Lock
from store.database.tables import collections, quarantine, sources
from store.errors import NotFound
from store.names import check_source_name


@dataclass(frozen=True)
class SourceOptions:
    prefix: str | None = None
    sets: tuple[str, ...] = ()
    title: str | None = None
    schedule: str | None = None
    scheduled_at: int = 0
    rules: Mapping[str, Any] | None = None
    delay: float = 0
    user: str | None = None
    password: str | None = field(default=None, repr=False)
    token: str | None = field(default=None, repr=False)
    proxy: str | None = field(default=None, repr=False)
    # Its address came from the workbench, so it is kept off private networks.
    is_public_only: bool = False
    # For servers that break the protocol: see docs/harvesting.md.
    repeat_arguments: bool = False
    ignore_list_size: bool = False


@dataclass(frozen=True)
class RepositoryInfo:
    """From the source's Identify, ListMetadataFormats and ListSets."""

    name: str = ""
    prefix: str | None = None
    set_names: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Walk:
    """A way through one list, from its first page. It outlives the run that began it."""

    number: int
    # The watermark that it asks from; None for the whole list.
    since: int | None
    # By the source's clock. It becomes the next watermark.
    began: int | None = None
    token: str | None = None
    # How many different records have come, and how many the list announced.
    distinct: int = 0
    expected: int = 0


@dataclass(frozen=True)
class OwnHarvest:
    """A harvest of an own collection. A record that this walk or a later one met has every change up to `change`."""

    walk: int
    change: int
    # Once it is complete: the catalogue's latest change then.
    ended_at_change: int | None = None


@dataclass(frozen=True)
class HarvestState:
    """Watermarks and unfinished walks are kept for each list, that is for each format and set."""

    watermarks: Mapping[str, int] = field(default_factory=dict)
    unfinished: Mapping[str, Walk] = field(default_factory=dict)
    walks: int = 0
    # While a full pass is owed: how many records were held before it, and the walk that got through each list.
    owes_pass: bool = True
    held_before: int | None = None
    passed: Mapping[str, int] = field(default_factory=dict)
    last_pass_at: int = 0
    # Each namespace that has come, with the prefix that it was asked for by and its schema's address.
    formats: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # Whether the source passes on records of other repositories.
    relays: bool = False
    # The index has the names of a record's source and sets, and one has changed.
    owes_reindex: bool = False
    # For an own collection, the change that the catalogue has caught up with.
    own_change: int = 0
    # Its latest harvests, the oldest first.
    own_harvests: tuple[OwnHarvest, ...] = ()


@dataclass(frozen=True)
class Source:
    id: int
    name: str
    url: str
    is_own: bool = False
    options: SourceOptions = field(default_factory=SourceOptions)
    info: RepositoryInfo = field(default_factory=RepositoryInfo)
    state: HarvestState = field(default_factory=HarvestState)

    @property
    def title(self) -> str:
        return self.options.title or self.info.name or self.name

    @property
    def label(self) -> str:
        """Tells sources apart where `title` does not: all own collections have the installation's."""
        if self.is_own:
            return self.info.set_names.get(self.name, self.name)
        return self.title

    @property
    def public_url(self) -> str:
        """Without the query, where some services want a key."""
        return self.url.partition("?")[0]


def source_lock(database: Database, name: str) -> Lock:
    """Held by whatever runs, edits or removes the source."""
    # Some file systems take Tate and tate for one name.
    encoded_name = name.encode(errors="replace").hex()
    return database.lock(f"source-{encoded_name[:140]}")


def _from_row(row: Row[Any]) -> Source:
    state = _load_fields(row.progress)
    state["unfinished"] = {key: Walk(**walk) for key, walk in state["unfinished"].items()}
    state["own_harvests"] = tuple(OwnHarvest(**harvest) for harvest in state.get("own_harvests", ()))
    return Source(
        id=row.id,
        name=row.name,
        url=row.url,
        is_own=row.is_own,
        options=SourceOptions(**_load_fields(row.options)),
        info=RepositoryInfo(**_load_fields(row.learnt)),
        state=HarvestState(**state),
    )


def _load_fields(document: str) -> dict[str, Any]:
    """JSON has no tuples, so a field that was one comes back as a list."""
    fields: dict[str, Any] = json.loads(document)
    for name, value in fields.items():
        if isinstance(value, list):
            fields[name] = tuple(value)
    return fields


def _dump_fields(part: SourceOptions | RepositoryInfo | HarvestState) -> str:
    return json.dumps(asdict(part), ensure_ascii=False)


def all_sources(reading: ReadTransaction, *, with_removed: bool = False) -> list[Source]:
    query = select(sources).order_by(sources.c.is_own, sources.c.name)
    if not with_removed:
        query = query.where(~sources.c.is_removed)
    return [_from_row(row) for row in reading.execute(query)]


def own_sources(reading: ReadTransaction) -> list[Source]:
    return [_from_row(row) for row in reading.execute(select(sources).where(sources.c.is_own))]


def removed_source_names(reading: ReadTransaction) -> Sequence[str]:
    return reading.execute(select(sources.c.name).where(sources.c.is_removed)).scalars().all()


def sources_by_id(reading: ReadTransaction, ids: set[int]) -> dict[int, Source]:
    query = select(sources).where(sources.c.id.in_(ids))
    return {row.id: _from_row(row) for row in reading.execute(query)}


def find_source(reading: ReadTransaction, name: str) -> Source | None:
    query = select(sources).where(sources.c.name == name, ~sources.c.is_removed)
    row = reading.execute(query).first()
    if row is None:
        return None
    return _from_row(row)


def get_source(reading: ReadTransaction, name: str) -> Source:
    if source := find_source(reading, name):
        return source
    known = ", ".join(source.name for source in all_sources(reading))
    if known:
        raise NotFound(
            Message("source.not_found", 'There is no source "%(name)s". There are: %(known)s.', name=name, known=known)
        )
    raise NotFound(
        Message("source.none_yet", 'There is no source "%(name)s". Add one with "lianmu source add".', name=name)
    )


def add_source(
    writing: WriteTransaction, name: str, url: str, options: SourceOptions, *, is_own: bool = False
) -> Source:
    """A source that was removed under the same name has left its row, which is used again."""
    _check_new_name(writing, name, is_own=is_own)
    removed_row = writing.execute(select(sources).where(sources.c.name == name)).first()
    if removed_row:
        removed = _from_row(removed_row)
        source_id = removed.id
        # Walks go on being numbered upwards, since the old tombstones carry theirs.
        state = HarvestState(walks=removed.state.walks, formats=removed.state.formats)
    else:
        source_id = writing.next_id(sources)
        state = HarvestState()
    source = Source(source_id, name, url, is_own=is_own, options=options, state=state)
    row = {
        "id": source.id,
        "name": name,
        "url": url,
        "is_own": is_own,
        "is_removed": False,
        "options": _dump_fields(options),
        "learnt": _dump_fields(source.info),
        "progress": _dump_fields(state),
    }
    if removed_row:
        writing.update(sources, [row])
    else:
        writing.insert(sources, [row])
    if not is_own:
        _require_full_pass_of_relays(writing)
    return source


def _check_new_name(reading: ReadTransaction, name: str, *, is_own: bool) -> None:
    check_source_name(name)
    if not is_own and reading.scalar(select(collections.c.id).where(collections.c.name == name)):
        raise Refusal(
            Message(
                "source.name_of_a_collection",
                '"%(name)s" is, or was, a collection of this installation. Choose another name for the source.',
                name=name,
            )
        )
    if find_source(reading, name):
        raise Refusal(
            Message(
                "source.name_taken",
                'There is already a source "%(name)s". Change it with "lianmu source edit", or use another name.',
                name=name,
            )
        )


def edit_source(writing: WriteTransaction, source: Source, url: str, options: SourceOptions) -> Source:
    """Records stay. Where what is asked for has changed, the next run is a full pass, which settles the difference."""
    edited = replace(source, url=url, options=options)
    if url != source.url or options.prefix != source.options.prefix or options.sets != source.options.sets:
        state = replace(source.state, unfinished={}, owes_pass=True, passed={})
        edited = save_harvest_state(writing, edited, state)
    writing.update(sources, [{"id": source.id, "url": url, "options": _dump_fields(options)}])
    if edited.title != source.title:
        edited = save_harvest_state(writing, edited, replace(edited.state, owes_reindex=True))
    return edited


def save_repository_info(writing: WriteTransaction, source: Source, info: RepositoryInfo) -> Source:
    saved = replace(source, info=info)
    writing.update(sources, [{"id": source.id, "learnt": _dump_fields(info)}])
    has_renamed_set = any(info.set_names.get(spec) != name for spec, name in source.info.set_names.items())
    has_first_sets = bool(info.set_names) and not source.info.set_names
    if saved.title != source.title or has_renamed_set or has_first_sets:
        saved = save_harvest_state(writing, saved, replace(saved.state, owes_reindex=True))
    return saved


def save_harvest_state(writing: WriteTransaction, source: Source, state: HarvestState) -> Source:
    writing.update(sources, [{"id": source.id, "progress": _dump_fields(state)}])
    return replace(source, state=state)


def mark_removed(writing: WriteTransaction, source: Source) -> None:
    writing.execute(quarantine.delete().where(quarantine.c.source_id == source.id))
    writing.update(sources, [{"id": source.id, "is_removed": True, "options": _dump_fields(SourceOptions())}])
    _require_full_pass_of_relays(writing)


def _require_full_pass_of_relays(writing: WriteTransaction) -> None:
    """Which relayed records are echoes depends on the other sources, so each relay owes a full pass."""
    for relay in all_sources(writing):
        if relay.state.relays:
            save_harvest_state(writing, relay, replace(relay.state, owes_pass=True, passed={}))
