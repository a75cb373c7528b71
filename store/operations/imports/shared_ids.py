"""Where several rows and several stored records share an id, finds which row is which record."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence, Set

from mappings.schema.tree import Tree, dumps
from store.collections.records import Record

_MAX_COMPARISONS = 250_000


def part_of(tree: Tree, fields: Set[str]) -> Tree:
    return {name: entries for name, entries in tree.items() if name in fields}


def pair(rows: Sequence[Tree], stored: Sequence[Record], compared: Set[str], *, only_equal: bool) -> dict[int, Record]:
    """The record of each row that has one, by the row's place. In doubt a row is new, so that nothing is overwritten.

    `compared` are the fields, other than the id, that both the file and the earlier imports have.
    """
    if not stored:
        return {}
    if len(rows) == len(stored) == 1 and not only_equal:
        return {0: stored[0]}
    pairing = _Pairing(rows, stored, compared)
    pairing.pair_equal(dumps)
    if not only_equal:
        pairing.pair_equal(lambda tree: dumps(part_of(tree, compared)))
        pairing.pair_by_telling_values()
        pairing.pair_the_rest()
    return pairing.paired


def agreement(row: Tree, stored: Tree, compared: Set[str]) -> tuple[int, int]:
    """In how many fields the two have the same value, and in how many they have different ones."""
    same = [row[name] == stored[name] for name in row if name in stored and name in compared]
    return sum(same), len(same) - sum(same)


class _Pairing:
    def __init__(self, rows: Sequence[Tree], stored: Sequence[Record], compared: Set[str]) -> None:
        self._rows, self._stored, self._compared = dict(enumerate(rows)), stored, compared
        self._free = {record.id: record for record in stored}
        self._spare = len(rows) - len(stored)
        self.paired: dict[int, Record] = {}

    def pair_equal(self, content: Callable[[Tree], str]) -> None:
        by_content = defaultdict(list)
        for record in reversed(self._free.values()):
            by_content[content(record.tree)].append(record)
        for at, row in list(self._rows.items()):
            if records := by_content.get(content(row)):
                self._join(at, records.pop())

    def pair_by_telling_values(self) -> None:
        """A value that just one of the records has points to that record."""
        holders = defaultdict(list)
        for record in self._stored:
            for value in self._values(record.tree):
                holders[value].append(record.id)
        claims = []
        for at, row in self._rows.items():
            votes = Counter(holders[value][0] for value in self._values(row) if len(holders[value]) == 1)
            claims += [(-count, at, id) for id, count in votes.items() if count == max(votes.values())]
        for _, at, id in sorted(claims):
            if at in self._rows and id in self._free and self._may_be(at, self._free[id]):
                self._join(at, self._free[id])

    def pair_the_rest(self) -> None:
        """Only where the file seems to hold the whole group again."""
        is_whole = self._spare >= 0 and bool(self.paired)
        if not is_whole and self._spare:
            return
        if len(self._rows) * len(self._free) > _MAX_COMPARISONS:
            couples = list(zip(self._rows, self._free.values(), strict=False))
        else:
            couples = [(at, record) for at in self._rows for record in self._free.values()]
        scored = [(self._agreement(at, record)[0], at, record) for at, record in couples]
        for same, at, record in sorted(scored, key=lambda each: -each[0]):
            if at in self._rows and record.id in self._free and (same or is_whole):
                self._join(at, record)

    def _may_be(self, at: int, record: Record) -> bool:
        same, different = self._agreement(at, record)
        return self._spare >= 0 or same >= different

    def _agreement(self, at: int, record: Record) -> tuple[int, int]:
        return agreement(self._rows[at], record.tree, self._compared)

    def _values(self, tree: Tree) -> list[tuple[str, ...]]:
        return [(name, *entries) for name, entries in part_of(tree, self._compared).items()]

    def _join(self, at: int, record: Record) -> None:
        self.paired[at] = record
        del self._rows[at], self._free[record.id]
