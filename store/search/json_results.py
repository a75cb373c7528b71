"""Results and records as the JSON that the command line and the API share."""

from datetime import UTC, datetime
from typing import Any

from mappings.refusal import Refusal
from mappings.union_record import DISPLAYED
from store.search.union_index import Results
from store.union.records import HarvestedRecord


def offset_of(cursor: str | None) -> int:
    if not cursor:
        return 0
    if not (cursor.startswith("o") and cursor[1:].isascii() and cursor[1:].isdigit() and len(cursor) < 12):
        raise Refusal(f'"{cursor[:40]}" is not a cursor. Pass the "next" of the previous answer as it is.')
    return int(cursor[1:])


def results_as_json(results: Results, site: str) -> dict[str, Any]:
    return {
        "total": results.total,
        "hits": [_hit(entry.at_site(site), site) for entry in results.entries],
        "facets": {name: [each.summary() for each in buckets] for name, buckets in results.facets.items()},
        "next": f"o{results.next_offset}" if results.next_offset else None,
        "split_into": list(results.split_into),
        "included": {typed: list(names) for typed, names in results.included.items()},
    }


def record_as_json(entry: HarvestedRecord, site: str) -> dict[str, Any]:
    entry = entry.at_site(site)
    harvested = datetime.fromtimestamp(entry.harvested_at, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    provenance = {"datestamp": entry.datestamp, "harvested_at": harvested, "collections": entry.collections}
    return _hit(entry, site) | provenance | {name: list(getattr(entry.record, name)) for name in (*DISPLAYED, "images")}


def _hit(entry: HarvestedRecord, site: str) -> dict[str, Any]:
    record = entry.record
    return {
        "id": entry.id,
        "source": entry.source.name,
        "oai_identifier": entry.oai_identifier,
        "title": record.title,
        "creator": next(iter(record.creators), None),
        "date": record.date,
        "year_from": record.year_from,
        "year_to": record.year_to,
        "holder": entry.holder,
        "url": record.url,
        "thumbnail": record.thumbnail,
        "page": f"{site}/records/{entry.id}",
    }
