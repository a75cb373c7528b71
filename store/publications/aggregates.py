"""A published aggregate is also a set, of the records that it lists and those that name it."""

from collections.abc import Sequence
from urllib.parse import quote

from sqlalchemy import select

from mappings.namespaces import OAI_DC
from store.collections.collections import Collection
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import links, publications, renderings, sets
from store.publications.links import LinkEnd, LinkGraph
from store.publications.sets import define_set, remove_set


def find_aggregate_keys(reading: ReadTransaction, keys: Sequence[str]) -> set[str]:
    """The keys of the aggregates that these records name, or are listed by."""
    has_any_set = reading.scalar(select(sets.c.spec).limit(1)) is not None
    if not has_any_set:
        return set()
    named_by_them = (
        select(links.c.target_key)
        .select_from(links.join(publications))
        .where(publications.c.key.in_(keys), links.c.role == "aggregate")
    )
    listing_them = (
        select(publications.c.key)
        .select_from(links.join(publications))
        .where(links.c.target_key.in_(keys), links.c.role == "member")
    )
    return set(reading.execute(named_by_them.union(listing_them)).scalars())


def refresh_aggregate_sets(
    writing: WriteTransaction, collection: Collection, keys: Sequence[str], around_before: set[str]
) -> None:
    """After these records were published. A withdrawn member stays in its sets, as a tombstone.

    `around_before` is what `find_aggregate_keys` gave for them beforehand.
    """
    affected_keys = around_before | find_aggregate_keys(writing, keys)
    if collection.profile.spec.aggregate:
        if collection.is_restricted:
            remove_aggregate_sets(writing, collection, set(keys))
        else:
            affected_keys.update(keys)
    if not affected_keys:
        return
    graph = LinkGraph(writing)
    for end in graph.find_ends(affected_keys):
        if end.collection.profile.spec.aggregate:
            _define_set_of(writing, graph, end)


def _define_set_of(writing: WriteTransaction, graph: LinkGraph, aggregate: LinkEnd) -> None:
    name = _set_name(aggregate.collection, aggregate.key)
    description = writing.scalar(select(renderings.c.xml).filter_by(publication_id=aggregate.id, prefix=OAI_DC.prefix))
    define_set(writing, name, aggregate.title, _member_ids(graph, aggregate), description)


def remove_aggregate_sets(writing: WriteTransaction, collection: Collection, keys: set[str]) -> None:
    for key in keys:
        remove_set(writing, _set_name(collection, key))


def _member_ids(graph: LinkGraph, aggregate: LinkEnd) -> set[int]:
    listed = {link.target.id for link in graph.outgoing(aggregate) if link.field.spec.link.role == "member"}
    naming_it = {link.start.id for link in graph.incoming(aggregate) if link.field.spec.link.role == "aggregate"}
    return listed | naming_it


def _set_name(collection: Collection, key: str) -> str:
    # A setSpec has no percent sign, so ! stands for it.
    escaped_key = quote(key, safe="").replace("%", "!")
    return f"{collection.name}~{escaped_key}"
