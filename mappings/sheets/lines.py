"""A sheet's cells as they lie, before the header is known."""

import re
from typing import NamedTuple

_FIGURE = re.compile(r"^[-+]?[\d.,]+$|\d{3}")


class Line(NamedTuple):
    """A row that is not blank, with its cells from column A on."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        if column < len(self.cells):
            return self.cells[column]
        return ""

    @property
    def filled_count(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def has_figures(self) -> bool:
        """Numbers, dates and accession numbers, but not the digit of 尺寸[2] or sk1."""
        return any(_FIGURE.search(cell) for cell in self.cells)


class MergedRange(NamedTuple):
    """Rows count from 1, as they are shown, and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def is_wide(self) -> bool:
        return self.right > self.left
