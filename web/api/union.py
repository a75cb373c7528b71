"""The union catalogue as JSON, for anyone."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml
from flask import Blueprint, Response, abort, request

from mappings.markup import clean
from store.authorities.variants import queries_for_values, query_for_name
from store.search.facets import FACETS
from store.search.json_enrichment import concept_as_json, concept_path
from store.search.json_results import offset_of, record_as_json, results_as_json
from store.search.suggestions import Suggestion, suggest
from store.search.union_index import MAX_HITS
from store.union.records import find_record
from web.context import enricher, home, site
from web.languages import language
from web.search_arguments import requested_search, whole_number

blueprint = Blueprint("api", __name__, url_prefix="/api")


@blueprint.get("/search")
def search() -> dict[str, Any]:
    offset = offset_of(request.args.get("cursor"))
    limit = whole_number("limit", 20, 0, MAX_HITS)
    return results_as_json(home().index.search(requested_search(offset, limit)), site(), language())


@blueprint.get("/records/<id>")
def record(id: str) -> dict[str, Any]:
    with home().database.reading() as reading:
        harvested = find_record(reading, id)
    if harvested is None:
        abort(404, "There is no such record.")
    return record_as_json(harvested, site(), language())


@blueprint.get("/suggest")
def suggestions() -> dict[str, Any]:
    found = suggest(home().index, enricher().vocabulary, clean(request.args.get("q", "")))
    with home().database.reading() as reading:
        queries = queries_for_values(reading, [(suggestion.text[:400], suggestion.kind) for suggestion in found])
    listed = [_suggestion_as_json(suggestion, query) for suggestion, query in zip(found, queries, strict=True)]
    return {"suggestions": listed}


def _suggestion_as_json(suggestion: Suggestion, query: str) -> dict[str, Any]:
    described: dict[str, Any] = {
        "text": suggestion.text,
        "kind": suggestion.kind,
        "count": suggestion.count,
        "query": query,
    }
    if suggestion.concept:
        described["query"] = query_for_name(suggestion.text)
        described["concept"] = concept_as_json(suggestion.concept, language())
        described["page"] = site() + concept_path(suggestion.concept)
    return described


@blueprint.get("/openapi.json")
def description() -> dict[str, Any]:
    return _openapi() | {"servers": [{"url": site()}]}


@cache
def _openapi() -> dict[str, Any]:
    described: dict[str, Any] = yaml.safe_load(Path(__file__).with_name("openapi.yaml").read_text("utf-8"))
    for facet in FACETS:
        parameter = {
            "name": facet.name,
            "in": "query",
            "schema": {"type": "array", "items": {"type": "string"}},
            "description": "A facet's value. Repeat it to take either.",
        }
        described["paths"]["/api/search"]["get"]["parameters"].append(parameter)
    return described


@blueprint.after_request
def open_to_other_sites(response: Response) -> Response:
    response.access_control_allow_origin = "*"
    return response
