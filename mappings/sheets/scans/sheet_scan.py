"""What the scan of one sheet finds, in any kind of workbook."""

from dataclasses import dataclass, field

from mappings.sheets.lines import MergedRange

# A row, counted from 1, and a column, counted from 0.
CellPosition = tuple[int, int]


@dataclass
class SheetScan:
    filled_count: int = 0
    lowest: CellPosition = (0, 0)
    rightmost: CellPosition = (0, 0)
    # The text of numbers whose format changes their meaning.
    formatted: dict[CellPosition, str] = field(default_factory=dict)
    errors: dict[CellPosition, str] = field(default_factory=dict)
    # What negative numbers would be as dates. calamine gives such a date as a bare time of day.
    early_dates: dict[CellPosition, str] = field(default_factory=dict)
    uncalculated: list[CellPosition] = field(default_factory=list)
    merges: list[MergedRange] = field(default_factory=list)

    def count_cell(self, position: CellPosition) -> None:
        row, column = position
        self.filled_count += 1
        if row > self.lowest[0]:
            self.lowest = position
        if column > self.rightmost[1]:
            self.rightmost = position
