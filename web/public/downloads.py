"""The union catalogue as files: results as CSV, citations, and the sitemap."""

import csv
import io
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from flask import Blueprint, Response, abort, render_template, url_for

from mappings import citations
from mappings.sheets.formulas import guard
from store.database import batched
from store.search.json_results import stated_as_json
from store.union.records import HarvestedRecord, sitemap_entries, sitemap_pages
from web.context import home, site
from web.public.union import citation_of, get_union_record_or_404
from web.search_arguments import requested_search

blueprint = Blueprint("downloads", __name__)

_COLUMNS = (
    "id",
    "title",
    "creators",
    "date",
    "year_from",
    "year_to",
    "types",
    "materials",
    "measurements",
    "subjects",
    "places",
    "descriptions",
    "identifiers",
    "holder",
    "rights",
    "source",
    "oai_identifier",
    "url",
    "page",
)
_CITATIONS = {
    "ris": (citations.ris, "application/x-research-info-systems"),
    "bib": (citations.bibtex, "application/x-bibtex"),
}


def attachment(body: str | Iterable[str], name: str, media_type: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(body, content_type=f"{media_type}; charset=utf-8", headers=headers)


@blueprint.get("/search.csv")
def results() -> Response:
    hits = home().index.all_hits(requested_search(0, 0), home().settings.max_download_rows)
    # The first hit is fetched now, so that a refused query is still an error page and not a broken file.
    first = list(islice(hits, 1))
    return attachment(_csv(chain(first, hits), site()), "search.csv", "text/csv")


def _csv(hits: Iterable[HarvestedRecord], address: str) -> Iterator[str]:
    # Excel takes a file with no byte order mark for one in the local code page.
    yield "\ufeff" + ",".join(_COLUMNS) + "\r\n"
    for batch in batched(hits):
        text = io.StringIO()
        writer = csv.writer(text)
        for hit in batch:
            described = stated_as_json(hit, address)
            writer.writerow([guard(_cell_text(described[name])) for name in _COLUMNS])
        yield text.getvalue()


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, list):
        return "; ".join(value)
    return str(value)


@blueprint.get("/records/<id>.<any(ris, bib):format>")
def citation(id: str, format: str) -> Response:
    harvested = get_union_record_or_404(id)
    write, media_type = _CITATIONS[format]
    return attachment(write(citation_of(harvested)), f"{harvested.id}.{format}", media_type)


@blueprint.get("/sitemap.xml")
@blueprint.get("/sitemap-<int:number>.xml")
def sitemap(number: int | None = None) -> Response:
    with home().database.reading() as reading:
        pages = sitemap_pages(reading)
        if number is not None and not 1 <= number <= pages:
            abort(404)
        if number is None and pages > 1:
            # The template then writes an index of the pages.
            entries = None
        else:
            entries = sitemap_entries(reading, number or 1)
    xml = render_template("sitemap.xml", pages=pages, entries=entries)
    return Response(xml, content_type="application/xml; charset=utf-8")


@blueprint.get("/robots.txt")
def robots() -> Response:
    # Every combination of facets is an address, so a crawler would never finish the results.
    barred = "".join(f"Disallow: {url_for('union.front')}{path}\n" for path in ("search", "staff/", "api/"))
    return Response(f"User-agent: *\n{barred}Sitemap: {site()}/sitemap.xml\n", content_type="text/plain; charset=utf-8")
