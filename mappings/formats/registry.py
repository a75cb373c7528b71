"""The declaration of an output format, and the formats that the modules of writers/ declare."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from mappings.declarations import DeclarationConflict, declared_in
from mappings.namespaces import Format

if TYPE_CHECKING:
    from mappings.formats.description import Description
    from mappings.markup import Element


@dataclass(frozen=True, eq=False, kw_only=True)
class OutputFormat:
    """All that the program knows about publishing in one format.

    Give an instance a top-level name in a new module of `mappings.formats.writers`, and /oai offers the format:

        POSTCARD = Format(prefix="postcard", namespace="urn:example:postcard", schema="https://example.org/p.xsd")

        def write_postcard(description: Description) -> Element:
            root = new_root(POSTCARD, "postcard", p=POSTCARD.namespace)
            XmlBuilder(POSTCARD.namespace).add(root, "caption", description.title)
            return root

        OUTPUT_FORMAT = OutputFormat(format=POSTCARD, write=write_postcard, position=50)

    No two may have the same prefix or namespace. Where a reader has a `union_format` for the namespace, use that one.
    """

    format: Format
    """The prefix, the namespace and the schema."""

    write: Callable[[Description], Element]
    """Makes one record's root element. Equal records must give equal bytes, or their datestamps would move."""

    position: int
    """ListMetadataFormats lists the lowest first. oai_dc has 10."""

    required_crosswalk: str | None = None
    """Only a record whose profile has this crosswalk is published in the format. With none, every record is."""


@cache
def output_formats() -> tuple[OutputFormat, ...]:
    """By position. The writers load the profile machinery, which is slow, so they are imported on the first call."""
    outputs = declared_in("mappings.formats.writers", OutputFormat)
    outputs.sort(key=lambda output: output.position)
    _check_unique("prefix", [output.format.prefix for output in outputs])
    _check_unique("namespace", [output.format.namespace for output in outputs])
    return tuple(outputs)


def _check_unique(kind: str, values: list[str]) -> None:
    for value in values:
        if values.count(value) > 1:
            raise DeclarationConflict(
                f'Two output formats claim the {kind} "{value}". '
                "Change one of their declarations in mappings/formats/writers."
            )
