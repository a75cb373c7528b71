"""Collects what a reader finds, and chooses among the dates and links in the same way for every format."""

import re
from collections.abc import Container, Iterable
from typing import Any, NamedTuple

from mappings.links import LinkKind, classify_link, is_resolver, page_rank, resolver_link, tidy_link
from mappings.markup import Element
from mappings.readers.elements import texts_under
from mappings.readers.work_dates import first_years, indexed_years, select_work_dates
from mappings.union_record import SEARCHABLE, UnionRecord


class SecondChoice(NamedTuple):
    """Values that fill the target `replaces` if it has none of its own, and otherwise go to the target `otherwise`."""

    replaces: str
    otherwise: str = "index_terms"


_SECOND_CHOICES = {
    "other_titles": SecondChoice("titles", otherwise="titles"),
    "spare_titles": SecondChoice("titles"),
    "other_names": SecondChoice("creators", otherwise="contributors"),
    "spare_creators": SecondChoice("creators"),
    "spare_dates": SecondChoice("dates"),
    "spare_measurements": SecondChoice("measurements"),
    "spare_materials": SecondChoice("materials"),
    "spare_rights": SecondChoice("rights"),
    "spare_holders": SecondChoice("holders"),
}
_RECORD_LISTS = frozenset((*SEARCHABLE, "images"))
_DATE_TARGETS = ("created", "earliest", "latest", "subject_periods")
_LINK_TARGETS = ("landing", "pages", "related_pages", "files", "thumbnails")
_TARGETS = frozenset((*_RECORD_LISTS, *_SECOND_CHOICES, *_DATE_TARGETS, *_LINK_TARGETS))
_MULTILINE_TARGETS = ("descriptions", "inscriptions")

_TARGET_BY_LINK_KIND = {
    LinkKind.PAGE: "pages",
    LinkKind.IMAGE: "images",
    LinkKind.THUMBNAIL: "thumbnails",
    LinkKind.FILE: "files",
    LinkKind.RIGHTS: "rights",
}
_MAX_RELATED_PAGES = 20

_INDENTED_LINE = re.compile(r"\n[ \t]{2,}|\n\t")
# CONTENTdm joins repeats with a semicolon, and SubjectsPlus doubles the scheme.
_LINK_SEPARATOR = re.compile(r"[;,]?\s(?=https?://)|^https?:(?=https?://)|;$")
_THUMBNAIL_LABEL = re.compile(r"thumb|preview|small|lido00451|縮圖")
_PAGE_LABEL = re.compile(r"html|web ?page")
_FILE_LABEL = re.compile(r"\b(tiff?|jp2|pdf|json|xml|audio|video|sound|3d|application|mp[34])\b|iiif")


class RecordBuilder:
    """What a reader writes to. The reader says what each text is; `finish` then makes the `UnionRecord`.

        def read_postcard(record: Element, builder: RecordBuilder) -> None:
            builder.add_all("titles", texts(record, "caption"))
            builder.add_all("creators", texts(record, "photographer/name"))
            builder.add("created", first_text(record, "taken"))
            builder.add_page(first_text(record, "link"))
            builder.add_resource(first_text(record, "scan"))
            builder.add_remaining_text(record)

    `texts` and `first_text` are in elements.py. Empty texts and repeats are dropped and the order is kept, so a reader
    checks for neither. It reads no years either: they are worked out from the dates. It ends with
    `add_remaining_text`, so that what it had no target for can still be searched.

    A target is one of these:

    titles, creators, contributors, dates, types, subjects, materials, measurements, places, periods, descriptions,
    inscriptions, publishers, languages, relations, identifiers, rights, holders, images
                        The list of that name in `UnionRecord`, which is shown.
    material_terms, index_terms
                        Searched, and never shown.
    other_titles        Titles that go after the main ones.
    other_names         Creators if the record names no other, and otherwise contributors.
    spare_titles, spare_creators, spare_dates, spare_measurements, spare_materials, spare_rights, spare_holders
                        Shown only if the list that they are named after is empty, and otherwise searched.
    created             The date of making, which goes before the other dates.
    earliest, latest    Years or ISO dates that the format gives for indexing. They win over the written dates.
    subject_periods     Periods that the work is about, which do not date it.
    landing             The link that the format calls the record's page.
    pages, related_pages, files
                        Links among which the record's page is chosen if there is no `landing`.
    thumbnails          Small pictures. Without one, the first of `images` is the thumbnail.

    For a link, prefer `add_page`, `add_resource` or `add_identifier`, which check it and choose its target.
    """

    def __init__(self) -> None:
        # The inner dicts serve as ordered sets.
        self._values: dict[str, dict[str, None]] = {}

    def add(self, target: str, text: str | None) -> None:
        if not text:
            return
        # A pretty-printer has wrapped the text.
        if "\n" in text and target not in _MULTILINE_TARGETS and _INDENTED_LINE.search(text):
            text = " ".join(text.split())
        if target in self._values:
            self._values[target][text] = None
        elif target in _TARGETS:
            self._values[target] = {text: None}
        else:
            raise ValueError(f'A record has no "{target}". Use one of: {", ".join(sorted(_TARGETS))}')

    def add_all(self, target: str, texts: Iterable[str]) -> None:
        for text in texts:
            self.add(target, text)

    def get(self, target: str) -> list[str]:
        return list(self._values.get(target, ()))

    def has(self, target: str) -> bool:
        return target in self._values

    def add_link(self, target: str, text: str) -> None:
        """Adds the text only if it is an http or https address."""
        self.add(target, tidy_link(text))

    def add_identifier(self, text: str, otherwise: str = "identifiers") -> None:
        """An identifier may be a number, or the address of a page, a picture, a file or a licence.

        An address goes to the target for its kind, and any other text to `otherwise`. A DOI's or handle's is both.
        """
        if "://" not in text:
            self.add(otherwise, text)
            return
        for part in _split_links(text):
            link = tidy_link(part)
            if link:
                self.add(_TARGET_BY_LINK_KIND[classify_link(link)], link)
            if not link or is_resolver(link):
                self.add(otherwise, part.strip())

    def add_resource(self, text: str, label: str = "") -> None:
        """A link to a likeness of the work: a picture, unless its look or the format's label says otherwise."""
        if link := tidy_link(text):
            kind = _classify_resource(link, label.lower())
            self.add(_TARGET_BY_LINK_KIND[kind], link)

    def add_page(self, text: str) -> None:
        """A link that the format calls the record's page, which it is unless it is plainly a file or a picture."""
        link = tidy_link(text)
        if not link:
            return
        kind = classify_link(link)
        if kind is LinkKind.PAGE:
            self.add("landing", link)
        else:
            self.add(_TARGET_BY_LINK_KIND[kind], link)

    def add_remaining_text(self, element: Element, skipped: Container[str] = ()) -> None:
        """Makes searchable all text in the element that is not yet added, but for the elements named in `skipped`."""
        self.add_unused(texts_under(element, skipped))

    def add_unused(self, texts: Iterable[str]) -> None:
        """Makes searchable those of the texts that are not yet added, bare links apart."""
        used: set[str] = set()
        for target, values in self._values.items():
            if target not in ("earliest", "latest"):
                used.update(values)
        for text in texts:
            if text not in used and not _is_bare_link(text):
                self.add("index_terms", text)

    def finish(self) -> UnionRecord:
        self._apply_second_choices()
        dates = self._choose_dates()
        years = indexed_years(self.get("earliest"), self.get("latest"))
        if years is None:
            years = first_years(dates or self.get("periods"))
        # Only now, so that they have not dated the work.
        self.add_all("periods", self.get("subject_periods"))

        fields: dict[str, Any] = {}
        for target, values in self._values.items():
            if target in _RECORD_LISTS:
                fields[target] = tuple(values)
        fields["dates"] = dates
        fields["url"] = self._choose_url()
        if years:
            fields["year_from"] = years.first
            fields["year_to"] = years.last
        if pictures := self.get("thumbnails") or self.get("images"):
            fields["thumbnail"] = pictures[0]
        return UnionRecord(**fields)

    def _apply_second_choices(self) -> None:
        for target, choice in _SECOND_CHOICES.items():
            if target not in self._values:
                continue
            is_filled = self.has(choice.replaces) or (choice.replaces == "dates" and self.has("created"))
            if is_filled:
                self.add_all(choice.otherwise, self.get(target))
            else:
                self.add_all(choice.replaces, self.get(target))

    def _choose_dates(self) -> tuple[str, ...]:
        """The dates to show. Those left out are made searchable."""
        written = self.get("dates")
        shown = select_work_dates(written, self.get("pages"))
        if len(shown) < len(written):
            self.add_all("index_terms", [text for text in written if text not in shown])
        return tuple(dict.fromkeys(self.get("created") + shown))

    def _choose_url(self) -> str | None:
        if landing := self.get("landing"):
            return landing[0]
        if pages := self._candidate_pages():
            return min(pages, key=page_rank)
        resolver_links = []
        for identifier in self.get("identifiers"):
            if link := resolver_link(identifier):
                resolver_links.append(link)
        if resolver_links:
            return min(resolver_links, key=page_rank)
        if files := self.get("files"):
            return files[0]
        return None

    def _candidate_pages(self) -> list[str]:
        pages = self.get("pages")
        if not self.has("related_pages"):
            return pages
        related_pages = self.get("related_pages")[:_MAX_RELATED_PAGES]
        links = pages + self.get("files") + self.get("images")
        # A related page is surely the record's own where the record's files lie under it.
        own_pages = []
        for page in related_pages:
            if any(link.startswith(page) for link in links):
                own_pages.append(page)
        return own_pages or pages + related_pages


def _split_links(text: str) -> list[str]:
    # Nearly every value is one link, and the pattern is slow.
    if " " in text or text.endswith(";") or ":http" in text:
        return _LINK_SEPARATOR.split(text)
    return [text]


def _is_bare_link(text: str) -> bool:
    return text.startswith(("http:", "https:")) and " " not in text


def _classify_resource(link: str, label: str) -> LinkKind:
    kind = classify_link(link)
    if kind not in (LinkKind.PAGE, LinkKind.IMAGE):
        return kind
    # An address counts as a page when nothing in it says otherwise, so the label decides.
    if kind is LinkKind.PAGE and _PAGE_LABEL.search(label):
        return LinkKind.PAGE
    if _THUMBNAIL_LABEL.search(label):
        return LinkKind.THUMBNAIL
    if kind is LinkKind.PAGE and _FILE_LABEL.search(label):
        return LinkKind.FILE
    return LinkKind.IMAGE
