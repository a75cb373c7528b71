"""A text file whose encoding has been chosen."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from mappings.messages import Message
from mappings.sheets.charsets import UNREADABLE, Encoding
from mappings.sheets.errors import SheetError, SheetLocation
from mappings.sheets.table import SheetLimits


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: Encoding
    limits: SheetLimits

    @property
    def location(self) -> SheetLocation:
        return SheetLocation(self.path.name)

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        """Every kind of line end is read as a line feed."""
        try:
            with self.path.open(encoding=self.encoding.codec, errors=self.encoding.errors) as file:
                yield file
        except OSError as error:
            message = Message(
                "sheet.read_failed",
                "the file cannot be read (%(cause)s). Check it and try again.",
                cause=error.strerror,
            )
            raise self.location.error(message) from None

    def read_start(self) -> str:
        with self.open() as file:
            return file.read(4096).lstrip("\ufeff")

    def decoding_error(self, text: str, row: int) -> SheetError:
        """For text with UNREADABLE in it."""
        readable = text[: text.index(UNREADABLE)]
        preceding = re.sub(r"[\0-\x1f]", " ", readable[-20:]).strip()
        if preceding:
            message = Message(
                "sheet.bad_bytes",
                'the bytes after "%(text)s" are not %(encoding)s: the text is damaged, or in another encoding. '
                'Type it again and save the file as "CSV UTF-8", or name the whole file\'s encoding with --encoding.',
                text=preceding,
                encoding=self.encoding.label,
            )
        else:
            message = Message(
                "sheet.bad_first_bytes",
                "the bytes at the start of the row are not %(encoding)s: the text is damaged, or in another encoding. "
                'Type it again and save the file as "CSV UTF-8", or name the whole file\'s encoding with --encoding.',
                encoding=self.encoding.label,
            )
        return self.location.error(message, row)
