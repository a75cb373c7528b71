"""The public JSON API."""

from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from flask import Blueprint, Response, abort, request

from mappings.markup import clean
from store.authorities.variants import queries_for
from store.search.json_results import offset_of, record_as_json, results_as_json
from store.search.suggestions import suggestions
from store.search.union_index import MAX_HITS
from store.union.records import find_record
from web.context import home, site
from web.search_arguments import requested_search, whole_number

blueprint = Blueprint("api", __name__, url_prefix="/api")


@blueprint.get("/search")
def search() -> dict[str, Any]:
    asked = requested_search(offset_of(request.args.get("cursor")), whole_number("limit", 20, 0, MAX_HITS))
    return results_as_json(home().index.search(asked), site())


@blueprint.get("/records/<id>")
def record(id: str) -> dict[str, Any]:
    with home().database.reading() as reading:
        return record_as_json(find_record(reading, id) or abort(404, "There is no such record."), site())


@blueprint.get("/suggest")
def suggest() -> dict[str, Any]:
    found = suggestions(home().index, clean(request.args.get("q", "")))
    with home().database.reading() as reading:
        queries = queries_for(reading, [(each.text[:400], each.kind) for each in found])
    return {"suggestions": [asdict(each) | {"query": query} for each, query in zip(found, queries, strict=True)]}


@blueprint.get("/openapi.json")
def description() -> dict[str, Any]:
    return _openapi() | {"servers": [{"url": site()}]}


@cache
def _openapi() -> dict[str, Any]:
    described: dict[str, Any] = yaml.safe_load(Path(__file__).with_name("openapi.yaml").read_text("utf-8"))
    return described


@blueprint.after_request
def _open_to_other_sites(response: Response) -> Response:
    response.access_control_allow_origin = "*"
    return response
