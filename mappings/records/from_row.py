"""Puts a row's cells into a record. A cell replaces the value in its place; what has no column is left alone."""

import copy
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from mappings.profiles.profile import Profile
from mappings.records.columns import Column
from mappings.schema.fields import Field
from mappings.schema.tree import Tree, pruned

SEPARATORS = re.compile(r"[;；|｜\n]")
_CODE_SEPARATORS = re.compile(r"[;；|｜\n、,，]")
_A_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?")

Cell = tuple[Column, str]


class RowShape:
    """The columns of one table, with what is worked out once for all of its rows."""

    def __init__(self, profile: Profile, columns: Sequence[Column]) -> None:
        self.columns = columns
        self._profile = profile
        lists = Counter((column.field, column.place[:-1]) for column in columns)
        # A field's only column, if it has no number, stands for all of the field's values.
        alone = (each for each in columns if lists[each.field, each.place[:-1]] == 1)
        self._whole_lists = {each for each in alone if not (each.numbers[-1] and each.field.spec.repeatable)}
        self._spreadable = _columns_of_unnumbered_groups(columns)

    def entered(self, texts: Sequence[str], stored: Tree | None = None) -> Tree:
        tree: Tree = copy.deepcopy(stored) if stored else {}
        for column, text in self._spread(dict(zip(self.columns, texts, strict=True))):
            if text or stored:
                self._put(tree, column, text)
        return pruned(_flattened(tree))

    def _put(self, tree: Tree, column: Column, text: str) -> None:
        node = tree
        for group, repeat in zip(column.field.lineage[:-1], column.place, strict=False):
            repeats = node.setdefault(group.id, [])
            repeats += [{} for _ in range(repeat + 1 - len(repeats))]
            node = repeats[repeat]
        if column in self._whole_lists:
            node[column.field.id] = self._values(column, text)
        else:
            entries = node.setdefault(column.field.id, [])
            entries += [""] * (column.place[-1] + 1 - len(entries))
            entries[column.place[-1]] = self._values(column, text)

    def _values(self, column: Column, text: str) -> list[str]:
        spec = column.field.spec
        if not spec.repeatable or spec.type in ("longtext", "url"):
            return [text]
        if codes := self._several_codes(column.field, text):
            return codes
        # A numbered column holds one value, which is how an export keeps a value with a semicolon in it whole.
        return [text] if column.numbers[-1] or self._is_code(column.field, text) else _split(SEPARATORS, text)

    def _is_code(self, field: Field, text: str) -> bool:
        return field in self._profile.code_lists and self._profile.code_lists[field].look_up(text) is not None

    def _several_codes(self, field: Field, text: str) -> list[str]:
        if field not in self._profile.code_lists or self._is_code(field, text):
            return []
        pieces = _split(_CODE_SEPARATORS, text)
        return pieces if len(pieces) > 1 and all(self._is_code(field, piece) for piece in pieces) else []

    def _spread(self, cells: dict[Column, str]) -> list[Cell]:
        """尺寸-類型 高；寬 beside 尺寸-數值 30；20 is two repeats of the group."""
        spread: list[Cell] = []
        for columns in self._spreadable:
            pieces = {column: _split(SEPARATORS, cells[column]) for column in columns if cells[column]}
            count = max(map(len, pieces.values()), default=0)
            if count > 1 and self._are_parallel(pieces, count):
                for column, texts in pieces.items():
                    del cells[column]
                    spread += [(_in_repeat(column, at), texts[at % len(texts)]) for at in range(count)]
        return [*cells.items(), *spread]

    def _are_parallel(self, pieces: Mapping[Column, list[str]], count: int) -> bool:
        several = {column.field: texts for column, texts in pieces.items() if len(texts) > 1}
        if any(len(texts) != count or field.spec.repeatable for field, texts in several.items()):
            return False
        # Prose has semicolons too, so one of the cells must be a list beyond doubt.
        return any(
            all(_A_NUMBER.fullmatch(text) or self._is_code(field, text) for text in texts)
            for field, texts in several.items()
        )


def _columns_of_unnumbered_groups(columns: Sequence[Column]) -> list[list[Column]]:
    by_group: dict[Field, list[Column]] = defaultdict(list)
    for column in columns:
        if column.field.parent and column.field.parent.spec.repeatable:
            by_group[column.field.parent].append(column)
    return [group for group in by_group.values() if not any(any(column.numbers) for column in group)]


def _in_repeat(column: Column, repeat: int) -> Column:
    return Column(column.field, (*column.numbers[:-2], repeat + 1, None))


def _split(separators: re.Pattern[str], text: str) -> list[str]:
    return [piece for each in separators.split(text) if (piece := each.strip())]


def _flattened(tree: Tree) -> Tree:
    """Several values from one cell take their places in the list only now, so that the numbering held till here."""
    return {
        name: [
            value
            for entry in entries
            for value in (
                entry if isinstance(entry, list) else [_flattened(entry) if isinstance(entry, dict) else entry]
            )
        ]
        for name, entries in tree.items()
    }
