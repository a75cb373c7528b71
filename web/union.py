"""The union catalogue's pages."""

from dataclasses import replace

from flask import Blueprint, abort, render_template, request

from store.index.engine import FACETS
from store.index.union_index import Search
from store.union.entries import find_entry
from web.context import home, site
from web.facets import facet_lists
from web.paging import Paging, requested_page
from web.searches import requested_search

blueprint = Blueprint("union", __name__)

PAGE_SIZE = 24
_SHOWN_AT_HOME = 12
_ALL_FACET_VALUES = 200


@blueprint.get("/")
def front() -> str:
    index = home().index
    everything = index.search(
        Search(limit=_SHOWN_AT_HOME, facets=("institution", "collection", "type", "image"), facet_size=12)
    )
    pictured = next((each.count for each in everything.facets["image"] if each.key == "yes"), 0)
    # Evenly spaced, so that the first collection does not have the page to itself.
    offsets = (
        range(0, pictured, max(1, pictured // _SHOWN_AT_HOME))[:_SHOWN_AT_HOME]
        if pictured < 50_000
        else range(_SHOWN_AT_HOME)
    )
    picks = [index.search(Search(filters={"image": ["yes"]}, offset=at, limit=1, facets=())) for at in offsets]
    shown = [entry for pick in picks for entry in pick.entries] or everything.entries
    return render_template("union/front.html", results=everything, shown=[each.at_site(site()) for each in shown])


@blueprint.get("/search")
def search() -> str:
    page, expanded = requested_page(), request.args.get("more")
    asked = requested_search((page - 1) * PAGE_SIZE, PAGE_SIZE)
    results = home().index.search(asked)
    facets = dict(results.facets)
    if expanded in FACETS:
        facets |= home().index.search(replace(asked, limit=0, facets=(expanded,), facet_size=_ALL_FACET_VALUES)).facets
    return render_template(
        "union/results.html",
        results=results,
        entries=[each.at_site(site()) for each in results.entries],
        phrases=results.query.phrases,
        facets=facet_lists(asked, facets, expanded),
        paging=Paging(page, PAGE_SIZE, results.total),
    )


@blueprint.get("/records/<id>")
def record(id: str) -> str:
    with home().database.reading() as reading:
        entry = find_entry(reading, id) or abort(404)
    return render_template("union/record.html", entry=entry.at_site(site()))
