"""A source's own rules, as data: what to add to its records or change in them. docs/harvesting.md has an example."""

import re
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from mappings.labels import normalise_label
from mappings.markup import clean, web_link
from mappings.messages import Message
from mappings.profiles.loader import read_document, validate_document
from mappings.readers.work_dates import first_years
from mappings.schema.spec import Spec
from mappings.union_record import DISPLAYED, Texts, UnionRecord

_MAX_MATCHED_LENGTH = 2000
_GROUP_REFERENCE = re.compile(r"\{(\d)\}")


class LinkPattern(Spec):
    """Makes an address from another value of the record."""

    source: Literal["url", "identifiers", "images", "thumbnail", "oai_identifier"] = "url"
    match: str
    link: str

    @model_validator(mode="after")
    def _check(self) -> Self:
        try:
            group_count = re.compile(self.match).groups
        except re.error as error:
            raise ValueError(
                Message("rules.bad_match", "has a match that is not a regular expression: %(error)s", error=error)
            ) from None
        for number in _GROUP_REFERENCE.findall(self.link):
            if int(number) > group_count:
                raise ValueError(
                    Message(
                        "rules.missing_group",
                        "has a link that names a group which its match lacks; the match has %(count)s",
                        count=group_count,
                    )
                )
        return self

    def apply(self, record: UnionRecord, oai_identifier: str) -> str | None:
        for value in self._source_values(record, oai_identifier):
            if match := re.search(self.match, value[:_MAX_MATCHED_LENGTH]):
                return web_link(self._fill_link(match))
        return None

    def _source_values(self, record: UnionRecord, oai_identifier: str) -> list[str]:
        if self.source == "oai_identifier":
            return [oai_identifier]
        value = getattr(record, self.source)
        if not value:
            return []
        if isinstance(value, str):
            return [value]
        return list(value)

    def _fill_link(self, match: re.Match[str]) -> str:
        def group_text(reference: re.Match[str]) -> str:
            return match[int(reference[1])] or ""

        return _GROUP_REFERENCE.sub(group_text, self.link)


class SourceRules(Spec):
    constants: dict[str, str] = Field(default_factory=dict)
    defaults: dict[str, str] = Field(default_factory=dict)
    maps: dict[str, dict[str, str]] = Field(default_factory=dict)
    url: LinkPattern | None = None
    thumbnail: LinkPattern | None = None

    @field_validator("constants", "defaults", "maps")
    @classmethod
    def _check_names(cls, by_name: dict[str, Any]) -> dict[str, Any]:
        for name in by_name:
            if name not in DISPLAYED:
                raise ValueError(
                    Message(
                        "rules.unknown_field",
                        'has "%(name)s", which a record does not. Use one of: %(names)s',
                        name=name,
                        names=", ".join(DISPLAYED),
                    )
                )
        return by_name

    def apply(self, record: UnionRecord, oai_identifier: str) -> UnionRecord:
        changes = self._changed_lists(record)
        if changes.get("dates", record.dates) != record.dates:
            changes |= _year_fields(changes["dates"])
        if "materials" in changes:
            changes["material_terms"] = _map_values(record.material_terms, self.maps.get("materials", {}))
        for name, pattern in (("url", self.url), ("thumbnail", self.thumbnail)):
            if pattern is None:
                continue
            if link := pattern.apply(record, oai_identifier):
                changes[name] = link
        return record._replace(**changes)

    def _changed_lists(self, record: UnionRecord) -> dict[str, Any]:
        """Maps come first, then defaults for what is still empty, then constants over both."""
        lists: dict[str, Texts] = {}
        for name, table in self.maps.items():
            lists[name] = _map_values(getattr(record, name), table)
        for name, default in self.defaults.items():
            values = lists.get(name, getattr(record, name))
            lists[name] = values or (clean(default),)
        for name, constant in self.constants.items():
            if constant:
                lists[name] = (clean(constant),)
            else:
                lists[name] = ()
        return lists


def _year_fields(dates: Texts) -> dict[str, int | None]:
    years = first_years(dates)
    if years is None:
        return {"year_from": None, "year_to": None}
    return {"year_from": years.first, "year_to": years.last}


def _map_values(values: Texts, table: dict[str, str]) -> Texts:
    """A value that is mapped to nothing is dropped, and so is a repeat."""
    replacements = {normalise_label(old): clean(new) for old, new in table.items()}
    mapped = [replacements.get(normalise_label(value), value) for value in values]
    return tuple(dict.fromkeys(value for value in mapped if value))


def load_rules(path: Path) -> dict[str, Any]:
    """The rules of a YAML file, checked, as they are stored."""
    rules = validate_document(SourceRules.model_validate, read_document(path), path.name)
    return rules.model_dump(exclude_defaults=True)
