"""The form for an entry of an authority file."""

from dataclasses import replace
from math import nan
from typing import Self
from unicodedata import normalize

from flask_babel import gettext, lazy_gettext
from wtforms import SelectField, StringField, TextAreaField

from mappings.dates import Years
from mappings.enrichment.concept_lookup import describe_concept, find_concept
from mappings.enrichment.enricher import Enricher
from mappings.markup import clean
from mappings.messages import Message
from mappings.refusal import Refusal
from mappings.vocabulary.concepts import ConceptKind
from mappings.vocabulary.terms import read_term_years
from store.authorities.entries import Authority, AuthorityKind
from store.operations.invalid_fields import InvalidFields
from web.authority_kinds import concept_kind_labels, kind_labels
from web.staff.forms import REQUIRED, StaffForm


def _concept_kind_choices() -> dict[str, str]:
    return {"": gettext("Infer it")} | {kind.value: label for kind, label in concept_kind_labels().items()}


class AuthorityForm(StaffForm):
    name = StringField(lazy_gettext("Preferred name"), default="", render_kw=REQUIRED)
    kind = SelectField(lazy_gettext("Authority file"), choices=kind_labels, validate_choice=False)
    variants = TextAreaField(
        lazy_gettext("Variant names"),
        description=lazy_gettext(
            "One on each line. A search for any name finds them all, so leave out those that are also ordinary words."
        ),
        default="",
    )
    broader = TextAreaField(
        lazy_gettext("Broader terms"),
        description=lazy_gettext("One on each line, by any of its names. A search for it then finds this too."),
        default="",
    )
    concept_kind = SelectField(
        lazy_gettext("Kind"),
        description=lazy_gettext("It decides the facet that lists the entry."),
        choices=_concept_kind_choices,
        validate_choice=False,
    )
    years = StringField(
        lazy_gettext("Years"), description=lazy_gettext("Of a life or a period, like 1470–1559."), default=""
    )
    links = TextAreaField(
        lazy_gettext("Outside links"), description=lazy_gettext("One web address on each line."), default=""
    )
    note = TextAreaField(lazy_gettext("Public note"), default="")
    latitude = StringField(
        lazy_gettext("Latitude"),
        description=lazy_gettext("For places and kilns. Degrees north, like 28.07."),
        default="",
    )
    longitude = StringField(
        lazy_gettext("Longitude"), description=lazy_gettext("Degrees east, like 119.14."), default=""
    )

    @classmethod
    def from_entry(cls, entry: Authority, enricher: Enricher) -> Self:
        return cls(
            name=entry.name,
            kind=entry.kind,
            variants="\n".join(entry.variants),
            broader="\n".join(_describe_id(enricher, id) for id in entry.broader),
            concept_kind=entry.concept_kind or "",
            years=_format_years(entry.years),
            links="\n".join(entry.links),
            note=entry.note,
            latitude=entry.latitude,
            longitude=entry.longitude,
        )

    def apply_to(self, entry: Authority, enricher: Enricher) -> Authority:
        """The entry stays in its authority file unless the form names another."""
        return replace(
            entry,
            kind=parse_kind(self.kind.data) or entry.kind,
            name=self.name.data,
            variants=tuple(self.variants.data.splitlines()),
            broader=_parse_broader(self.broader.data, entry, enricher),
            concept_kind=next((kind for kind in ConceptKind if kind == self.concept_kind.data), None),
            years=_parse_years(self.years.data),
            links=tuple(self.links.data.splitlines()),
            note=self.note.data.replace("\r\n", "\n"),
            latitude=_parse_degrees(self.latitude.data),
            longitude=_parse_degrees(self.longitude.data),
        )


def parse_kind(text: str | None) -> AuthorityKind | None:
    for kind in AuthorityKind:
        if kind == text:
            return kind
    return None


def _describe_id(enricher: Enricher, id: str) -> str:
    concept = enricher.concept(id)
    return describe_concept(concept) if concept else id


def _parse_broader(text: str, entry: Authority, enricher: Enricher) -> tuple[str, ...]:
    """One that the entry had may stay though its concept is gone, since its vocabulary may be loaded again."""
    lines = [line for line in map(str.strip, clean(text).splitlines()) if line]
    try:
        ids = [line if line in entry.broader else find_concept(enricher, line).id for line in lines]
    except Refusal as refusal:
        raise InvalidFields({"broader": refusal.args[0]}) from None
    return tuple(dict.fromkeys(ids))


def _format_years(years: Years | None) -> str:
    if years is None:
        return ""
    # A dash beside a minus sign would be misread, and a year below 100 taken for another kind of date.
    if years.first < 100:
        return f"{years.first}..{years.last}"
    return f"{years.first}–{years.last}"


def _parse_years(text: str) -> Years | None:
    if not text.strip():
        return None
    years = read_term_years(text)
    if years is None:
        message = Message("authority.bad_years", "Write years like 1470–1559, or -221..-206.")
        raise InvalidFields({"years": message})
    return years


def _parse_degrees(text: str) -> float | None:
    """Text that is no number gives NaN, which the store refuses as it does a number out of range."""
    # NFKC turns the full-width digits of a Chinese keyboard into ASCII.
    text = normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    text = text.strip().removesuffix("°")
    if not text:
        return None
    try:
        return float(text)
    except ValueError:
        return nan
