"""The documents that a search must pass over, because the index may still have what their holder has taken back."""

from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import Table, select

from store.collections.collections import Collection
from store.database import ReadTransaction
from store.index.engine import Hidden, SearchResponse
from store.search.facets import facet_key
from store.union.backlog import Backlog, stale_in_index, with_current_sets
from store.union.sources import all_sources, removed_source_names

# To name more documents than this would slow every search, so their whole collection is passed over instead.
MAX_NAMED = 2000


class HiddenInUnion:
    """One page can make a dozen searches, so each collection's answer is kept until it or its baseline changes."""

    def __init__(self) -> None:
        self._latest: dict[int, tuple[Backlog, list[int] | None]] = {}

    def find(self, reading: ReadTransaction, backlogs: Sequence[Backlog]) -> Hidden:
        """Of a collection that is behind, a search has what its baseline had, less what was taken back since."""
        numbers: list[int] = []
        above = dict.fromkeys(removed_source_names(reading), 0)
        for backlog in backlogs:
            stale = self._stale_numbers(reading, backlog)
            if stale is None:
                above[backlog.source.name] = 0
            else:
                numbers += stale
                above[backlog.source.name] = backlog.baseline.last_number
        return Hidden(tuple(numbers), above)

    def _stale_numbers(self, reading: ReadTransaction, backlog: Backlog) -> list[int] | None:
        known, numbers = self._latest.get(backlog.collection_id, (None, None))
        if known != backlog:
            numbers = stale_in_index(reading, backlog, MAX_NAMED)
            self._latest[backlog.collection_id] = (backlog, numbers)
        return numbers


def hidden_in_collection(
    reading: ReadTransaction, table: Table, collection: Collection, indexed_change: int
) -> Hidden | None:
    """All that has changed since it was indexed. None where that would leave nothing to search."""
    # Adding zero to a column keeps the database from using that column's index.
    changed = select(table.c.id).where(table.c.change_id > indexed_change, table.c.collection_id + 0 == collection.id)
    numbers = reading.execute(changed.limit(MAX_NAMED + 1)).scalars().all()
    if len(numbers) <= MAX_NAMED:
        return Hidden(tuple(numbers))
    # After an import, most of them lie beyond the last that has not changed.
    unchanged = select(table.c.id).where(table.c.change_id + 0 <= indexed_change).filter_by(collection_id=collection.id)
    last_unchanged = reading.number(unchanged.order_by(table.c.id.desc()).limit(1))
    numbers = reading.execute(changed.where(table.c.id + 0 < last_unchanged).limit(MAX_NAMED + 1)).scalars().all()
    if not last_unchanged or len(numbers) > MAX_NAMED:
        return None
    return Hidden(tuple(numbers), {collection.name: last_unchanged})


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
