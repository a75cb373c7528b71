"""A text file whose encoding is settled."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from mappings.sheets.charsets import UNREADABLE, Encoding
from mappings.sheets.table import SheetError, SheetLimits, SheetLocation


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: Encoding
    limits: SheetLimits

    @property
    def place(self) -> SheetLocation:
        return SheetLocation(self.path.name)

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        """Every kind of line end is read as a line feed."""
        try:
            with self.path.open(encoding=self.encoding.codec, errors=self.encoding.errors) as file:
                yield file
        except OSError as error:
            raise self.place.refuse(f"the file cannot be read ({error.strerror}). Check it and try again.") from None

    def opening(self) -> str:
        with self.open() as file:
            return file.read(4096).lstrip("\ufeff")

    def unreadable(self, text: str, row: int) -> SheetError:
        before = re.sub(r"[\0-\x1f]", " ", text[: text.index(UNREADABLE)][-20:]).strip()
        where = f'after "{before}"' if before else "at the start of the row"
        return self.place.refuse(
            f"the bytes {where} are not {self.encoding.label}: the text is damaged, or in another encoding. "
            'Type it again and save the file as "CSV UTF-8", or name the whole file\'s encoding with --encoding.',
            row,
        )
