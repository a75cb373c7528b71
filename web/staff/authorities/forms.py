"""The form for an entry of an authority file."""

from dataclasses import replace
from math import nan
from typing import Self
from unicodedata import normalize

from flask_babel import lazy_gettext
from wtforms import SelectField, StringField, TextAreaField

from store.authorities.entries import Authority, AuthorityKind
from web.authority_kinds import kind_labels
from web.staff.forms import REQUIRED, StaffForm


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
    def from_entry(cls, entry: Authority) -> Self:
        return cls(
            name=entry.name,
            kind=entry.kind,
            variants="\n".join(entry.variants),
            links="\n".join(entry.links),
            note=entry.note,
            latitude=entry.latitude,
            longitude=entry.longitude,
        )

    def apply_to(self, entry: Authority) -> Authority:
        """The entry stays in its authority file unless the form names another."""
        return replace(
            entry,
            kind=parse_kind(self.kind.data) or entry.kind,
            name=self.name.data,
            variants=tuple(self.variants.data.splitlines()),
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
