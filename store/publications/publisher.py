"""Renders records into finished XML, and moves a datestamp only where the bytes differ."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import quote

from sqlalchemy import Row, select

from mappings.formats.description import Description
from mappings.formats.renderer import render
from mappings.records.public_view import PublicView, public_view, takes_back
from mappings.schema.tree import Tree, dumps
from store.collections.collections import Collection, mark_collections_changed
from store.collections.stored_trees import approved_trees
from store.database import BATCH_SIZE, ReadTransaction, WriteTransaction, batched
from store.database.tables import collections, publications, renderings
from store.media.images import pictures_by_key
from store.publications.aggregates import find_aggregate_keys, refresh_aggregate_sets, remove_aggregate_sets
from store.publications.curated_sets import update_curated_sets
from store.publications.links import store_links


@dataclass(frozen=True)
class RenderedRecord:
    view: PublicView
    title: str
    # By metadataPrefix.
    xml: Mapping[str, bytes]
    is_restricted: bool


@dataclass
class PublishResult:
    """Keys, by what became of them."""

    changed: list[str] = field(default_factory=list)
    held_back: list[str] = field(default_factory=list)


class ApprovedBatch(NamedTuple):
    # By key.
    trees: dict[str, Tree]
    # Of the last publication that was read. None where there was no more.
    last_id: int | None


def public_views(reading: ReadTransaction, collection: Collection, approved: Mapping[str, Tree]) -> list[PublicView]:
    profile = collection.profile
    pictures = pictures_by_key(reading, collection.id, list(approved))
    return [public_view(collection.name, key, tree, profile, pictures[key]) for key, tree in approved.items()]


def render_record(collection: Collection, view: PublicView) -> RenderedRecord:
    description = Description(view)
    # A restricted collection is not harvested.
    xml = {} if collection.is_restricted else render(description)
    return RenderedRecord(view, description.title, xml, collection.is_restricted)


def publish(
    writing: WriteTransaction,
    collection: Collection,
    approved: Mapping[str, Tree],
    prepared: Iterable[RenderedRecord] = (),
) -> PublishResult:
    """Make a batch of records public. One that its profile bars is held back, and withdrawn if it was public.

    `prepared` was rendered before the write turn. It is used only where it is of the same public view as now.
    """
    profile = collection.profile
    allowed = {key: tree for key, tree in approved.items() if profile.may_publish(tree)}
    held_back = [key for key in approved if key not in allowed]
    withdraw(writing, collection, held_back)

    rendered = _render_unless_prepared(collection, public_views(writing, collection, allowed), prepared)
    ids = _store_approved(writing, collection, allowed, rendered)
    moved = _store_renderings(writing, collection, {ids[key]: record.xml for key, record in rendered.items()})

    aggregates_before = find_aggregate_keys(writing, list(allowed))
    views = {ids[key]: record.view for key, record in rendered.items()}
    store_links(writing, profile, views)
    update_curated_sets(writing, collection, views)
    refresh_aggregate_sets(writing, collection, list(allowed), aggregates_before)
    return PublishResult(changed=[key for key in allowed if ids[key] in moved], held_back=held_back)


def withdraw(writing: WriteTransaction, collection: Collection, keys: Iterable[str]) -> list[str]:
    """Leave a tombstone for each key that is public, and say which those were."""
    withdrawn = []
    for batch in batched(keys):
        live = [row for row in _find_publications(writing, collection, batch) if row.fields is not None]
        tombstones = [{"id": row.id, "fields": None, "title": "", "change_id": writing.change_id} for row in live]
        writing.update(publications, tombstones)
        _mark_taken_back(writing, [row.id for row in live])
        _store_renderings(writing, collection, {row.id: {} for row in live})
        withdrawn += [row.key for row in live]
        if collection.profile.spec.aggregate:
            remove_aggregate_sets(writing, collection, {row.key for row in live})
    return withdrawn


def preview_publishing(reading: ReadTransaction, collection: Collection, approved: Mapping[str, Tree]) -> PublishResult:
    """What `publish` would do to the records' XML."""
    allowed = {key: tree for key, tree in approved.items() if collection.profile.may_publish(tree)}
    served = _served_xml(reading, collection, list(allowed))
    result = PublishResult(held_back=[key for key in approved if key not in allowed])
    if not collection.is_restricted:
        result.changed += [key for key in allowed if key not in served]
    for view in public_views(reading, collection, {key: allowed[key] for key in served}):
        if render_record(collection, view).xml != served[view.key]:
            result.changed.append(view.key)
    return result


def _served_xml(reading: ReadTransaction, collection: Collection, keys: Sequence[str]) -> dict[str, dict[str, bytes]]:
    """By key and by metadataPrefix."""
    keys_by_id = {row.id: row.key for row in _find_publications(reading, collection, keys)}
    served: dict[str, dict[str, bytes]] = {}
    for row in reading.execute(select(renderings).where(renderings.c.publication_id.in_(list(keys_by_id)))):
        if row.xml is not None:
            served.setdefault(keys_by_id[row.publication_id], {})[row.prefix] = row.xml
    return served


def approved_after(reading: ReadTransaction, collection: Collection, last_id: int, limit: int) -> ApprovedBatch:
    """What is public of the next `limit` publications."""
    query = select(publications).where(publications.c.collection_id == collection.id, publications.c.id > last_id)
    rows = reading.execute(query.order_by("id").limit(limit)).all()
    if not rows:
        return ApprovedBatch({}, None)
    return ApprovedBatch(approved_trees(reading, collection, rows), rows[-1].id)


def approved_records(reading: ReadTransaction, collection: Collection) -> Iterator[dict[str, Tree]]:
    """Batches of what is public, by key, each as it was approved."""
    batch = approved_after(reading, collection, 0, BATCH_SIZE)
    while batch.last_id is not None:
        yield batch.trees
        batch = approved_after(reading, collection, batch.last_id, BATCH_SIZE)


def find_approved(reading: ReadTransaction, collection: Collection, keys: Sequence[str]) -> dict[str, Tree]:
    """Those of the keys that are public, each as it was approved."""
    return approved_trees(reading, collection, _find_publications(reading, collection, keys))


def mark_view_changed(
    writing: WriteTransaction, collection: Collection, keys: Sequence[str], *, is_taken_back: bool
) -> None:
    """For a change that is not to the approved version, such as of its images. The public pages' index takes it."""
    live = [row for row in _find_publications(writing, collection, keys) if row.fields is not None]
    writing.update(publications, [{"id": row.id, "change_id": writing.change_id} for row in live])
    if is_taken_back:
        _mark_taken_back(writing, [row.id for row in live])


def renew_taken_back(
    writing: WriteTransaction, collection: Collection, keys: Sequence[str], *, since_change: int
) -> None:
    """Those that lost something in that change or a later one count as having lost it now."""
    rows = _find_publications(writing, collection, keys)
    _mark_taken_back(writing, [row.id for row in rows if row.taken_back_id >= since_change])


def _mark_taken_back(writing: WriteTransaction, publication_ids: Sequence[int]) -> None:
    writing.update(publications, [{"id": id, "taken_back_id": writing.change_id} for id in publication_ids])


def _find_publications(reading: ReadTransaction, collection: Collection, keys: Sequence[str]) -> Sequence[Row[Any]]:
    # With the collection in the condition as well, SQLite may choose to read the whole of it.
    rows = reading.execute(select(publications).where(publications.c.key.in_(keys)))
    return [row for row in rows if row.collection_id == collection.id]


def _render_unless_prepared(
    collection: Collection, views: Iterable[PublicView], prepared: Iterable[RenderedRecord]
) -> dict[str, RenderedRecord]:
    usable = {record.view.key: record for record in prepared if record.is_restricted == collection.is_restricted}
    rendered = {}
    for view in views:
        record = usable.get(view.key)
        if record is None or record.view != view:
            record = render_record(collection, view)
        rendered[view.key] = record
    return rendered


def _store_approved(
    writing: WriteTransaction,
    collection: Collection,
    approved: Mapping[str, Tree],
    rendered: Mapping[str, RenderedRecord],
) -> dict[str, int]:
    """Returns each key's publication."""
    stored = {row.key: row for row in _find_publications(writing, collection, list(approved))}
    ids = {key: row.id for key, row in stored.items()}
    next_id = writing.next_id(publications)
    identifier_start = f"oai:{writing.fact('repository_id')}:{collection.name}/"
    new: list[dict[str, Any]] = []
    changed: list[dict[str, Any]] = []
    taken_back = []
    for key, tree in approved.items():
        fields = dumps(tree)
        title = rendered[key].title
        if key not in stored:
            ids[key] = next_id + len(new)
            row = {
                "id": ids[key],
                "collection_id": collection.id,
                "key": key,
                "oai_identifier": identifier_start + quote(key, safe=""),
                "sets": collection.name,
                "fields": fields,
                "title": title,
                "change_id": writing.change_id,
            }
            new.append(row)
        elif stored[key].fields != fields or stored[key].title != title:
            changed.append({"id": ids[key], "fields": fields, "title": title, "change_id": writing.change_id})
            if _loses_text(stored[key].fields, rendered[key].view):
                taken_back.append(ids[key])
    writing.insert(publications, new)
    writing.update(publications, changed)
    _mark_taken_back(writing, taken_back)
    return ids


def _loses_text(stored_fields: str | None, view: PublicView) -> bool:
    if stored_fields is None:
        return False
    return takes_back(public_view(view.collection, view.key, json.loads(stored_fields), view.profile), view)


def _store_renderings(
    writing: WriteTransaction, collection: Collection, rendered: Mapping[int, Mapping[str, bytes]]
) -> set[int]:
    """Returns the publications whose XML changed in any format."""
    found = writing.execute(select(renderings).where(renderings.c.publication_id.in_(list(rendered))))
    stored = {(row.publication_id, row.prefix): row.xml for row in found}
    # A format that a record no longer has becomes a tombstone in that format.
    wanted: dict[tuple[int, str], bytes | None] = dict.fromkeys(stored)
    for id, formats in rendered.items():
        for prefix in formats:
            wanted[id, prefix] = formats[prefix]
    new: list[dict[str, Any]] = []
    changed: list[dict[str, Any]] = []
    for (id, prefix), xml in wanted.items():
        if stored.get((id, prefix)) == xml:
            continue
        row = {
            "publication_id": id,
            "prefix": prefix,
            "collection_id": collection.id,
            "xml": xml,
            "change_id": writing.change_id,
        }
        if (id, prefix) in stored:
            changed.append(row)
        else:
            new.append(row)
    # A list reads one format, so its rows are put side by side on the disk.
    new.sort(key=lambda row: row["prefix"])
    writing.insert(renderings, new)
    writing.update(renderings, changed)
    no_longer_served = {row["publication_id"] for row in changed if not rendered[row["publication_id"]]}
    _mark_taken_back(writing, sorted(no_longer_served))
    if new or changed:
        mark_collections_changed(writing, collections.c.id == collection.id)
    return {row["publication_id"] for row in (*new, *changed)}
