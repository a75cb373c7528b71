"""The union catalogue's pages."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request, url_for
from werkzeug import Response

from mappings import citations
from mappings.citations import Citation
from mappings.queries import compose_query
from store.collections.collections import Collection, all_collections
from store.database import ReadTransaction
from store.search.facet_values import without_redundant
from store.search.facets import COUNTED_FACETS
from store.search.related_records import related_and_similar
from store.search.union_index import Search
from store.union.records import HarvestedRecord, find_record
from web.context import home, site
from web.pagination import Pagination, requested_page
from web.public.facets import facet_label, facet_lists, facet_value_label
from web.search_arguments import requested_search

blueprint = Blueprint("union", __name__)
blueprint.add_app_template_global(facet_label)
blueprint.add_app_template_global(facet_value_label)

PAGE_SIZE = 24
_FRONT_PAGE_RECORDS = 12
_FRONT_PAGE_VALUES = 10
_FRONT_PAGE_FACETS = ("object", "medium", "person", "period", "institution")
# The front page picks its records from among this many, since a deep offset is slow.
_SPREAD_OVER = 20_000
_ALL_FACET_VALUES = 200
# The advanced form's boxes that are arguments of /search as they are.
_PASSED_ON = ("institution", "from_year", "to_year", "image")


def _at_this_site(hits: Iterable[HarvestedRecord]) -> list[HarvestedRecord]:
    return [hit.at_site(site()) for hit in hits]


@blueprint.get("/")
def front() -> str:
    everything = home().index.search(
        Search(limit=0, facets=(*_FRONT_PAGE_FACETS, "image"), facet_size=_FRONT_PAGE_VALUES * 2)
    )
    pictured = sum(bucket.count for bucket in everything.facets["image"] if bucket.key == "yes")
    shown = _pick_evenly({"image": ["yes"]}, pictured, _FRONT_PAGE_RECORDS)
    shown += _pick_evenly({"image": ["no"]}, everything.total - pictured, _FRONT_PAGE_RECORDS - len(shown))
    commonest = {}
    for name in _FRONT_PAGE_FACETS:
        commonest[name] = without_redundant(name, everything.facets[name], everything.enricher)[:_FRONT_PAGE_VALUES]
    with home().database.reading() as reading:
        collections = open_collections(reading)
    return render_template(
        "union/front.html",
        results=everything,
        shown=_at_this_site(shown),
        commonest=commonest,
        collections=collections,
    )


def open_collections(reading: ReadTransaction) -> list[Collection]:
    """Those whose own catalogue anyone may read."""
    collections = all_collections(reading)
    return [collection for collection in collections if collection.has_published and not collection.is_restricted]


def _pick_evenly(filters: dict[str, list[str]], total: int, wanted: int) -> list[HarvestedRecord]:
    """So that the first collection does not have the page to itself."""
    if not total:
        return []
    offsets = {number * min(total, _SPREAD_OVER) // wanted for number in range(wanted)}
    picked: list[HarvestedRecord] = []
    for offset in sorted(offsets):
        picked += home().index.search(Search(filters=filters, offset=offset, limit=1, facets=())).hits
    return picked


@blueprint.get("/search")
def search() -> str:
    page = requested_page()
    expanded = request.args.get("more")
    asked = requested_search((page - 1) * PAGE_SIZE, PAGE_SIZE)
    results = home().index.search(replace(asked, with_histogram=True))
    counted = dict(results.facets)
    if expanded in COUNTED_FACETS:
        all_values = replace(asked, limit=0, facets=(expanded,), facet_size=_ALL_FACET_VALUES)
        counted |= home().index.search(all_values).facets
    return render_template(
        "union/results.html",
        results=results,
        hits=_at_this_site(results.hits),
        phrases=results.highlighted,
        facets=facet_lists(asked, counted, expanded),
        paging=Pagination(page, PAGE_SIZE, results.total),
        max_download_rows=home().settings.max_download_rows,
    )


@blueprint.get("/search/advanced")
def advanced() -> str | Response:
    if "go" in request.args:
        passed_on: dict[str, Any] = {name: request.args[name] for name in _PASSED_ON if request.args.get(name)}
        return redirect(url_for(".search", q=compose_query(request.args), **passed_on))
    institutions = home().index.search(Search(limit=0, facets=("institution",), facet_size=_ALL_FACET_VALUES))
    return render_template("union/advanced.html", institutions=institutions.facets["institution"])


def get_union_record_or_404(id: str) -> HarvestedRecord:
    with home().database.reading() as reading:
        harvested = find_record(reading, id)
    if harvested is None:
        abort(404)
    return harvested.at_site(site())


def citation_of(harvested: HarvestedRecord) -> Citation:
    return Citation(harvested.id, harvested.record, harvested.holder, f"{site()}/records/{harvested.id}")


@blueprint.get("/records/<id>")
def record(id: str) -> str:
    harvested = get_union_record_or_404(id)
    related, similar = related_and_similar(home().index, harvested)
    citation = citation_of(harvested)
    return render_template(
        "union/record.html",
        harvested=harvested,
        related=_at_this_site(related),
        similar=_at_this_site(similar),
        citation=citations.apa(citation),
        linked_data=citations.schema_org(citation),
    )
