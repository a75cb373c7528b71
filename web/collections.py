"""Each collection's own catalogue, laid out by its profile."""

from flask import Blueprint, abort, redirect, render_template, url_for
from werkzeug import Response

from mappings.formats.description import Description
from mappings.records.display import public_entries
from store.collections.collections import get_collection
from store.publications.views import published_view
from web.context import home
from web.languages import language

blueprint = Blueprint("collections", __name__, url_prefix="/c")


@blueprint.get("/<name>")
def catalogue(name: str) -> Response:
    with home().database.reading() as reading:
        return redirect(url_for("union.search", source=get_collection(reading, name).name))


@blueprint.get("/<name>/<key:key>")
def record(name: str, key: str) -> str:
    with home().database.reading() as reading:
        collection = get_collection(reading, name)
        view, oai_identifier = published_view(reading, collection, key) or abort(404)
    description = Description(view)
    return render_template(
        "collections/record.html",
        collection=collection,
        description=description,
        pictures=[each.text for kind in ("thumbnail", "image") for each in description.links(kind)],
        entries=public_entries(view, language()),
        oai_identifier=oai_identifier,
    )
