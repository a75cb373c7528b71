"""Puts a row's cells into a record. A cell replaces the value in its place; what has no column is left alone."""

import copy
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from mappings.profiles.profile import Profile
from mappings.records.columns import Column
from mappings.schema.fields import Field
from mappings.schema.tree import Tree, prune_tree

SEPARATORS = re.compile(r"[;；|｜\n]")
_CODE_SEPARATORS = re.compile(r"[;；|｜\n、,，]")
_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")

Cell = tuple[Column, str]


class RowParser:
    """The columns of one table, with what is worked out once for all of its rows."""

    def __init__(self, profile: Profile, columns: Sequence[Column]) -> None:
        self.columns = columns
        self._profile = profile
        self._list_columns = _find_list_columns(columns)
        self._unnumbered_groups = _find_unnumbered_groups(columns)

    def parse(self, texts: Sequence[str], stored: Tree | None = None) -> Tree:
        tree: Tree = {}
        if stored:
            tree = copy.deepcopy(stored)
        cells = dict(zip(self.columns, texts, strict=True))
        for column, text in self._split_repeats(cells):
            # An empty cell matters only where it may empty a stored value.
            if text or stored:
                self._put(tree, column, text)
        return prune_tree(_flatten(tree))

    def _put(self, tree: Tree, column: Column, text: str) -> None:
        node = tree
        for group, repeat in zip(column.field.lineage[:-1], column.place, strict=False):
            repeats = node.setdefault(group.id, [])
            while len(repeats) <= repeat:
                repeats.append({})
            node = repeats[repeat]
        values = self._split_cell(column, text)
        if column in self._list_columns:
            node[column.field.id] = values
            return
        entries = node.setdefault(column.field.id, [])
        while len(entries) <= column.place[-1]:
            entries.append("")
        # A list within the list, until `_flatten`.
        entries[column.place[-1]] = values

    def _split_cell(self, column: Column, text: str) -> list[str]:
        field = column.field
        if not field.spec.repeatable or not field.type.splits_cells:
            return [text]
        if self._is_code(field, text):
            return [text]
        if codes := self._split_codes(field, text):
            return codes
        # A numbered column holds one value, which is how an export keeps a value with a semicolon in it whole.
        if column.numbers[-1]:
            return [text]
        return _split(SEPARATORS, text)

    def _is_code(self, field: Field, text: str) -> bool:
        codes = self._profile.code_lists.get(field)
        return codes is not None and codes.look_up(text) is not None

    def _split_codes(self, field: Field, text: str) -> list[str]:
        """The codes that the cell lists, if it lists several and nothing else."""
        if field not in self._profile.code_lists:
            return []
        pieces = _split(_CODE_SEPARATORS, text)
        if len(pieces) > 1 and all(self._is_code(field, piece) for piece in pieces):
            return pieces
        return []

    def _split_repeats(self, cells: dict[Column, str]) -> list[Cell]:
        """尺寸-類型 高；寬 beside 尺寸-數值 30；20 is two repeats of the group."""
        split_cells: list[Cell] = []
        for columns in self._unnumbered_groups:
            pieces = {column: _split(SEPARATORS, cells[column]) for column in columns if cells[column]}
            count = max(map(len, pieces.values()), default=0)
            if count < 2 or not self._are_parallel_lists(pieces, count):
                continue
            for column, texts in pieces.items():
                del cells[column]
                # A single value, such as the unit, goes into every repeat.
                if len(texts) == 1:
                    texts = texts * count
                for repeat, text in enumerate(texts):
                    split_cells.append((_column_in_repeat(column, repeat), text))
        return [*cells.items(), *split_cells]

    def _are_parallel_lists(self, pieces: Mapping[Column, list[str]], count: int) -> bool:
        lists = {column.field: texts for column, texts in pieces.items() if len(texts) > 1}
        for field, texts in lists.items():
            if len(texts) != count or field.spec.repeatable:
                return False
        # Prose has semicolons too, so one of the cells must be a list beyond doubt.
        return any(self._are_numbers_or_codes(field, texts) for field, texts in lists.items())

    def _are_numbers_or_codes(self, field: Field, texts: list[str]) -> bool:
        return all(_NUMBER.fullmatch(text) or self._is_code(field, text) for text in texts)


def _find_list_columns(columns: Sequence[Column]) -> set[Column]:
    """A field's only column, if it has no number, stands for all of the field's values."""
    column_counts = Counter((column.field, column.place[:-1]) for column in columns)
    list_columns = set()
    for column in columns:
        is_only_column = column_counts[column.field, column.place[:-1]] == 1
        is_numbered = column.numbers[-1] is not None and column.field.spec.repeatable
        if is_only_column and not is_numbered:
            list_columns.add(column)
    return list_columns


def _find_unnumbered_groups(columns: Sequence[Column]) -> list[list[Column]]:
    """The columns of each repeatable group whose headings number no repeat."""
    columns_by_group: dict[Field, list[Column]] = defaultdict(list)
    numbered_groups = set()
    for column in columns:
        group = column.field.parent
        if group and group.spec.repeatable:
            columns_by_group[group].append(column)
            if any(column.numbers):
                numbered_groups.add(group)
    return [members for group, members in columns_by_group.items() if group not in numbered_groups]


def _column_in_repeat(column: Column, repeat: int) -> Column:
    above_group = column.numbers[:-2]
    return Column(column.field, (*above_group, repeat + 1, None))


def _split(separators: re.Pattern[str], text: str) -> list[str]:
    pieces = [piece.strip() for piece in separators.split(text)]
    return [piece for piece in pieces if piece]


def _flatten(tree: Tree) -> Tree:
    """Several values from one cell take their places in the list only now, so that the numbering held till here."""
    result: Tree = {}
    for field_id, entries in tree.items():
        flat: list[Any] = []
        for entry in entries:
            if isinstance(entry, list):
                flat.extend(entry)
            elif isinstance(entry, dict):
                flat.append(_flatten(entry))
            else:
                flat.append(entry)
        result[field_id] = flat
    return result
