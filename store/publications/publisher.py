"""Renders records into finished XML, and moves a datestamp only where the bytes differ."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any
from urllib.parse import quote

from sqlalchemy import Row, select

from mappings.formats.description import Description
from mappings.formats.renderer import render
from mappings.records.public_view import public_view
from mappings.schema.tree import Tree, dumps
from store.collections.collections import Collection, note_change
from store.database import BATCH, ReadTransaction, WriteTransaction, batched
from store.database.tables import collections, publications, renderings
from store.media.images import pictures_by_key
from store.publications.aggregates import aggregates_around, refresh_sets, remove_sets
from store.publications.curated_sets import follow_publication
from store.publications.links import store_links


@dataclass
class PublishResult:
    """Keys, by what became of them."""

    changed: list[str] = field(default_factory=list)
    held_back: list[str] = field(default_factory=list)


def publish(writing: WriteTransaction, collection: Collection, approved: Mapping[str, Tree]) -> PublishResult:
    """Make a batch of records public. One that its profile bars is held back, and withdrawn if it was public."""
    profile = collection.profile
    allowed = {key: tree for key, tree in approved.items() if profile.may_publish(tree)}
    outcome = PublishResult(held_back=[key for key in approved if key not in allowed])
    withdraw(writing, collection, outcome.held_back)
    pictures = pictures_by_key(writing, collection.id, list(allowed))
    views = (public_view(collection.name, key, tree, profile, pictures[key]) for key, tree in allowed.items())
    described = {view.key: Description(view) for view in views}
    ids = _store_approved(writing, collection, allowed, described)
    moved = _store_renderings(
        writing,
        collection,
        {ids[key]: {} if collection.is_restricted else render(each) for key, each in described.items()},
    )
    around = aggregates_around(writing, list(allowed))
    numbered = {ids[key]: each.view for key, each in described.items()}
    store_links(writing, profile, numbered)
    follow_publication(writing, collection, numbered)
    refresh_sets(writing, collection, list(allowed), around)
    outcome.changed = [key for key in allowed if ids[key] in moved]
    return outcome


def withdraw(writing: WriteTransaction, collection: Collection, keys: Iterable[str]) -> list[str]:
    """Leave a tombstone for each key that is public, and say which those were."""
    withdrawn = []
    for some in batched(keys):
        live = [row for row in _publications(writing, collection, some) if row.fields is not None]
        writing.update(
            publications, [{"id": row.id, "fields": None, "title": "", "change_id": writing.change_id} for row in live]
        )
        _store_renderings(writing, collection, {row.id: {} for row in live})
        withdrawn += [row.key for row in live]
        if collection.profile.spec.aggregate:
            remove_sets(writing, collection, {row.key for row in live})
    return withdrawn


def approved_records(reading: ReadTransaction, collection: Collection) -> Iterator[dict[str, Tree]]:
    """Batches of what is public, by key, each as it was approved."""
    after = 0
    query = select(publications).where(publications.c.collection_id == collection.id)
    while rows := reading.execute(query.where(publications.c.id > after).order_by("id").limit(BATCH)).all():
        yield {row.key: json.loads(row.fields) for row in rows if row.fields is not None}
        after = rows[-1].id


def _publications(reading: ReadTransaction, collection: Collection, keys: Sequence[str]) -> Sequence[Row[Any]]:
    # With the collection in the condition as well, SQLite may choose to read the whole of it.
    rows = reading.execute(select(publications).where(publications.c.key.in_(keys)))
    return [row for row in rows if row.collection_id == collection.id]


def _store_approved(
    writing: WriteTransaction,
    collection: Collection,
    approved: Mapping[str, Tree],
    described: Mapping[str, Description],
) -> dict[str, int]:
    stored = {row.key: row for row in _publications(writing, collection, list(approved))}
    ids, next_id = {key: row.id for key, row in stored.items()}, writing.next_id(publications)
    prefix = f"oai:{writing.fact('repository_id')}:{collection.name}/"
    new: list[dict[str, Any]] = []
    changed = []
    for key, tree in approved.items():
        row = {"id": ids.setdefault(key, next_id + len(new)), "fields": dumps(tree), "title": described[key].title}
        if key not in stored:
            minted = {"oai_identifier": prefix + quote(key, safe=""), "sets": collection.name}
            new.append(row | minted | {"collection_id": collection.id, "key": key})
        elif (stored[key].fields, stored[key].title) != (row["fields"], row["title"]):
            changed.append(row)
    writing.insert(publications, [row | {"change_id": writing.change_id} for row in new])
    writing.update(publications, [row | {"change_id": writing.change_id} for row in changed])
    return ids


def _store_renderings(
    writing: WriteTransaction, collection: Collection, rendered: Mapping[int, dict[str, bytes]]
) -> set[int]:
    """A format that a record no longer has becomes a tombstone in that format."""
    found = writing.execute(select(renderings).where(renderings.c.publication_id.in_(list(rendered))))
    stored = {(row.publication_id, row.prefix): row.xml for row in found}
    wanted = dict.fromkeys(stored) | {
        (id, prefix): xml for id, each in rendered.items() for prefix, xml in each.items()
    }
    new: list[dict[str, Any]] = []
    changed: list[dict[str, Any]] = []
    for (id, prefix), xml in wanted.items():
        if stored.get((id, prefix)) != xml:
            row = {"publication_id": id, "prefix": prefix, "collection_id": collection.id, "xml": xml}
            (changed if (id, prefix) in stored else new).append(row | {"change_id": writing.change_id})
    # A list reads one format, so its rows are put side by side on the disk.
    writing.insert(renderings, sorted(new, key=itemgetter("prefix")))
    writing.update(renderings, changed)
    if new or changed:
        note_change(writing, collections.c.id == collection.id)
    return {row["publication_id"] for row in (*new, *changed)}
