"""Where several rows and several stored records share an id, finds which row is which record."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence, Set
from itertools import product
from typing import NamedTuple

from mappings.schema.tree import Tree, dumps
from store.collections.records import Record

_MAX_COMPARISONS = 250_000


class FieldAgreement(NamedTuple):
    """In how many fields a row and a record have the same value, and in how many they have different ones."""

    same: int
    different: int


def select_fields(tree: Tree, fields: Set[str]) -> Tree:
    return {name: entries for name, entries in tree.items() if name in fields}


def compare_fields(row: Tree, stored: Tree, compared_fields: Set[str]) -> FieldAgreement:
    in_both = [name for name in row if name in stored and name in compared_fields]
    same = [name for name in in_both if row[name] == stored[name]]
    return FieldAgreement(same=len(same), different=len(in_both) - len(same))


def match_rows(
    rows: Sequence[Tree], stored: Sequence[Record], compared_fields: Set[str], *, only_equal: bool
) -> dict[int, Record]:
    """The record of each row that has one, by the row's index. In doubt a row is new, so that nothing is overwritten.

    `compared_fields` are those, other than the id, that both the file and the earlier imports have.
    """
    if not stored:
        return {}
    if len(rows) == 1 and len(stored) == 1 and not only_equal:
        return {0: stored[0]}
    matcher = _RowMatcher(rows, stored, compared_fields)
    matcher.match_equal(dumps)
    if not only_equal:
        matcher.match_equal(lambda tree: dumps(select_fields(tree, compared_fields)))
        matcher.match_by_unique_values()
        matcher.match_by_likeness()
    return matcher.matches


class _RowMatcher:
    """Each step works on the rows and records that the steps before it left free."""

    def __init__(self, rows: Sequence[Tree], stored: Sequence[Record], compared_fields: Set[str]) -> None:
        self._stored = stored
        self._compared_fields = compared_fields
        self._free_rows = dict(enumerate(rows))
        self._free_records = {record.id: record for record in stored}
        self._surplus_rows = len(rows) - len(stored)
        self.matches: dict[int, Record] = {}

    def match_equal(self, content_of: Callable[[Tree], str]) -> None:
        by_content = defaultdict(list)
        # Reversed, so that pop() gives the earliest record.
        for record in reversed(self._free_records.values()):
            by_content[content_of(record.tree)].append(record)
        for index, row in list(self._free_rows.items()):
            records = by_content.get(content_of(row))
            if records:
                self._match(index, records.pop())

    def match_by_unique_values(self) -> None:
        """A value that just one of the records has is a vote for that record."""
        holders = defaultdict(list)
        for record in self._stored:
            for value in self._compared_values(record.tree):
                holders[value].append(record.id)

        candidates = []
        for index, row in self._free_rows.items():
            unique_values = [value for value in self._compared_values(row) if len(holders[value]) == 1]
            votes = Counter(holders[value][0] for value in unique_values)
            most_votes = max(votes.values(), default=0)
            for record_id, count in votes.items():
                if count == most_votes:
                    # Negative, so that the most votes sort first.
                    candidates.append((-count, index, record_id))

        for _, index, record_id in sorted(candidates):
            if index not in self._free_rows or record_id not in self._free_records:
                continue
            record = self._free_records[record_id]
            if self._is_plausible(index, record):
                self._match(index, record)

    def match_by_likeness(self) -> None:
        """Only where the file seems to hold the whole group again."""
        is_whole_group = self._surplus_rows >= 0 and bool(self.matches)
        if not is_whole_group and self._surplus_rows != 0:
            return
        if len(self._free_rows) * len(self._free_records) > _MAX_COMPARISONS:
            pairs = list(zip(self._free_rows, self._free_records.values(), strict=False))
        else:
            pairs = list(product(self._free_rows, self._free_records.values()))
        scored = [(self._compare(index, record).same, index, record) for index, record in pairs]
        scored.sort(key=lambda candidate: candidate[0], reverse=True)
        for same, index, record in scored:
            both_free = index in self._free_rows and record.id in self._free_records
            if both_free and (same > 0 or is_whole_group):
                self._match(index, record)

    def _is_plausible(self, index: int, record: Record) -> bool:
        if self._surplus_rows >= 0:
            return True
        agreement = self._compare(index, record)
        return agreement.same >= agreement.different

    def _compare(self, index: int, record: Record) -> FieldAgreement:
        return compare_fields(self._free_rows[index], record.tree, self._compared_fields)

    def _compared_values(self, tree: Tree) -> list[tuple[str, ...]]:
        return [(name, *entries) for name, entries in select_fields(tree, self._compared_fields).items()]

    def _match(self, index: int, record: Record) -> None:
        self.matches[index] = record
        del self._free_rows[index]
        del self._free_records[record.id]
