"""One shape for a record of any source and any format."""

from __future__ import annotations

from itertools import chain, compress
from operator import attrgetter
from typing import NamedTuple

import orjson

Texts = tuple[str, ...]


class UnionRecord(NamedTuple):
    """A tuple, since a frozen dataclass of this size takes several times as long to make."""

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
        return orjson.dumps(dict(compress(zip(self._fields, self, strict=True), self))).decode()

    @classmethod
    def from_json(cls, document: str) -> UnionRecord:
        fields = cls._field_defaults.copy()
        for name, value in orjson.loads(document).items():
            fields[name] = tuple(value) if type(value) is list else value
        return cls._make(fields.values())


SEARCHABLE = [name for name, default in UnionRecord._field_defaults.items() if default == () and name != "images"]
DISPLAYED = [name for name in SEARCHABLE if name not in ("material_terms", "index_terms")]
_searchable_lists = attrgetter(*SEARCHABLE)
