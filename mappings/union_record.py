"""One shape for a record of any source and any format."""

from __future__ import annotations

from itertools import chain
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
        if not self.titles:
            return None
        return self.titles[0]

    @property
    def date(self) -> str | None:
        if not self.dates:
            return None
        return self.dates[0]

    def searchable(self) -> list[str]:
        return list(chain.from_iterable(_get_searchable_lists(self)))

    def to_json(self) -> str:
        """Without the fields that are empty."""
        fields = {name: value for name, value in zip(self._fields, self, strict=True) if value}
        return orjson.dumps(fields).decode()

    @classmethod
    def from_json(cls, document: str) -> UnionRecord:
        fields = orjson.loads(document)
        for name, value in fields.items():
            if isinstance(value, list):
                fields[name] = tuple(value)
        return cls(**fields)


_LISTS = [name for name, default in UnionRecord._field_defaults.items() if default == ()]
SEARCHABLE = [name for name in _LISTS if name != "images"]
DISPLAYED = [name for name in SEARCHABLE if name not in ("material_terms", "index_terms")]
_get_searchable_lists = attrgetter(*SEARCHABLE)
