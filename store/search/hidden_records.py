"""The documents that a search must pass over, because the index may still have what their holder has taken back."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import select

from store.collections.collections import Collection
from store.database import ReadTransaction
from store.database.tables import publications
from store.index.engine import Hidden, SearchResponse
from store.search.facets import facet_key
from store.union.backlog import Backlog, stale_in_index, with_current_sets
from store.union.sources import all_sources, removed_source_names

# To name more documents than this would slow every search, so their whole collection is passed over instead.
MAX_NAMED = 2000


def hidden_in_union(reading: ReadTransaction, backlogs: Sequence[Backlog]) -> Hidden:
    numbers: list[int] = []
    sources = list(removed_source_names(reading))
    for backlog in backlogs:
        stale = stale_in_index(reading, backlog, MAX_NAMED)
        if stale is None:
            sources.append(backlog.source.name)
        else:
            numbers += stale
    return Hidden(tuple(numbers), tuple(sources))


def hidden_in_collection(reading: ReadTransaction, collection: Collection, indexed_change: int) -> Hidden | None:
    """For the index of its public pages. None where they are too many to name."""
    # Adding zero to a column keeps the database from using that column's index.
    taken_back = select(publications.c.id).where(
        publications.c.taken_back_id > indexed_change,
        publications.c.change_id + 0 > indexed_change,
        publications.c.collection_id + 0 == collection.id,
    )
    numbers = reading.execute(taken_back.limit(MAX_NAMED + 1)).scalars().all()
    if len(numbers) > MAX_NAMED:
        return None
    return Hidden(tuple(numbers))


def without_old_set_names(
    reading: ReadTransaction, backlogs: Sequence[Backlog], response: SearchResponse
) -> SearchResponse:
    """A document has the names of its sets, and one may be the title of an aggregate that has been withdrawn."""
    if "collection" not in response.facets:
        return response
    names = {source.id: source.info.set_names for source in all_sources(reading)}
    for backlog in backlogs:
        names[backlog.source.id] = with_current_sets(reading, backlog).info.set_names
    keys: set[str] = set()
    for set_names in names.values():
        keys.update(facet_key("collection", name) for name in set_names.values())
    buckets = [bucket for bucket in response.facets["collection"] if bucket.key in keys]
    return replace(response, facets={**response.facets, "collection": buckets})
