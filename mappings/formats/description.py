"""What the crosswalks say about one record, ready for any writer."""

from dataclasses import dataclass
from functools import cached_property

from mappings.crosswalks.crosswalk import Statements, texts
from mappings.crosswalks.rules import Statement
from mappings.crosswalks.targets import cdwa_from_dublin_core, dublin_core_from_cdwa
from mappings.dates import Years, read_years
from mappings.links import LinkKind, link_kind
from mappings.markup import SITE, web_link
from mappings.pictures import LARGE_SIDE, THUMBNAIL_SIDE, Access, Picture
from mappings.records.public_view import PublicView
from mappings.schema.spec import Visibility
from mappings.schema.tree import values

_LINK_TARGETS = {LinkKind.PAGE: "page", LinkKind.IMAGE: "image", LinkKind.THUMBNAIL: "thumbnail"}


@dataclass(frozen=True)
class Description:
    view: PublicView

    @property
    def own_page(self) -> str:
        return SITE + self.view.path

    @cached_property
    def dublin_core(self) -> Statements:
        if "oai_dc" in self.view.form.crosswalks:
            return self.stated("oai_dc")
        return dublin_core_from_cdwa(self.cdwa)

    @cached_property
    def cdwa(self) -> Statements:
        if "cdwalite" in self.view.form.crosswalks:
            return self.stated("cdwalite")
        return _with_links_apart(cdwa_from_dublin_core(self.stated("oai_dc")))

    def stated(self, name: str) -> Statements:
        crosswalk = self.view.form.crosswalks.get(name)
        return crosswalk.apply({**self.view.tree, "@key": [self.view.key]}) if crosswalk else {}

    @property
    def title(self) -> str:
        return next(iter(texts(self.dublin_core, "title")), self.view.key)

    @cached_property
    def pages(self) -> list[str]:
        """The record's page at its institution, where it names one, before its page here."""
        return [*(each.text for each in self._links("page")), self.own_page]

    @cached_property
    def pictures(self) -> list[tuple[str, Statement]]:
        attached = sorted((each for each in self.view.pictures if each.width), key=lambda each: not each.is_preferred)
        own = [pair for each in attached for pair in _picture_links(each)]
        return [*own, *((kind, link) for kind in ("thumbnail", "image") for link in self._links(kind))]

    @property
    def preferred_links(self) -> list[str]:
        preferred = max(
            (each for each in self.view.pictures if each.width), key=lambda each: each.is_preferred, default=None
        )
        return [link.text for _, link in _picture_links(preferred)] if preferred else []

    def _links(self, target: str) -> list[Statement]:
        return [Statement(link, each.parts) for each in self.cdwa.get(target, ()) if (link := web_link(each.text))]

    @cached_property
    def years(self) -> Years | None:
        """Years that the cataloguer entered win over those read from the date as it is written."""
        written, earliest, latest = (self._first_years(target) for target in ("date", "earliest", "latest"))
        start, end = earliest or written or latest, latest or written or earliest
        if start and end and start.first <= end.last:
            return Years(start.first, end.last)
        return written if earliest and latest else earliest or latest

    def _first_years(self, target: str) -> Years | None:
        return next(filter(None, map(read_years, texts(self.cdwa, target))), None)

    @cached_property
    def index_terms(self) -> list[str]:
        fields = (each for each in self.view.profile.leaves if each.spec.visibility is Visibility.INDEXED)
        return list(dict.fromkeys(value for field in fields for value in values(self.view.tree, field)))


def _picture_links(picture: Picture) -> list[tuple[str, Statement]]:
    sides = {"thumbnail": THUMBNAIL_SIDE} | ({"image": LARGE_SIDE} if picture.access is Access.OPEN else {})
    parts = {"description": [picture.label]} if picture.label else {}
    return [(kind, Statement(SITE + picture.path(side), parts)) for kind, side in sides.items()]


def _with_links_apart(cdwa: Statements) -> Statements:
    apart = {target: said for target, said in cdwa.items() if target != "identifier"}
    for statement in cdwa.get("identifier", ()):
        kind = link_kind(statement.text)
        apart.setdefault(_LINK_TARGETS.get(kind, "identifier") if kind else "identifier", []).append(statement)
    return apart
