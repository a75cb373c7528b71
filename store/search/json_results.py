"""Results and records as the JSON that the command line and the API share."""

import re
from typing import Any

from mappings.datestamps import datestamp
from mappings.enrichment.findings import AUTHORSHIP, ConceptLink, Enrichment
from mappings.enrichment.gloss import english_gloss
from mappings.languages import language_of
from mappings.names.attributions import Qualifier
from mappings.refusal import Refusal
from mappings.union_record import DISPLAYED
from store.search.facet_values import bucket_as_json
from store.search.json_enrichment import link_as_json, part_as_json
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


def results_as_json(results: Results, site: str, language: str = "en") -> dict[str, Any]:
    facets = {name: _facet_as_json(name, results, language) for name in results.facets}
    described: dict[str, Any] = {
        "total": results.total,
        "hits": [hit_as_json(hit, site) for hit in results.hits],
        "facets": facets,
        "next": f"o{results.next_offset}" if results.next_offset else None,
        "split_into": list(results.split_into),
        "understood": [part_as_json(part, language) for part in results.interpretation.parts],
        "included": {typed: list(names) for typed, names in results.included.items()},
    }
    if results.is_partial:
        described["is_partial"] = True
    return described


def _facet_as_json(name: str, results: Results, language: str) -> list[dict[str, str | int]]:
    return [bucket_as_json(name, bucket, results.enricher, language) for bucket in results.facets[name]]


def record_as_json(harvested: HarvestedRecord, site: str, language: str = "en") -> dict[str, Any]:
    described = stated_as_json(harvested, site) | _inferred_as_json(harvested)
    links = harvested.enrichment.shown()
    described["concepts"] = [link_as_json(link, language) for link in links if not link.qualifier]
    described["persons"] = [link_as_json(link, language) for link in links if link.qualifier]
    return described


def stated_as_json(harvested: HarvestedRecord, site: str) -> dict[str, Any]:
    """All that its holder says, and nothing that was inferred."""
    harvested = harvested.at_site(site)
    described = _summary_as_json(harvested, site)
    described["datestamp"] = harvested.datestamp
    described["harvested_at"] = datestamp(harvested.harvested_at)
    described["collections"] = harvested.collections
    for name in (*DISPLAYED, "images"):
        described[name] = list(getattr(harvested.record, name))
    return described


def hit_as_json(harvested: HarvestedRecord, site: str) -> dict[str, Any]:
    return _summary_as_json(harvested.at_site(site), site) | _inferred_as_json(harvested)


def _inferred_as_json(harvested: HarvestedRecord) -> dict[str, Any]:
    """`inferred` has what was inferred, by the key that it would have had. Only years also stand under that key."""
    enrichment = harvested.enrichment
    years: dict[str, Any] = {}
    if enrichment.years:
        years = {"year_from": enrichment.years.years.first, "year_to": enrichment.years.years.last}
    inferred = dict(years)
    makers = inferred_makers(enrichment)
    if makers:
        inferred["creator"] = makers[0].concept.label(language_of(harvested.record.title or ""))
        if makers[0].qualifier is Qualifier.ATTRIBUTED:
            inferred["qualifier"] = Qualifier.ATTRIBUTED.value
    return {**years, "inferred": inferred, "gloss": english_gloss(harvested.record, enrichment)}


def inferred_makers(enrichment: Enrichment) -> list[ConceptLink]:
    return [link for link in enrichment.shown() if link.is_inferred and link.qualifier in AUTHORSHIP]


def _summary_as_json(harvested: HarvestedRecord, site: str) -> dict[str, Any]:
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
