"""An entry of an authority file or of a loaded vocabulary, and its row."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import orjson
from sqlalchemy import Row

from mappings import characters
from mappings.characters.tokeniser import GAP
from mappings.dates import Years
from mappings.vocabulary.concepts import ConceptKind
from mappings.vocabulary.terms import TermLabel


class AuthorityKind(StrEnum):
    PEOPLE = "people"
    PLACES = "places"
    PERIODS = "periods"
    TERMS = "terms"


# What an entry of each file may be. The first is taken where nothing else tells.
CONCEPT_KINDS = {
    AuthorityKind.PEOPLE: (ConceptKind.PERSON,),
    AuthorityKind.PLACES: (ConceptKind.PLACE, ConceptKind.WARE, ConceptKind.CULTURE),
    AuthorityKind.PERIODS: (ConceptKind.PERIOD, ConceptKind.CULTURE),
    AuthorityKind.TERMS: (
        ConceptKind.SUBJECT,
        ConceptKind.OBJECT,
        ConceptKind.FORMAT,
        ConceptKind.MATERIAL,
        ConceptKind.TECHNIQUE,
        ConceptKind.WARE,
        ConceptKind.SCRIPT,
        ConceptKind.CULTURE,
    ),
}


@dataclass(frozen=True)
class Authority:
    kind: AuthorityKind
    name: str
    variants: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    note: str = ""
    latitude: float | None = None
    longitude: float | None = None
    id: int = 0
    # Finer than its file. Without it, the kind is that of a concept with its name, or of a broader one.
    concept_kind: ConceptKind | None = None
    # The ids of concepts, or in a loaded entry also their labels.
    broader: tuple[str, ...] = ()
    years: Years | None = None
    # The rest is for loaded entries: the id in the file, and the names as the file tags them.
    key: str = ""
    labels: tuple[TermLabel, ...] = ()
    courtesy_names: tuple[str, ...] = ()
    art_names: tuple[str, ...] = ()
    is_sitter: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, *self.variants)

    @property
    def name_keys(self) -> set[str]:
        return {name_key(name) for name in self.names}

    @property
    def map_link(self) -> str | None:
        if self.latitude is None or self.longitude is None:
            return None
        north = f"{self.latitude:.5f}"
        east = f"{self.longitude:.5f}"
        return f"https://www.openstreetmap.org/?mlat={north}&mlon={east}#map=11/{north}/{east}"


def name_key(name: str) -> str:
    """What the spellings of one name share, however it is spaced or punctuated."""
    return " ".join(token for token in characters.tokens(name) if token != GAP)


def authority_from_row(row: Row[Any]) -> Authority:
    details = orjson.loads(row.details)
    concept_kind = details.get("concept_kind")
    years = details.get("years")
    return Authority(
        id=row.id,
        kind=AuthorityKind(row.kind),
        name=row.name,
        variants=tuple(details["variants"]),
        links=tuple(details["links"]),
        note=details["note"],
        latitude=details["latitude"],
        longitude=details["longitude"],
        concept_kind=ConceptKind(concept_kind) if concept_kind else None,
        broader=tuple(details.get("broader", ())),
        years=Years(*years) if years else None,
        key=details.get("key", ""),
        labels=tuple(TermLabel(*label) for label in details.get("labels", ())),
        courtesy_names=tuple(details.get("courtesy_names", ())),
        art_names=tuple(details.get("art_names", ())),
        is_sitter=details.get("is_sitter", False),
    )


def row_from_authority(entry: Authority, vocabulary_id: int) -> dict[str, Any]:
    details = {
        "variants": entry.variants,
        "links": entry.links,
        "note": entry.note,
        "latitude": entry.latitude,
        "longitude": entry.longitude,
    }
    optional = {
        "concept_kind": entry.concept_kind,
        "broader": entry.broader,
        "years": entry.years and (entry.years.first, entry.years.last),
        "key": entry.key,
        "labels": [tuple(label) for label in entry.labels],
        "courtesy_names": entry.courtesy_names,
        "art_names": entry.art_names,
        "is_sitter": entry.is_sitter,
    }
    given = {name: value for name, value in optional.items() if value}
    return {
        "id": entry.id,
        "vocabulary_id": vocabulary_id,
        "kind": entry.kind.value,
        "name": entry.name,
        "details": orjson.dumps(details | given).decode(),
    }
