"""The sets that supervisors publish: records chosen one by one, or all that match a saved query."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from sys import maxsize

from lxml import etree
from sqlalchemy import select

from mappings.formats.xml_builder import Builder, new_root
from mappings.namespaces import DC_ELEMENTS, OAI_DC
from mappings.profiles.profile import Profile
from mappings.queries import QueryLimits
from mappings.records.public_view import PublicView, public_view
from mappings.schema.fields import Field
from mappings.schema.spec import Flag, Visibility
from store.collections.collections import Collection, all_collections
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import publications, selections
from store.errors import NotFound
from store.index.collection_documents import collection_document
from store.index.collection_queries import CollectionSearch, standing_request
from store.index.engine import Document, Phrase, SearchRequest
from store.names import SETS
from store.publications.sets import define_set, is_defined, remove_set, settle_members

# A saved query was held to the limits when it was saved, and must not stop a publication if they are lowered.
_UNLIMITED = QueryLimits(maxsize, maxsize)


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


def set_spec(collection: Collection, selection: CuratedSet) -> str:
    return f"{SETS}:{_set_name(collection, selection)}"


def _set_name(collection: Collection, selection: CuratedSet) -> str:
    # A selection's name has no dot, and an aggregate's set has a tilde, so no two sets share a name.
    return f"{collection.name}.{selection.name}"


def can_decide(field: Field) -> bool:
    """Membership is public, so it may depend only on what the public can see or search."""
    return field.spec.visibility is not Visibility.STAFF and bool(field.public_flags) and not field.children


def curated_sets_of(reading: ReadTransaction, collection: Collection) -> list[CuratedSet]:
    found = []
    for row in reading.execute(select(selections).filter_by(collection_id=collection.id).order_by("name")):
        stored = json.loads(row.definition)
        query = SavedQuery(**stored["query"]) if stored["query"] else None
        found.append(CuratedSet(row.name, row.title, stored["description"], tuple(stored["keys"]), query))
    return found


def get_curated_set(reading: ReadTransaction, collection: Collection, name: str) -> CuratedSet:
    for each in curated_sets_of(reading, collection):
        if each.name == name:
            return each
    raise NotFound(f'{collection.name} has no set "{name}". It may have been withdrawn.')


def store_curated_set(writing: WriteTransaction, collection: Collection, selection: CuratedSet) -> None:
    writing.execute(selections.delete().filter_by(collection_id=collection.id, name=selection.name))
    query = selection.query and {"text": selection.query.text, "by_field": dict(selection.query.by_field)}
    definition = {"description": selection.description, "keys": selection.keys, "query": query}
    row = {"collection_id": collection.id, "name": selection.name, "title": selection.title}
    writing.insert(selections, [row | {"definition": json.dumps(definition, ensure_ascii=False)}])
    _fill(writing, collection, selection)


def withdraw_curated_set(writing: WriteTransaction, collection: Collection, selection: CuratedSet) -> None:
    writing.execute(selections.delete().filter_by(collection_id=collection.id, name=selection.name))
    remove_set(writing, _set_name(collection, selection))


def withdraw_curated_sets(writing: WriteTransaction, collection: Collection) -> None:
    for each in curated_sets_of(writing, collection):
        withdraw_curated_set(writing, collection, each)


def follow_publication(writing: WriteTransaction, collection: Collection, views: Mapping[int, PublicView]) -> None:
    """After these were published. While a collection is restricted, only the definitions of its sets are kept."""
    for selection in curated_sets_of(writing, collection):
        name = _set_name(collection, selection)
        if collection.is_restricted:
            remove_set(writing, name)
            continue
        if not is_defined(writing, name):
            define_set(writing, name, selection.title, (), _described(selection))
        holds = _test_of(writing, collection, selection)
        settle_members(writing, name, {id: holds(view) for id, view in views.items()})


@contextmanager
def following_names(writing: WriteTransaction) -> Iterator[None]:
    """Around a change to the authority files: fills again each set whose query then takes other variant names."""
    saved = [(owner, each) for owner in all_collections(writing) for each in curated_sets_of(writing, owner)]
    before = [_request(writing, owner.profile, each.query) for owner, each in saved]
    yield
    for (owner, each), request in zip(saved, before, strict=True):
        if _request(writing, owner.profile, each.query) != request:
            _fill(writing, owner, each)


def _fill(writing: WriteTransaction, collection: Collection, selection: CuratedSet) -> None:
    """As with the collection's own set, nothing is listed before its first publication."""
    if collection.has_published and not collection.is_restricted:
        holds = _test_of(writing, collection, selection)
        members = [id for id, view in _candidates(writing, collection, selection) if holds(view)]
        define_set(writing, _set_name(collection, selection), selection.title, members, _described(selection))


def _candidates(
    reading: ReadTransaction, collection: Collection, selection: CuratedSet
) -> Iterator[tuple[int, PublicView]]:
    live = select(publications).where(publications.c.fields.is_not(None)).execution_options(yield_per=1000)
    chosen = [publications.c.key.in_(some) for some in batched(selection.keys)]
    profile = collection.profile
    for condition in [publications.c.collection_id == collection.id] if selection.query else chosen:
        for row in reading.execute(live.where(condition)):
            if row.collection_id == collection.id:
                yield row.id, public_view(collection.name, row.key, json.loads(row.fields), profile)


def _test_of(reading: ReadTransaction, collection: Collection, selection: CuratedSet) -> Callable[[PublicView], bool]:
    keys, request = set(selection.keys), _request(reading, collection.profile, selection.query)
    if request is None:
        return lambda view: view.key in keys
    searched = selection.query.by_field if selection.query else {}

    def flags(field: Field) -> list[Flag]:
        return ["advanced", *field.public_flags] if field.path in searched else _keyword_flag(field)

    return lambda view: _matches(request, collection_document(0, collection, "", view.tree, flags))


def _keyword_flag(field: Field) -> list[Flag]:
    return ["keyword"] if "keyword" in field.public_flags else []


def _request(reading: ReadTransaction, profile: Profile, query: SavedQuery | None) -> SearchRequest | None:
    """None also where a field of the query has since been removed or closed, which empties the set."""
    if query is None:
        return None
    fields = {profile.root.below(path): text for path, text in query.by_field.items()}
    usable = {field: text for field, text in fields.items() if field and can_decide(field)}
    if len(usable) < len(query.by_field):
        return None
    return standing_request(reading, profile, CollectionSearch(query.text, usable), _UNLIMITED)


def _matches(request: SearchRequest, document: Document) -> bool:
    """What an engine would answer, without waiting for its index."""

    def has(phrase: Phrase) -> bool:
        return f" {' '.join(phrase.tokens)} " in f" {' '.join(document.texts[phrase.field].split())} "

    return all(any(map(has, group)) for group in request.groups) and not any(map(has, request.excluded))


def _described(selection: CuratedSet) -> bytes | None:
    if not selection.description:
        return None
    root, elements = new_root(OAI_DC, "dc", oai_dc=OAI_DC.namespace, dc=DC_ELEMENTS), Builder(DC_ELEMENTS)
    elements.add(root, "title", selection.title)
    elements.add(root, "description", selection.description)
    return etree.tostring(root, encoding="UTF-8")
