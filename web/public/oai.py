"""OAI-PMH over HTTP, and the same answers as pages for a person with a browser."""

import gzip
from urllib.parse import parse_qsl

from flask import Blueprint, Response, abort, render_template, request

from provider.endpoints import EXACT_DATESTAMPS, Arguments, Endpoint, own_endpoint, respond
from store.union.repository import UnionRepository
from web.context import home, site
from web.public.oai_pages import readable

blueprint = Blueprint("oai", __name__)

# These belong to the pages. From a harvester they are illegal arguments like any other.
_FOR_BROWSERS = ("lang", "view")
_JAVA_ACCEPT = "text/html, image/gif, image/jpeg"
# One address is XML for a harvester and a page for a person, and neither answer keeps.
_CACHING = {"Vary": "Accept, Accept-Encoding, Sec-Fetch-Dest, Upgrade-Insecure-Requests", "Cache-Control": "no-cache"}


@blueprint.route("/oai", methods=["GET", "POST"], strict_slashes=False)
@blueprint.route("/oai/<collection>", methods=["GET", "POST"], strict_slashes=False)
def own(collection: str | None = None) -> Response:
    return _serve(own_endpoint(home(), collection) or abort(404))


@blueprint.route("/union/oai", methods=["GET", "POST"], strict_slashes=False)
def union() -> Response | str:
    return _serve(Endpoint("/union/oai", UnionRepository))


def _serve(endpoint: Endpoint) -> Response:
    pairs = [*request.args.items(multi=True), *_posted()]
    if not _is_a_person(pairs):
        return _as_xml(endpoint, pairs)
    pairs = [pair for pair in pairs if pair[0] not in _FOR_BROWSERS]
    if request.args.get("view") == "xml":
        return _as_xml(endpoint, pairs)
    asked = [pairs] if pairs else [[("verb", verb)] for verb in ("Identify", "ListMetadataFormats", "ListSets")]
    answers = [readable(respond(home(), endpoint, site(), each)) for each in asked]
    page = render_template("oai/page.html", base_url=site() + endpoint.path, answers=answers, arguments=dict(pairs))
    return Response(page, headers=_CACHING)


def _posted() -> Arguments:
    """Werkzeug drops a whole form for one byte that is not UTF-8, or for want of a Content-Type."""
    body = request.get_data()
    return [*request.form.items(multi=True)] or parse_qsl(body.decode(errors="replace"), keep_blank_values=True)


def _is_a_person(pairs: Arguments) -> bool:
    """Accept alone is not enough: Java's default asks for HTML first, and some harvesters borrow a browser's."""
    headers = request.headers
    if request.method == "POST" or "text/html" not in headers.get("Accept", ""):
        return False
    is_navigating = headers.get("Sec-Fetch-Dest") == "document" or "Upgrade-Insecure-Requests" in headers
    return is_navigating or not (pairs or headers["Accept"].startswith(_JAVA_ACCEPT))


def _as_xml(endpoint: Endpoint, pairs: Arguments) -> Response:
    body = respond(home(), endpoint, site(), pairs)
    headers = EXACT_DATESTAMPS | _CACHING
    if request.accept_encodings["gzip"]:
        body, headers["Content-Encoding"] = gzip.compress(body, compresslevel=1, mtime=0), "gzip"
    # Without its own policy, a browser's XML viewer would be denied its styles.
    headers["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    return Response(body, headers=headers, content_type="text/xml; charset=utf-8")
