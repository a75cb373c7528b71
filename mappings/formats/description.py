"""What the crosswalks say about one record, ready for any writer."""

from dataclasses import dataclass
from functools import cached_property

from mappings.crosswalks.crosswalk import Statements, texts
from mappings.crosswalks.rules import Statement
from mappings.crosswalks.targets import cdwa_from_dublin_core, dublin_core_from_cdwa
from mappings.dates import Years, read_years
from mappings.links import LinkKind, link_kind
from mappings.markup import SITE, web_link
from mappings.namespaces import INDEX_TERM, UNKNOWN
from mappings.pictures import LARGE_SIDE, THUMBNAIL_SIDE, Picture, PictureAccess
from mappings.records.public_view import PublicView
from mappings.schema.spec import Visibility
from mappings.schema.tree import values

_TARGET_BY_LINK_KIND: dict[LinkKind | None, str] = {
    LinkKind.PAGE: "page",
    LinkKind.IMAGE: "image",
    LinkKind.THUMBNAIL: "thumbnail",
}


@dataclass(frozen=True)
class Description:
    """Every record has statements in both Dublin Core and CDWA Lite: either crosswalk stands in for the other."""

    view: PublicView

    def has_crosswalk(self, name: str) -> bool:
        return name in self.view.form.crosswalks

    def apply_crosswalk(self, name: str) -> Statements:
        """Nothing, where the profile lacks the crosswalk."""
        if not self.has_crosswalk(name):
            return {}
        tree = {**self.view.tree, "@key": [self.view.key]}
        return self.view.form.crosswalks[name].apply(tree)

    @cached_property
    def dublin_core(self) -> Statements:
        if self.has_crosswalk("oai_dc"):
            return self.apply_crosswalk("oai_dc")
        return dublin_core_from_cdwa(self.cdwa)

    @cached_property
    def cdwa(self) -> Statements:
        if self.has_crosswalk("cdwalite"):
            return self.apply_crosswalk("cdwalite")
        cdwa = cdwa_from_dublin_core(self.apply_crosswalk("oai_dc"))
        return _separate_links(cdwa)

    @property
    def title(self) -> str:
        if titles := texts(self.dublin_core, "title"):
            return titles[0]
        return self.view.key

    @property
    def work_types(self) -> list[str]:
        """Never empty, since CDWA Lite and LIDO require one."""
        return texts(self.cdwa, "type") or texts(self.cdwa, "classification") or [UNKNOWN]

    @property
    def own_page(self) -> str:
        return SITE + self.view.path

    @cached_property
    def pages(self) -> list[str]:
        """The record's page at its institution, where it names one, before its page here."""
        stated_pages = [link.text for link in self._links("page")]
        return [*stated_pages, self.own_page]

    @cached_property
    def pictures(self) -> list[tuple[str, Statement]]:
        """Each link with its kind, "thumbnail" or "image": first to attached pictures, then those that are stated."""
        links = []
        for picture in self._attached_pictures():
            links += _picture_links(picture)
        for kind in ("thumbnail", "image"):
            for link in self._links(kind):
                links.append((kind, link))
        return links

    @property
    def preferred_links(self) -> list[str]:
        """The links to the one attached picture that stands for the record."""
        pictures = self._attached_pictures()
        if not pictures:
            return []
        return [link.text for _, link in _picture_links(pictures[0])]

    @cached_property
    def years(self) -> Years | None:
        """Years that the cataloguer entered win over those read from the date as it is written."""
        written = self._first_years("date")
        earliest = self._first_years("earliest")
        latest = self._first_years("latest")
        start = earliest or written or latest
        end = latest or written or earliest
        if start and end and start.first <= end.last:
            return Years(start.first, end.last)
        # The two entered years contradict each other.
        if earliest and latest:
            return written
        return earliest or latest

    @cached_property
    def index_terms(self) -> list[str]:
        """The values of the `indexed` fields, which may be searched but not shown."""
        terms: list[str] = []
        for field in self.view.profile.leaves:
            if field.spec.visibility is Visibility.INDEXED:
                terms += values(self.view.tree, field)
        return list(dict.fromkeys(terms))

    @cached_property
    def subject_terms(self) -> list[tuple[str, str]]:
        """Each term with its type: the subjects, and then the index terms."""
        terms = [(subject.text, subject.part("type")) for subject in self.cdwa.get("subject", ())]
        terms += [(text, INDEX_TERM) for text in self.index_terms]
        return terms

    def _attached_pictures(self) -> list[Picture]:
        """Those that can be shown, the preferred one first."""
        pictures = [picture for picture in self.view.pictures if picture.width]
        return sorted(pictures, key=lambda picture: not picture.is_preferred)

    def _links(self, target: str) -> list[Statement]:
        links = []
        for statement in self.cdwa.get(target, ()):
            if link := web_link(statement.text):
                links.append(Statement(link, statement.parts))
        return links

    def _first_years(self, target: str) -> Years | None:
        for text in texts(self.cdwa, target):
            if years := read_years(text):
                return years
        return None


def display_text(statements: Statements, target: str) -> str:
    """All of a target's texts as one, where a format has room for only one."""
    parts = texts(statements, target)
    if all(part.isascii() for part in parts):
        return "; ".join(parts)
    return "；".join(parts)


def related_links(related: Statement) -> list[str]:
    """The links of a related work that are http or https addresses."""
    links = [web_link(text) for text in related.parts.get("link", ())]
    return [link for link in links if link]


def _picture_links(picture: Picture) -> list[tuple[str, Statement]]:
    parts = {}
    if picture.label:
        parts["description"] = [picture.label]
    links = [("thumbnail", Statement(SITE + picture.path(THUMBNAIL_SIDE), parts))]
    if picture.access is PictureAccess.OPEN:
        links.append(("image", Statement(SITE + picture.path(LARGE_SIDE), parts)))
    return links


def _separate_links(cdwa: Statements) -> Statements:
    """Dublin Core keeps pages and pictures among the identifiers, while CDWA Lite has a target for each."""
    separated = dict(cdwa)
    for identifier in separated.pop("identifier", []):
        target = _TARGET_BY_LINK_KIND.get(link_kind(identifier.text), "identifier")
        separated.setdefault(target, []).append(identifier)
    return separated
