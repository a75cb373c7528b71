"""A file as collection staff save it, turned into headings and rows of text."""

from mappings.sheets.errors import SheetError
from mappings.sheets.reader import read_workbook
from mappings.sheets.table import Row, SheetLimits, Table, Workbook

__all__ = ["Row", "SheetError", "SheetLimits", "Table", "Workbook", "read_workbook"]
