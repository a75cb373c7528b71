"""Finds echoes: records that a source relays from another repository, and that are in the catalogue already."""

from dataclasses import dataclass, replace
from typing import NamedTuple
from urllib.parse import urlsplit

from mappings.markup import parse, text_of
from store.database import ReadTransaction
from store.union.listed_items import ListedItem
from store.union.pages import is_live
from store.union.sources import Source, all_sources


@dataclass(frozen=True)
class FilteredPage:
    items: list[ListedItem]
    echoes: int = 0
    # Whether any of its records came by way of another repository.
    is_relayed: bool = False


class _OriginDescription(NamedTuple):
    base_url: str
    identifier: str


def mark_echoes(reading: ReadTransaction, source: Source, items: list[ListedItem]) -> FilteredPage:
    """Each echo becomes a deletion."""
    provenances = [_parse_provenance(item.about) for item in items]
    if source.is_own or not any(provenances):
        return FilteredPage(items)
    own_prefix = f"oai:{reading.fact('repository_id')}:"
    other_sources = [other for other in all_sources(reading) if other.id != source.id and not other.is_own]
    marked = []
    echoes = 0
    for item, provenance in zip(items, provenances, strict=True):
        if provenance and _is_echo(reading, provenance, own_prefix, other_sources):
            item = replace(item, is_deleted=True)
            echoes += 1
        marked.append(item)
    return FilteredPage(marked, echoes, is_relayed=True)


def _is_echo(
    reading: ReadTransaction, provenance: list[_OriginDescription], own_prefix: str, other_sources: list[Source]
) -> bool:
    """Whether the record has been through this installation, or is harvested from its first repository directly."""
    if any(origin.identifier.startswith(own_prefix) for origin in provenance):
        return True
    first = provenance[-1]
    for source in other_sources:
        if _host_and_path(source.url) != _host_and_path(first.base_url):
            continue
        if not source.options.sets or is_live(reading, source, first.identifier):
            return True
    return False


def _parse_provenance(about: bytes | None) -> list[_OriginDescription]:
    """Each repository that the record has been through, the first of them last."""
    if not about or b"originDescription" not in about:
        return []
    root = parse(b"<about>%s</about>" % about, huge=True)
    provenance = []
    for element in root.iter("{*}originDescription"):
        base_url = text_of(element.find("{*}baseURL"))
        identifier = text_of(element.find("{*}identifier"))
        provenance.append(_OriginDescription(base_url, identifier))
    return provenance


def _host_and_path(url: str) -> str:
    try:
        parts = urlsplit(url)
    except ValueError:
        return url
    return parts.netloc.lower() + parts.path.rstrip("/")
