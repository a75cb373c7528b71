"""Collects what a reader finds, and settles the dates and links in the same way for every format."""

import re
from typing import Any

from mappings.dates import Years, read_years
from mappings.links import LinkKind, link_kind
from mappings.markup import web_link
from mappings.union_record import UnionRecord

_PLAIN_YEAR = re.compile(r"-?\d{1,7}")
_TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\dT\d\d:")
_LINK_PLACES = {
    LinkKind.PAGE: "pages",
    LinkKind.IMAGE: "images",
    LinkKind.THUMBNAIL: "thumbnails",
    LinkKind.FILE: "files",
}
_NOT_KEPT = ("pages", "thumbnails", "files", "earliest", "latest")


class Draft:
    """Takes values under the names of `UnionRecord`'s lists, and under pages, thumbnails, earliest and latest."""

    def __init__(self) -> None:
        self._found: dict[str, dict[str, None]] = {}

    def add(self, name: str, text: str | None) -> None:
        if text:
            self._found.setdefault(name, {})[text] = None

    def get(self, name: str) -> list[str]:
        return list(self._found.get(name, ()))

    def add_link(self, name: str, text: str | None) -> None:
        self.add(name, web_link(text or ""))

    def add_identifier(self, text: str) -> None:
        """An identifier may be a number, or the address of a page, a picture, a file or a licence."""
        kind = link_kind(text)
        if kind is None:
            self.add("identifiers", text)
        else:
            self.add_link(_LINK_PLACES.get(kind, "rights"), text)

    def finish(self) -> UnionRecord:
        lists: dict[str, Any] = {name: tuple(texts) for name, texts in self._found.items() if name not in _NOT_KEPT}
        # DSpace lists the moments when it took a record in before the date of the work.
        lists["dates"] = tuple(sorted(self.get("dates"), key=lambda text: bool(_TIMESTAMP.match(text))))
        years = self._years(lists["dates"])
        return UnionRecord(
            **lists,
            year_from=years.first if years else None,
            year_to=years.last if years else None,
            url=next(iter(self.get("pages") or self.get("files")), None),
            thumbnail=next(iter(self.get("thumbnails") or self.get("images")), None),
        )

    def _years(self, dates: tuple[str, ...]) -> Years | None:
        starts = [years.first for text in self.get("earliest") if (years := _indexed_years(text))]
        ends = [years.last for text in self.get("latest") if (years := _indexed_years(text))]
        if (starts or ends) and min(starts or ends) <= max(ends or starts):
            return Years(min(starts or ends), max(ends or starts))
        return next(filter(None, map(read_years, dates or self.get("periods"))), None)


def _indexed_years(text: str) -> Years | None:
    if _PLAIN_YEAR.fullmatch(text):
        return Years(int(text), int(text)) if int(text) and int(text) < 9999 else None
    return read_years(text)
