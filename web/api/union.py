"""The union catalogue as JSON, for anyone."""

from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from flask import Blueprint, Response, abort, request

from mappings.markup import clean
from store.authorities.variants import queries_for_values
from store.search.facets import FACETS
from store.search.json_results import offset_of, record_as_json, results_as_json
from store.search.suggestions import suggest
from store.search.union_index import MAX_HITS
from store.union.records import find_record
from web.context import home, site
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
    found = suggest(home().index, clean(request.args.get("q", "")))
    with home().database.reading() as reading:
        queries = queries_for_values(reading, [(suggestion.text[:400], suggestion.kind) for suggestion in found])
    listed = [asdict(suggestion) | {"query": query} for suggestion, query in zip(found, queries, strict=True)]
    return {"suggestions": listed}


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
def _open_to_other_sites(response: Response) -> Response:
    response.access_control_allow_origin = "*"
    return response
