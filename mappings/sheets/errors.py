"""How the reader's refusals and notes name their place, and the refusals that all kinds of file share."""

from dataclasses import dataclass

from mappings.messages import Message
from mappings.refusal import Refusal
from mappings.sheets.table import MAX_COLUMNS, MB, SheetLimits


class SheetError(Refusal):
    def __init__(self, message: Message, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


@dataclass(frozen=True)
class SheetLocation:
    """The file, or the sheet of it, that a message is about."""

    file: str
    sheet: str = ""

    def locate(self, message: Message, row: int | None = None) -> Message:
        """The message, led by its place."""
        return Message("sheet.located", "%(place)s: %(message)s", place=self._describe(row), message=message)

    def error(self, message: Message, row: int | None = None) -> SheetError:
        return SheetError(self.locate(message, row), row)

    def too_many_rows(self, limits: SheetLimits, row: int | None = None) -> SheetError:
        message = Message(
            "sheet.too_many_rows",
            "there are more than %(limit)s rows. Split the file and import each part, or raise max_import_rows.",
            limit=format(limits.rows, ","),
        )
        return self.error(message, row)

    def row_too_long(self, limits: SheetLimits, row: int) -> SheetError:
        message = Message(
            "sheet.row_too_long",
            "the row holds more than %(limit)s. Shorten its longest cell, or raise max_record_megabytes.",
            limit=format_size(limits.row_bytes),
        )
        return self.error(message, row)

    def too_many_columns(self, row: int) -> SheetError:
        message = Message(
            "sheet.too_many_columns",
            "there are more than %(limit)s columns. Give each record a row of its own.",
            limit=format(MAX_COLUMNS, ","),
        )
        return self.error(message, row)

    def _describe(self, row: int | None) -> str:
        place = self.file
        if self.sheet:
            place = Message("sheet.in_sheet", '%(file)s, sheet "%(sheet)s"', file=self.file, sheet=self.sheet)
        if row:
            place = Message("sheet.in_row", "%(place)s row %(row)s", place=place, row=row)
        return place


def format_size(size: int) -> str:
    if size >= MB:
        return f"{size / MB:,.0f} MB"
    return f"{size:,} bytes"
