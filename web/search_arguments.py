"""A search as it is written in an address, for the pages and the API alike."""

import re
from unicodedata import normalize

from flask import abort, request
from flask_babel import gettext

from mappings.dates import Years, read_years
from mappings.markup import clean
from store.index.engine import Order
from store.search.facets import FACETS
from store.search.union_index import Search

_MAX_VALUES = 50


def whole_number(name: str, default: int, minimum: int, maximum: int) -> int:
    text = request.args.get(name, "").strip()
    if not text:
        return default
    if not (re.fullmatch(r"[0-9]{1,10}", text) and minimum <= int(text) <= maximum):
        message = gettext(
            "%(name)s should be a whole number from %(least)s to %(most)s.", name=name, least=minimum, most=maximum
        )
        abort(400, message)
    return int(text)


def requested_search(offset: int, limit: int) -> Search:
    from_years = _requested_years("from_year")
    to_years = _requested_years("to_year")
    return Search(
        text=clean(request.args.get("q", "")).strip(),
        filters=_requested_filters(),
        from_year=from_years.first if from_years else None,
        to_year=to_years.last if to_years else None,
        order=_requested_order(),
        offset=offset,
        limit=limit,
        is_exact=request.args.get("exact", "").strip().lower() not in ("", "0", "false", "no"),
    )


def _requested_years(name: str) -> Years | None:
    """A year, or anything that names some: 乾隆 as well as 1736."""
    text = normalize("NFKC", request.args.get(name, "")).strip()
    if not text:
        return None
    if re.fullmatch(r"-?[0-9]{1,9}", text):
        return Years(int(text), int(text))
    years = read_years(text)
    if years is None:
        abort(400, gettext("“%(text)s” names no year. Write one like 1736, -221 or 乾隆.", text=text[:40]))
    return years


def _requested_order() -> Order:
    try:
        return Order(request.args.get("sort") or Order.RELEVANCE)
    except ValueError:
        abort(400, gettext("sort should be one of: %(orders)s.", orders=", ".join(Order)))


def _requested_filters() -> dict[str, list[str]]:
    filters = {}
    for facet in FACETS:
        values = [value for value in request.args.getlist(facet.name)[:_MAX_VALUES] if value]
        if values:
            filters[facet.name] = values
    return filters
