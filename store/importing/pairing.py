"""Where several rows and several stored records share an id, finds which row is which record."""

from collections.abc import Sequence

from mappings.records.tree import Tree, dumps
from store.collections.records import Record

_MOST_COMPARISONS = 250_000


def pair(rows: Sequence[Tree], stored: Sequence[Record], *, only_equal: bool) -> dict[int, Record]:
    """The record of each row that has one, by the row's place. Equal ones pair first, then the most alike."""
    if len(rows) == len(stored) == 1 and not only_equal:
        return {0: stored[0]}
    by_content = {dumps(record.tree): record for record in reversed(stored)}
    paired = (
        {at: record for at, tree in enumerate(rows) if (record := by_content.pop(dumps(tree), None))} if stored else {}
    )
    taken = {record.id for record in paired.values()}
    free_rows = [at for at in range(len(rows)) if at not in paired]
    free = [record for record in stored if record.id not in taken]
    if only_equal:
        return paired
    if len(free_rows) * len(free) > _MOST_COMPARISONS:
        return paired | dict(zip(free_rows, free, strict=False))
    for at, record in sorted(
        ((at, each) for at in free_rows for each in free), key=lambda p: -_likeness(rows[p[0]], p[1])
    ):
        if at not in paired and record.id not in taken:
            paired[at] = record
            taken.add(record.id)
    return paired


def _likeness(row: Tree, record: Record) -> int:
    return sum(record.tree.get(name) == entries for name, entries in row.items())
