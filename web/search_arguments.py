"""A search as it is written in an address, for the pages and the API alike."""

import re
from unicodedata import normalize

from flask import abort, request
from flask_babel import gettext

from mappings.dates import Years, read_years
from mappings.markup import clean
from store.index.engine import FILTERS, Order
from store.search.union_index import Search

_MAX_VALUES = 50


def whole_number(name: str, default: int, least: int, most: int) -> int:
    text = request.args.get(name, "").strip()
    if text and not (re.fullmatch(r"[0-9]{1,10}", text) and least <= int(text) <= most):
        message = gettext(
            "%(name)s should be a whole number from %(least)s to %(most)s.", name=name, least=least, most=most
        )
        abort(400, message)
    return int(text) if text else default


def _years(name: str) -> Years | None:
    """A year, or anything that names some: 乾隆 as well as 1736."""
    text = normalize("NFKC", request.args.get(name, "")).strip()
    if re.fullmatch(r"-?[0-9]{1,9}", text):
        return Years(int(text), int(text))
    found = read_years(text) if text else None
    if text and found is None:
        abort(400, gettext("“%(text)s” names no year. Write one like 1736, -221 or 乾隆.", text=text[:40]))
    return found


def requested_search(offset: int, limit: int) -> Search:
    start, end = _years("from_year"), _years("to_year")
    order = request.args.get("sort") or Order.RELEVANCE
    if order not in tuple(Order):
        abort(400, gettext("sort should be one of: %(orders)s.", orders=", ".join(Order)))
    chosen = {facet: [each for each in request.args.getlist(facet)[:_MAX_VALUES] if each] for facet in FILTERS}
    filters = {facet: values for facet, values in chosen.items() if values}
    text = clean(request.args.get("q", "")).strip()
    return Search(text, filters, start.first if start else None, end.last if end else None, Order(order), offset, limit)
