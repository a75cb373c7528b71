"""Results and records as the JSON that the command line and the API share."""

import re
from typing import Any

from mappings.datestamps import datestamp
from mappings.refusal import Refusal
from mappings.union_record import DISPLAYED
from store.search.union_index import Results
from store.union.records import HarvestedRecord

_CURSOR = re.compile(r"o([0-9]{1,10})")


def offset_of(cursor: str | None) -> int:
    if not cursor:
        return 0
    match = _CURSOR.fullmatch(cursor)
    if match is None:
        raise Refusal(f'"{cursor[:40]}" is not a cursor. Pass the "next" of the previous answer as it is.')
    return int(match[1])


def results_as_json(results: Results, site: str) -> dict[str, Any]:
    facets = {}
    for name, buckets in results.facets.items():
        facets[name] = [bucket.summary() for bucket in buckets]
    described: dict[str, Any] = {
        "total": results.total,
        "hits": [_hit_as_json(hit.at_site(site), site) for hit in results.hits],
        "facets": facets,
        "next": f"o{results.next_offset}" if results.next_offset else None,
        "split_into": list(results.split_into),
        "included": {typed: list(names) for typed, names in results.included.items()},
    }
    if results.is_partial:
        described["is_partial"] = True
    return described


def record_as_json(harvested: HarvestedRecord, site: str) -> dict[str, Any]:
    harvested = harvested.at_site(site)
    described = _hit_as_json(harvested, site)
    described["datestamp"] = harvested.datestamp
    described["harvested_at"] = datestamp(harvested.harvested_at)
    described["collections"] = harvested.collections
    for name in (*DISPLAYED, "images"):
        described[name] = list(getattr(harvested.record, name))
    return described


def _hit_as_json(harvested: HarvestedRecord, site: str) -> dict[str, Any]:
    record = harvested.record
    return {
        "id": harvested.id,
        "source": harvested.source.name,
        "oai_identifier": harvested.oai_identifier,
        "title": record.title,
        "creator": record.creators[0] if record.creators else None,
        "date": record.date,
        "year_from": record.year_from,
        "year_to": record.year_to,
        "holder": harvested.holder,
        "url": record.url,
        "thumbnail": record.thumbnail,
        "page": f"{site}/records/{harvested.id}",
    }
