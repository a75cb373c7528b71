"""The sets that supervisors publish: records chosen one by one, or all that match a saved query."""

import json
from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from sys import maxsize
from typing import Any

from lxml import etree
from sqlalchemy import Row, select

from mappings.formats.xml_builder import XmlBuilder, new_root
from mappings.messages import Message
from mappings.namespaces import DC_ELEMENTS, OAI_DC
from mappings.profiles.profile import Profile
from mappings.queries import QueryLimits, parse_query
from mappings.records.public_view import PublicView, public_view
from mappings.schema.fields import Field
from mappings.schema.spec import Flag, Visibility
from store.authorities.variants import name_keys_in
from store.collections import bulk_queue
from store.collections.collections import Collection, all_collections
from store.collections.stored_trees import approved_trees
from store.database import BATCH_SIZE, ReadTransaction, WriteTransaction
from store.database.tables import publications, selections
from store.errors import NotFound
from store.index.collection_documents import collection_document
from store.index.collection_queries import CollectionSearch, standing_request
from store.index.engine import SearchRequest
from store.names import PARENT_SET
from store.publications.request_matcher import RequestMatcher
from store.publications.sets import (
    define_set,
    is_defined,
    is_member_of,
    list_set,
    remove_set,
    unlist_set,
    update_members,
)

# The kind of bulk change that calls `fill_next_members` until it has been through the collection.
FILL_SET = "fill set"

# A saved query was held to the limits when it was saved, and must not stop a publication if they are lowered.
_UNLIMITED = QueryLimits(characters=maxsize, terms=maxsize)


@dataclass(frozen=True)
class SavedQuery:
    text: str = ""
    # By the path of each field.
    by_field: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class CuratedSet:
    name: str = ""
    title: str = ""
    description: str = ""
    keys: tuple[str, ...] = ()
    query: SavedQuery | None = None


def set_spec(collection: Collection, curated: CuratedSet) -> str:
    return f"{PARENT_SET}:{_set_name(collection, curated)}"


def _set_name(collection: Collection, curated: CuratedSet) -> str:
    # A curated set's name has no dot, and an aggregate's set has a tilde, so no two sets share a name.
    return f"{collection.name}.{curated.name}"


def is_queryable_field(field: Field) -> bool:
    """Membership is public, so it may depend only on what the public can see or search."""
    return field.spec.visibility is not Visibility.STAFF and bool(field.public_flags) and not field.children


def _curated_set_from_row(row: Row[Any]) -> CuratedSet:
    definition = json.loads(row.definition)
    query = None
    if definition["query"]:
        query = SavedQuery(**definition["query"])
    return CuratedSet(
        name=row.name,
        title=row.title,
        description=definition["description"],
        keys=tuple(definition["keys"]),
        query=query,
    )


def _row_from_curated_set(collection: Collection, curated: CuratedSet) -> dict[str, Any]:
    query = None
    if curated.query is not None:
        query = {"text": curated.query.text, "by_field": dict(curated.query.by_field)}
    definition = {"description": curated.description, "keys": curated.keys, "query": query}
    return {
        "collection_id": collection.id,
        "name": curated.name,
        "title": curated.title,
        "definition": json.dumps(definition, ensure_ascii=False),
    }


def list_curated_sets(reading: ReadTransaction, collection: Collection) -> list[CuratedSet]:
    rows = reading.execute(select(selections).filter_by(collection_id=collection.id).order_by("name"))
    return [_curated_set_from_row(row) for row in rows]


def get_curated_set(reading: ReadTransaction, collection: Collection, name: str) -> CuratedSet:
    for curated in list_curated_sets(reading, collection):
        if curated.name == name:
            return curated
    message = Message(
        "set.not_found",
        '%(collection)s has no set "%(name)s". It may have been withdrawn.',
        collection=collection.name,
        name=name,
    )
    raise NotFound(message)


def store_curated_set(writing: WriteTransaction, collection: Collection, curated: CuratedSet) -> None:
    writing.execute(selections.delete().filter_by(collection_id=collection.id, name=curated.name))
    writing.insert(selections, [_row_from_curated_set(collection, curated)])
    _fill_set(writing, collection, curated)


def withdraw_curated_set(writing: WriteTransaction, collection: Collection, curated: CuratedSet) -> None:
    writing.execute(selections.delete().filter_by(collection_id=collection.id, name=curated.name))
    _fill_set(writing, collection, curated, is_withdrawn=True)


def withdraw_curated_sets(writing: WriteTransaction, collection: Collection) -> None:
    for curated in list_curated_sets(writing, collection):
        withdraw_curated_set(writing, collection, curated)


def update_curated_sets(writing: WriteTransaction, collection: Collection, views: Mapping[int, PublicView]) -> None:
    """After these were published. While a collection is restricted, only the definitions of its sets are kept."""
    for curated in list_curated_sets(writing, collection):
        name = _set_name(collection, curated)
        if collection.is_restricted:
            remove_set(writing, name)
            continue
        if not is_defined(writing, name):
            define_set(writing, name, curated.title, members=(), description=_description_xml(curated))
        is_member = _membership_test(writing, collection, curated)
        update_members(writing, name, {publication_id: is_member(view) for publication_id, view in views.items()})


@contextmanager
def refilling_curated_sets(writing: WriteTransaction, name_keys: Set[str]) -> Iterator[None]:
    """Around a change to an entry with these names: fills again each set whose query then takes other variants."""
    before = []
    for collection in all_collections(writing):
        for curated in list_curated_sets(writing, collection):
            if _has_any_name(curated.query, name_keys):
                request = _build_request(writing, collection.profile, curated.query)
                before.append((collection, curated, request))
    yield
    for collection, curated, old_request in before:
        if _build_request(writing, collection.profile, curated.query) != old_request:
            _fill_set(writing, collection, curated)


def _has_any_name(query: SavedQuery | None, name_keys: Set[str]) -> bool:
    if query is None:
        return False
    texts = (query.text, *query.by_field.values())
    return any(_name_keys_in_text(text) & name_keys for text in texts)


@lru_cache(maxsize=10_000)
def _name_keys_in_text(text: str) -> frozenset[str]:
    """Kept, since every edit of an entry asks this of every set."""
    return frozenset(name_keys_in(parse_query(text, _UNLIMITED, fields={})))


def refill_curated_sets(writing: WriteTransaction, collection: Collection) -> None:
    for curated in list_curated_sets(writing, collection):
        _fill_set(writing, collection, curated)


def _fill_set(
    writing: WriteTransaction, collection: Collection, curated: CuratedSet, *, is_withdrawn: bool = False
) -> None:
    """The set is listed or unlisted at once. In a large collection its members follow as a bulk change."""
    name = _set_name(collection, curated)
    if not is_withdrawn and _may_list_sets(collection):
        list_set(writing, name, curated.title, _description_xml(curated))
    elif is_defined(writing, name):
        unlist_set(writing, name)
    else:
        return
    if bulk_queue.is_large_collection(writing, collection.id):
        bulk_queue.queue_change(writing, collection.name, FILL_SET, json.dumps({"set_name": curated.name}))
        return
    last_id: int | None = 0
    while last_id is not None:
        last_id = fill_next_members(writing, collection, curated.name, last_id, BATCH_SIZE)


def _may_list_sets(collection: Collection) -> bool:
    """As with the collection's own set, nothing is listed before its first publication."""
    return collection.has_published and not collection.is_restricted


def fill_next_members(
    writing: WriteTransaction, collection: Collection, set_name: str, last_id: int, limit: int
) -> int | None:
    """Has the next publications join or leave the set as it is now defined. Gives the last of them, if there was one.

    A tombstone stays in its set for as long as that is listed.
    """
    name = _set_name(collection, CuratedSet(set_name))
    curated = None
    if _may_list_sets(collection):
        curated = {curated.name: curated for curated in list_curated_sets(writing, collection)}.get(set_name)
    query = select(publications).where(publications.c.collection_id == collection.id, publications.c.id > last_id)
    if curated is None:
        query = query.where(is_member_of(name))
    elif curated.query is None:
        query = query.where(is_member_of(name) | publications.c.key.in_(curated.keys))
    rows = writing.execute(query.order_by("id").limit(limit)).all()
    if not rows:
        return None

    ids = {row.key: row.id for row in rows}
    belongs = dict.fromkeys(ids.values(), False)
    if curated is not None:
        is_member = _membership_test(writing, collection, curated)
        belongs = {}
        for key, tree in approved_trees(writing, collection, rows).items():
            belongs[ids[key]] = is_member(public_view(collection.name, key, tree, collection.profile))
    update_members(writing, name, belongs)
    return int(rows[-1].id)


def _membership_test(
    reading: ReadTransaction, collection: Collection, curated: CuratedSet
) -> Callable[[PublicView], bool]:
    query = curated.query
    request = _build_request(reading, collection.profile, query)
    if query is None or request is None:
        keys = set(curated.keys)
        return lambda view: view.key in keys

    matcher = RequestMatcher(request)

    def flags_of(field: Field) -> list[Flag]:
        """Only what the query can match is put into the document."""
        if field.path in query.by_field:
            return ["advanced", *field.public_flags]
        if "keyword" in field.public_flags:
            return ["keyword"]
        return []

    def matches_query(view: PublicView) -> bool:
        document = collection_document(0, collection, "", view.tree, flags_of)
        return matcher.matches(document)

    return matches_query


def _build_request(reading: ReadTransaction, profile: Profile, query: SavedQuery | None) -> SearchRequest | None:
    """None also where a field of the query has since been removed or closed, which empties the set."""
    if query is None:
        return None
    by_field = {}
    for path, text in query.by_field.items():
        field = profile.root.below(path)
        if field is None or not is_queryable_field(field):
            return None
        by_field[field] = text
    return standing_request(reading, profile, CollectionSearch(query.text, by_field), _UNLIMITED)


def _description_xml(curated: CuratedSet) -> bytes | None:
    if not curated.description:
        return None
    root = new_root(OAI_DC, "dc", oai_dc=OAI_DC.namespace, dc=DC_ELEMENTS)
    builder = XmlBuilder(DC_ELEMENTS)
    builder.add(root, "title", curated.title)
    builder.add(root, "description", curated.description)
    return etree.tostring(root, encoding="UTF-8")
