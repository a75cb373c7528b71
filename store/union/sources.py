"""The sources of the union catalogue: what the operator set, what the source said, and how far harvesting has got."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from sqlalchemy import Row, select

from mappings.refusal import Refusal
from store.database import Database, ReadTransaction, WriteTransaction
from store.database.backend import Lock
from store.database.tables import collections, quarantine, sources, union_records
from store.errors import NotFound
from store.names import check_name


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
    since: int | None
    began: int | None = None
    token: str | None = None
    distinct: int = 0
    expected: int = 0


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
    # For an own collection, the change that the catalogue has caught up with.
    own_change: int = 0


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
        return self.info.set_names.get(self.name, self.name) if self.is_own else self.title

    @property
    def public_url(self) -> str:
        """Without the query, where some services want a key."""
        return self.url.partition("?")[0]


def source_lock(database: Database, name: str) -> Lock:
    """Held by whatever runs, edits or removes the source."""
    # Some file systems take Tate and tate for one name.
    return database.lock(f"source-{name.encode(errors='replace').hex()[:140]}")


def _source(row: Row[Any]) -> Source:
    options, state = _tupled(json.loads(row.options)), _tupled(json.loads(row.progress))
    state["unfinished"] = {name: Walk(**walk) for name, walk in state["unfinished"].items()}
    info = RepositoryInfo(**json.loads(row.learnt))
    return Source(row.id, row.name, row.url, row.is_own, SourceOptions(**options), info, HarvestState(**state))


def _tupled(stored: dict[str, Any]) -> dict[str, Any]:
    return {name: tuple(value) if isinstance(value, list) else value for name, value in stored.items()}


def _json(part: SourceOptions | RepositoryInfo | HarvestState) -> str:
    return json.dumps(asdict(part), ensure_ascii=False)


def all_sources(reading: ReadTransaction, *, with_removed: bool = False) -> list[Source]:
    query = select(sources).order_by(sources.c.is_own, sources.c.name)
    return [_source(row) for row in reading.execute(query if with_removed else query.where(~sources.c.is_removed))]


def sources_by_id(reading: ReadTransaction, ids: set[int]) -> dict[int, Source]:
    return {row.id: _source(row) for row in reading.execute(select(sources).where(sources.c.id.in_(ids)))}


def find_source(reading: ReadTransaction, name: str) -> Source | None:
    row = reading.execute(select(sources).where(sources.c.name == name, ~sources.c.is_removed)).first()
    return _source(row) if row else None


def get_source(reading: ReadTransaction, name: str) -> Source:
    if found := find_source(reading, name):
        return found
    known = ", ".join(each.name for each in all_sources(reading))
    cure = f"There are: {known}." if known else 'Add one with "lianmu source add".'
    raise NotFound(f'There is no source "{name}". {cure}')


def add_source(
    writing: WriteTransaction, name: str, url: str, options: SourceOptions, *, is_own: bool = False
) -> Source:
    check_name(name, "source", " A Chinese name goes in --title.")
    if not is_own and writing.scalar(select(collections.c.id).where(collections.c.name == name)):
        raise Refusal(f'"{name}" is, or was, a collection of this installation. Choose another name for the source.')
    if find_source(writing, name):
        raise Refusal(f'There is already a source "{name}". Change it with "lianmu source edit", or use another name.')
    removed = writing.execute(select(sources).where(sources.c.name == name)).first()
    # Walks go on being numbered upwards, since the old tombstones carry theirs.
    earlier = _source(removed).state if removed else HarvestState()
    state = HarvestState(walks=earlier.walks, formats=earlier.formats)
    source = Source(removed.id if removed else writing.next_id(sources), name, url, is_own, options, state=state)
    row = {"id": source.id, "name": name, "url": url, "is_own": is_own, "is_removed": False}
    parts = {"options": _json(options), "learnt": _json(source.info), "progress": _json(state)}
    (writing.update if removed else writing.insert)(sources, [row | parts])
    if not is_own:
        _doubt_relays(writing)
    return source


def edit_source(writing: WriteTransaction, source: Source, url: str, options: SourceOptions) -> Source:
    """Records stay. Where what is asked for has changed, the next run is a full pass, which settles the difference."""
    edited = replace(source, url=url, options=options)
    if (url, options.prefix, options.sets) != (source.url, source.options.prefix, source.options.sets):
        state = replace(source.state, unfinished={}, owes_pass=True, passed={})
        edited = save_harvest_state(writing, edited, state)
    writing.update(sources, [{"id": source.id, "url": url, "options": _json(options)}])
    if edited.title != source.title:
        _index_again(writing, source)
    return edited


def save_repository_info(writing: WriteTransaction, source: Source, info: RepositoryInfo) -> Source:
    saved = replace(source, info=info)
    writing.update(sources, [{"id": source.id, "learnt": _json(info)}])
    renamed = any(info.set_names.get(spec) != name for spec, name in source.info.set_names.items())
    if saved.title != source.title or renamed or (info.set_names and not source.info.set_names):
        _index_again(writing, source)
    return saved


def save_harvest_state(writing: WriteTransaction, source: Source, state: HarvestState) -> Source:
    writing.update(sources, [{"id": source.id, "progress": _json(state)}])
    return replace(source, state=state)


def mark_removed(writing: WriteTransaction, source: Source) -> None:
    writing.execute(quarantine.delete().where(quarantine.c.source_id == source.id))
    writing.update(sources, [{"id": source.id, "is_removed": True, "options": _json(SourceOptions())}])
    _doubt_relays(writing)


def _doubt_relays(writing: WriteTransaction) -> None:
    """Which relayed records are echoes depends on the other sources, so each relay owes a full pass."""
    for relay in all_sources(writing):
        if relay.state.relays:
            save_harvest_state(writing, relay, replace(relay.state, owes_pass=True, passed={}))


def _index_again(writing: WriteTransaction, source: Source) -> None:
    """The index has the names of a record's source and sets."""
    live = union_records.c.source_id == source.id, union_records.c.state == "live"
    writing.execute(union_records.update().where(*live).values(change_id=writing.change_id))
