"""Each collection's own catalogue, laid out by its profile."""

from flask import Blueprint, abort, redirect, render_template, url_for
from flask_babel import gettext
from werkzeug import Response

from mappings.formats.description import Description
from mappings.records.display import public_entries
from store.collections.collections import get_collection
from store.publications.links import End, Link, Links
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
        graph = Links(reading)
        this = next(end for end in graph.ends([key]) if end.collection.id == collection.id)
        leaving, arriving = graph.leaving(this), graph.arriving(this)
    return render_template(
        "collections/record.html",
        collection=collection,
        description=Description(view),
        entries=public_entries(view, language()),
        targets={(link.field, link.target.key): link.target for link in leaving},
        related=_related(leaving, arriving),
        oai_identifier=oai_identifier,
    )


def _related(leaving: list[Link], arriving: list[Link]) -> dict[str, list[End]]:
    """Linked records by the name of the link, as seen from this end. Two that name each other are listed once."""
    related: dict[str, list[End]] = {}
    named = [(link.target, link.field.lineage[0].spec.label(language())) for link in leaving]
    inverse = [(link.start, link.field.spec.link.inverse.label(language()) or gettext("Related")) for link in arriving]
    for end, label in {end.id: (end, label) for end, label in [*inverse, *named]}.values():
        related.setdefault(label, []).append(end)
    return related
