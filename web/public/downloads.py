"""The union catalogue as files: results as CSV, citations, and the sitemap."""

import csv
import io
from collections.abc import Iterable, Iterator
from itertools import chain

from flask import Blueprint, Response, abort, render_template, url_for

from mappings import citations
from mappings.sheets.formulas import guard
from store.database import batched
from store.search.json_results import record_as_json
from store.union.records import sitemap_entries, sitemap_pages
from web.context import home, site
from web.public.union import cited, requested_entry
from web.search_arguments import requested_search

blueprint = Blueprint("downloads", __name__)

_COLUMNS = (
    *("id", "title", "creators", "date", "year_from", "year_to", "types", "materials", "measurements", "subjects"),
    *("places", "descriptions", "identifiers", "holder", "rights", "source", "oai_identifier", "url", "page"),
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
    address, found = site(), home().index.every_entry(requested_search(0, 0), home().settings.max_download_rows)
    # The first hit is fetched now, so that a refused query is still an error page and not a broken file.
    entries = chain(filter(None, [next(found, None)]), found)
    described = (record_as_json(entry, address) for entry in entries)
    return attachment(_csv([_cell(each[name]) for name in _COLUMNS] for each in described), "search.csv", "text/csv")


def _cell(value: object) -> str:
    return guard("; ".join(value) if isinstance(value, list) else "" if value is None else str(value))


def _csv(rows: Iterable[list[str]]) -> Iterator[str]:
    yield "\ufeff" + ",".join(_COLUMNS) + "\r\n"
    for batch in batched(rows):
        text = io.StringIO()
        csv.writer(text).writerows(batch)
        yield text.getvalue()


@blueprint.get("/records/<id>.<any(ris, bib):format>")
def citation(id: str, format: str) -> Response:
    entry, (write, media_type) = requested_entry(id), _CITATIONS[format]
    return attachment(write(cited(entry)), f"{entry.id}.{format}", media_type)


@blueprint.get("/sitemap.xml")
@blueprint.get("/sitemap-<int:number>.xml")
def sitemap(number: int | None = None) -> Response:
    with home().database.reading() as reading:
        pages = sitemap_pages(reading)
        if number is not None and not 1 <= number <= pages:
            abort(404)
        entries = None if number is None and pages > 1 else sitemap_entries(reading, number or 1)
    return Response(
        render_template("sitemap.xml", pages=pages, entries=entries), content_type="application/xml; charset=utf-8"
    )


@blueprint.get("/robots.txt")
def robots() -> Response:
    # Every combination of facets is an address, so a crawler would never finish the results.
    barred = "".join(f"Disallow: {url_for('union.front')}{path}\n" for path in ("search", "staff/", "api/"))
    return Response(f"User-agent: *\n{barred}Sitemap: {site()}/sitemap.xml\n", content_type="text/plain; charset=utf-8")
