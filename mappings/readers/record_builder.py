"""Collects what a reader finds, and settles the dates and links in the same way for every format."""

import re
from collections.abc import Container, Iterable

from mappings.links import LinkKind, is_resolver, kind_of, page_rank, resolver_link, tidy_link
from mappings.markup import Element
from mappings.readers.elements import texts_under
from mappings.readers.work_dates import dates_of_the_work, first_years, indexed_years
from mappings.union_record import SEARCHABLE, UnionRecord

_LINK_PLACES = {
    LinkKind.PAGE: "pages",
    LinkKind.IMAGE: "images",
    LinkKind.THUMBNAIL: "thumbnails",
    LinkKind.FILE: "files",
    LinkKind.RIGHTS: "rights",
}
# A reader's second choices: where each goes if that list is empty, and where it goes otherwise.
_SECOND_CHOICES = {
    "other_titles": ("titles", "titles"),
    "spare_titles": ("titles", "index_terms"),
    "other_names": ("creators", "contributors"),
    "spare_creators": ("creators", "index_terms"),
    "spare_dates": ("dates", "index_terms"),
    "spare_measurements": ("measurements", "index_terms"),
    "spare_materials": ("materials", "index_terms"),
    "spare_rights": ("rights", "index_terms"),
    "spare_holders": ("holders", "index_terms"),
}
_KEPT = frozenset((*SEARCHABLE, "images"))
_KEEPS_ITS_LINES = ("descriptions", "inscriptions")
_INDENTED_LINE = re.compile(r"\n[ \t]{2,}|\n\t")
# CONTENTdm joins repeats with a semicolon, and SubjectsPlus doubles the scheme.
_BETWEEN_LINKS = re.compile(r"[;,]?\s(?=https?://)|^https?:(?=https?://)|;$")
_SMALL_LABEL = re.compile(r"thumb|preview|small|lido00451|縮圖")
_PAGE_LABEL = re.compile(r"html|web ?page")
_FILE_LABEL = re.compile(r"\b(tiff?|jp2|pdf|json|xml|audio|video|sound|3d|application|mp[34])\b|iiif")


class RecordBuilder:
    """Takes values under the names of `UnionRecord`'s lists, of the second choices above, and these:

    created, earliest, latest       the date of making, which goes before other dates; the years as indexed
    subject_periods                 periods that the work is about, which do not date it
    landing, pages, files           a link that the format calls the record's page; links that look like these
    related_pages, thumbnails       a relation that may be the record's page; small pictures
    """

    def __init__(self) -> None:
        self._found: dict[str, dict[str, None]] = {}

    def add(self, name: str, text: str | None) -> None:
        if not text:
            return
        if "\n" in text and name not in _KEEPS_ITS_LINES and _INDENTED_LINE.search(text):
            text = " ".join(text.split())
        if name in self._found:
            self._found[name][text] = None
        else:
            self._found[name] = {text: None}

    def add_all(self, name: str, texts: Iterable[str]) -> None:
        for text in texts:
            self.add(name, text)

    def get(self, name: str) -> list[str]:
        return list(self._found.get(name, ()))

    def has(self, name: str) -> bool:
        return name in self._found

    def add_link(self, name: str, text: str) -> None:
        self.add(name, tidy_link(text))

    def add_identifier(self, text: str, otherwise: str = "identifiers") -> None:
        """An identifier may be a number, or the address of a page, a picture, a file or a licence."""
        if "://" not in text:
            self.add(otherwise, text)
            return
        for part in _BETWEEN_LINKS.split(text) if " " in text or text[-1] == ";" or ":http" in text else (text,):
            if link := tidy_link(part):
                self.add(_LINK_PLACES[kind_of(link)], link)
            if not link or is_resolver(link):
                self.add(otherwise, part.strip())

    def add_resource(self, text: str, label: str = "") -> None:
        """A link to a likeness of the work: a picture, unless its look or the format's label says otherwise."""
        if not (link := tidy_link(text)):
            return
        kind, label = kind_of(link), label.lower()
        if kind is LinkKind.PAGE:
            is_file = _FILE_LABEL.search(label) and not _SMALL_LABEL.search(label)
            kind = kind if _PAGE_LABEL.search(label) else LinkKind.FILE if is_file else LinkKind.IMAGE
        self.add("thumbnails" if kind is LinkKind.IMAGE and _SMALL_LABEL.search(label) else _LINK_PLACES[kind], link)

    def add_page(self, text: str) -> None:
        """A link that the format calls the record's page, which it is unless it is plainly a file or a picture."""
        if link := tidy_link(text):
            kind = kind_of(link)
            self.add("landing" if kind is LinkKind.PAGE else _LINK_PLACES[kind], link)

    def add_rest(self, element: Element, skipped: Container[str] = ()) -> None:
        self.add_unplaced(texts_under(element, skipped))

    def add_unplaced(self, texts: Iterable[str]) -> None:
        """Makes searchable those of the texts that have found no place, bare links apart."""
        placed = {text for name in self._found.keys() - ("earliest", "latest") for text in self._found[name]}
        rest = (text for text in texts if text not in placed)
        self.add_all("index_terms", (text for text in rest if " " in text or not text.startswith(("http:", "https:"))))

    def finish(self) -> UnionRecord:
        found = self._found
        for name, (instead, beside) in _SECOND_CHOICES.items():
            if name in found:
                is_needed = instead not in found and not (instead == "dates" and "created" in found)
                self.add_all(instead if is_needed else beside, found[name])
        dates = self._dates()
        years = indexed_years(found.get("earliest", ()), found.get("latest", ()))
        years = years or first_years(dates or found.get("periods", ()))
        self.add_all("periods", found.get("subject_periods", ()))
        fields = UnionRecord._field_defaults.copy()
        for name in _KEPT.intersection(found):
            fields[name] = tuple(found[name])
        fields["dates"], fields["url"] = dates, self._url()
        if years:
            fields["year_from"], fields["year_to"] = years.first, years.last
        if pictures := found.get("thumbnails") or found.get("images"):
            fields["thumbnail"] = next(iter(pictures))
        return UnionRecord._make(fields.values())

    def _dates(self) -> tuple[str, ...]:
        written = self.get("dates")
        dates = dates_of_the_work(written, self.get("pages"))
        if len(dates) < len(written):
            self.add_all("index_terms", (text for text in written if text not in dates))
        return tuple(dict.fromkeys((*self._found["created"], *dates)) if "created" in self._found else dates)

    def _url(self) -> str | None:
        if landing := self.get("landing"):
            return landing[0]
        pages = self.get("pages")
        if "related_pages" in self._found:
            pages = self._with_related(pages)
        if pages:
            return min(pages, key=page_rank) if len(pages) > 1 else pages[0]
        resolved = sorted(filter(None, map(resolver_link, self.get("identifiers"))), key=page_rank)
        return next(iter(resolved or self.get("files")), None)

    def _with_related(self, pages: list[str]) -> list[str]:
        """A related page is surely the record's own where the record's files lie under it."""
        related, links = self.get("related_pages")[:20], (*pages, *self.get("files"), *self.get("images"))
        return [page for page in related if any(link.startswith(page) for link in links)] or pages + related
