"""A source's own rules, as data: what to add to its records or change in them. docs/harvesting.md has an example."""

import re
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from mappings.dates import read_years
from mappings.labels import loosely
from mappings.markup import clean, web_link
from mappings.profiles.loader import read_document, validated
from mappings.schema.spec import Spec
from mappings.union_record import DISPLAYED, UnionRecord

_LONGEST_MATCHED = 2000
_GROUP = re.compile(r"\{(\d)\}")


class LinkPattern(Spec):
    """Makes an address from another value of the record."""

    source: Literal["url", "identifiers", "images", "thumbnail", "oai_identifier"] = "url"
    match: str
    link: str

    @model_validator(mode="after")
    def _check(self) -> Self:
        try:
            groups = re.compile(self.match).groups
        except re.error as error:
            raise ValueError(f"has a match that is not a regular expression: {error}") from None
        if any(int(number) > groups for number in _GROUP.findall(self.link)):
            raise ValueError(f"has a link that names a group which its match lacks; the match has {groups}")
        return self

    def apply(self, record: UnionRecord, oai_identifier: str) -> str | None:
        values = oai_identifier if self.source == "oai_identifier" else getattr(record, self.source) or ()
        for value in [values] if isinstance(values, str) else values:
            if found := re.search(self.match, value[:_LONGEST_MATCHED]):
                pieces = _GROUP.split(self.link)
                return web_link("".join(found[int(each)] or "" if at % 2 else each for at, each in enumerate(pieces)))
        return None


class SourceRules(Spec):
    constants: dict[str, str] = Field(default_factory=dict)
    defaults: dict[str, str] = Field(default_factory=dict)
    maps: dict[str, dict[str, str]] = Field(default_factory=dict)
    url: LinkPattern | None = None
    thumbnail: LinkPattern | None = None

    @field_validator("constants", "defaults", "maps")
    @classmethod
    def _check_names(cls, given: dict[str, Any]) -> dict[str, Any]:
        for name in given:
            if name not in DISPLAYED:
                raise ValueError(f'has "{name}", which a record does not. Use one of: {", ".join(DISPLAYED)}')
        return given

    def apply(self, record: UnionRecord, oai_identifier: str) -> UnionRecord:
        changes: dict[str, Any] = {name: _mapped(getattr(record, name), table) for name, table in self.maps.items()}
        for name, value in self.defaults.items():
            changes[name] = changes.get(name, getattr(record, name)) or (clean(value),)
        changes |= {name: (clean(value),) if value else () for name, value in self.constants.items()}
        if changes.get("dates", record.dates) != record.dates:
            years = next(filter(None, map(read_years, changes["dates"])), None)
            changes |= {"year_from": years and years.first, "year_to": years and years.last}
        if "materials" in changes:
            changes["material_terms"] = _mapped(record.material_terms, self.maps.get("materials", {}))
        for name, pattern in (("url", self.url), ("thumbnail", self.thumbnail)):
            if pattern and (link := pattern.apply(record, oai_identifier)):
                changes[name] = link
        return record._replace(**changes)


def _mapped(values: tuple[str, ...], table: dict[str, str]) -> tuple[str, ...]:
    spelt = {loosely(key): clean(mapped) for key, mapped in table.items()}
    return tuple(dict.fromkeys(filter(None, (spelt.get(loosely(value), value) for value in values))))


def load_rules(path: Path) -> dict[str, Any]:
    """The rules of a YAML file, checked, as they are stored."""
    return validated(SourceRules.model_validate, read_document(path), path.name).model_dump(exclude_defaults=True)
