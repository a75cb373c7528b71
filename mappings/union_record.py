"""One shape for a record of any source and any format."""

from __future__ import annotations

from dataclasses import dataclass, fields
from itertools import chain
from operator import attrgetter

import orjson

Texts = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class UnionRecord:
    titles: Texts = ()
    creators: Texts = ()
    contributors: Texts = ()
    dates: Texts = ()
    year_from: int | None = None
    year_to: int | None = None
    types: Texts = ()
    subjects: Texts = ()
    materials: Texts = ()
    measurements: Texts = ()
    places: Texts = ()
    periods: Texts = ()
    descriptions: Texts = ()
    inscriptions: Texts = ()
    publishers: Texts = ()
    languages: Texts = ()
    relations: Texts = ()
    identifiers: Texts = ()
    rights: Texts = ()
    holders: Texts = ()
    url: str | None = None
    thumbnail: str | None = None
    images: Texts = ()
    # These two are searched, and never displayed as part of the record.
    material_terms: Texts = ()
    index_terms: Texts = ()

    @property
    def title(self) -> str | None:
        return self.titles[0] if self.titles else None

    @property
    def date(self) -> str | None:
        return self.dates[0] if self.dates else None

    def searchable(self) -> list[str]:
        return list(chain.from_iterable(_searchable_lists(self)))

    def to_json(self) -> str:
        filled = {name: value for name in _NAMES if (value := getattr(self, name))}
        return orjson.dumps(filled).decode()

    @classmethod
    def from_json(cls, document: str) -> UnionRecord:
        stored = orjson.loads(document)
        for name, value in stored.items():
            if isinstance(value, list):
                stored[name] = tuple(value)
        return cls(**stored)


_NAMES = [each.name for each in fields(UnionRecord)]
SEARCHABLE = [each.name for each in fields(UnionRecord) if each.default == () and each.name != "images"]
DISPLAYED = [name for name in SEARCHABLE if name not in ("material_terms", "index_terms")]
_searchable_lists = attrgetter(*SEARCHABLE)
