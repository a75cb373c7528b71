"""The public JSON API."""

from typing import Any

from flask import Blueprint, Response, abort, request

from store.index.answers import entry_as_json, offset_of, results_as_json
from store.index.union_index import MOST_HITS
from store.union.entries import find_entry
from web.context import home, site
from web.searches import requested_search, whole_number

blueprint = Blueprint("api", __name__, url_prefix="/api")


@blueprint.get("/search")
def search() -> dict[str, Any]:
    asked = requested_search(offset_of(request.args.get("cursor")), whole_number("limit", 20, 0, MOST_HITS))
    return results_as_json(home().index.search(asked), site())


@blueprint.get("/records/<id>")
def record(id: str) -> dict[str, Any]:
    with home().database.reading() as reading:
        return entry_as_json(find_entry(reading, id) or abort(404, "There is no such record."), site())


@blueprint.after_request
def _open_to_other_sites(response: Response) -> Response:
    response.access_control_allow_origin = "*"
    return response
