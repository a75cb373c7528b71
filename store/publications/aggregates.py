"""A published aggregate is also a set, of the records that it lists and those that name it."""

from collections.abc import Sequence
from urllib.parse import quote

from sqlalchemy import select

from mappings.namespaces import OAI_DC
from store.collections.collections import Collection
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import links, publications, renderings, sets
from store.publications.links import LinkEnd, Links
from store.publications.sets import define_set, remove_set


def aggregates_around(reading: ReadTransaction, keys: Sequence[str]) -> set[str]:
    """The keys of the aggregates that these records name, or are listed by."""
    if reading.scalar(select(sets.c.spec).limit(1)) is None:
        return set()
    joined = links.join(publications)
    named = (
        select(links.c.target_key).select_from(joined).where(publications.c.key.in_(keys), links.c.role == "aggregate")
    )
    listing = (
        select(publications.c.key).select_from(joined).where(links.c.target_key.in_(keys), links.c.role == "member")
    )
    return set(reading.execute(named.union(listing)).scalars())


def refresh_sets(
    writing: WriteTransaction, collection: Collection, keys: Sequence[str], around_before: set[str]
) -> None:
    """After these records were published. A withdrawn member stays in its sets, as a tombstone."""
    touched = around_before | aggregates_around(writing, keys)
    if collection.profile.spec.aggregate and collection.is_restricted:
        remove_sets(writing, collection, set(keys))
    elif collection.profile.spec.aggregate:
        touched |= set(keys)
    elif not touched:
        return
    graph = Links(writing)
    aggregates = [end for end in graph.ends(touched) if end.collection.profile.spec.aggregate]
    for aggregate in aggregates:
        described = select(renderings.c.xml).filter_by(publication_id=aggregate.id, prefix=OAI_DC.prefix)
        name = _set_name(aggregate.collection, aggregate.key)
        define_set(writing, name, aggregate.title, _members(graph, aggregate), writing.scalar(described))


def remove_sets(writing: WriteTransaction, collection: Collection, keys: set[str]) -> None:
    for key in keys:
        remove_set(writing, _set_name(collection, key))


def _members(graph: Links, aggregate: LinkEnd) -> set[int]:
    listed = {link.target.id for link in graph.leaving(aggregate) if link.field.spec.link.role == "member"}
    return listed | {link.start.id for link in graph.arriving(aggregate) if link.field.spec.link.role == "aggregate"}


def _set_name(collection: Collection, key: str) -> str:
    # A setSpec has no percent sign, so ! stands for it.
    return f"{collection.name}~{quote(key, safe='').replace('%', '!')}"
