"""The union catalogue's pages."""

from dataclasses import replace

from flask import Blueprint, abort, redirect, render_template, request, url_for
from werkzeug import Response

from mappings import citations
from mappings.citations import Citation
from mappings.queries import compose_query
from store.collections.collections import all_collections
from store.index.engine import FACETS
from store.search import related_records
from store.search.union_index import Search
from store.union.records import HarvestedRecord, find_record
from web.context import home, site
from web.pagination import Pagination, requested_page
from web.public.facets import facet_lists
from web.search_arguments import requested_search

blueprint = Blueprint("union", __name__)

PAGE_SIZE = 24
_SHOWN_AT_HOME = 12
_SPREAD_OVER = 20_000
_ALL_FACET_VALUES = 200
_PASSED_ON = ("institution", "from_year", "to_year", "image")


def _here(entries: list[HarvestedRecord]) -> list[HarvestedRecord]:
    return [each.at_site(site()) for each in entries]


@blueprint.get("/")
def front() -> str:
    facets = ("institution", "period", "type", "image")
    everything = home().index.search(Search(limit=0, facets=facets, facet_size=12))
    pictured = next((each.count for each in everything.facets["image"] if each.key == "yes"), 0)
    shown = _spread({"image": ["yes"]}, pictured, _SHOWN_AT_HOME)
    shown += _spread({"image": ["no"]}, everything.total - pictured, _SHOWN_AT_HOME - len(shown))
    with home().database.reading() as reading:
        collections = [each for each in all_collections(reading) if each.has_published and not each.is_restricted]
    return render_template("union/front.html", results=everything, shown=_here(shown), collections=collections)


def _spread(filters: dict[str, list[str]], total: int, wanted: int) -> list[HarvestedRecord]:
    """Evenly spaced, so that the first collection does not have the page to itself."""
    offsets = sorted({at * min(total, _SPREAD_OVER) // wanted for at in range(wanted)}) if total else []
    picks = (home().index.search(Search(filters=filters, offset=at, limit=1, facets=())) for at in offsets)
    return [entry for pick in picks for entry in pick.entries]


@blueprint.get("/search")
def search() -> str:
    page, expanded = requested_page(), request.args.get("more")
    asked = requested_search((page - 1) * PAGE_SIZE, PAGE_SIZE)
    results = home().index.search(replace(asked, with_histogram=True))
    facets = dict(results.facets)
    if expanded in FACETS:
        facets |= home().index.search(replace(asked, limit=0, facets=(expanded,), facet_size=_ALL_FACET_VALUES)).facets
    return render_template(
        "union/results.html",
        results=results,
        entries=_here(list(results.entries)),
        phrases=results.query.phrases,
        facets=facet_lists(asked, facets, expanded),
        paging=Pagination(page, PAGE_SIZE, results.total),
        most_downloaded=home().settings.max_download_rows,
    )


@blueprint.get("/search/advanced")
def advanced() -> str | Response:
    if "go" in request.args:
        passed_on = {name: value for name in _PASSED_ON if (value := request.args.get(name))}
        return redirect(url_for(".search", q=compose_query(request.args), **passed_on))  # type: ignore[arg-type]
    institutions = home().index.search(Search(limit=0, facets=("institution",), facet_size=_ALL_FACET_VALUES))
    return render_template("union/advanced.html", institutions=institutions.facets["institution"])


def requested_entry(id: str) -> HarvestedRecord:
    with home().database.reading() as reading:
        return (find_record(reading, id) or abort(404)).at_site(site())


def cited(entry: HarvestedRecord) -> Citation:
    return Citation(entry.id, entry.record, entry.holder, f"{site()}/records/{entry.id}")


@blueprint.get("/records/<id>")
def record(id: str) -> str:
    entry = requested_entry(id)
    related, similar = related_records.around(home().index, entry)
    described = {"citation": citations.apa(cited(entry)), "linked_data": citations.schema_org(cited(entry))}
    return render_template(
        "union/record.html", entry=entry, related=_here(related), similar=_here(similar), **described
    )
