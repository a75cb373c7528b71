"""OAI-PMH over HTTP, and the same answers as pages for a person with a browser."""

import gzip
from urllib.parse import parse_qsl

from flask import Blueprint, Response, abort, render_template, request

from provider.endpoints import EXACT_DATESTAMPS, Arguments, Endpoint, own_endpoint, respond
from store.union.repository import UnionRepository
from web.context import home, site
from web.public.oai_pages import parse_for_display

blueprint = Blueprint("oai", __name__)

# These belong to the pages. From a harvester they are illegal arguments like any other.
_PAGE_ARGUMENTS = ("lang", "view")
_OVERVIEW_VERBS = ("Identify", "ListMetadataFormats", "ListSets")
_JAVA_ACCEPT = "text/html, image/gif, image/jpeg"
# One address is XML for a harvester and a page for a person, and neither answer may be reused.
_CACHE_HEADERS = {
    "Vary": "Accept, Accept-Encoding, Sec-Fetch-Dest, Upgrade-Insecure-Requests",
    "Cache-Control": "no-cache",
}


@blueprint.route("/oai", methods=["GET", "POST"], strict_slashes=False)
@blueprint.route("/oai/<collection>", methods=["GET", "POST"], strict_slashes=False)
def own(collection: str | None = None) -> Response:
    endpoint = own_endpoint(home(), collection)
    if endpoint is None:
        abort(404)
    return _serve(endpoint)


@blueprint.route("/union/oai", methods=["GET", "POST"], strict_slashes=False)
def union() -> Response:
    return _serve(Endpoint("/union/oai", UnionRepository))


def _serve(endpoint: Endpoint) -> Response:
    pairs = [*request.args.items(multi=True), *_posted_arguments()]
    if not _is_from_browser(pairs):
        return _xml_response(endpoint, pairs)
    pairs = [(name, value) for name, value in pairs if name not in _PAGE_ARGUMENTS]
    if request.args.get("view") == "xml":
        return _xml_response(endpoint, pairs)
    return _page_response(endpoint, pairs)


def _posted_arguments() -> Arguments:
    """Werkzeug drops a whole form for one byte that is not UTF-8, or for want of a Content-Type."""
    # Parsing the form would use the body up, so it is read first.
    body = request.get_data()
    if request.form:
        return list(request.form.items(multi=True))
    return parse_qsl(body.decode(errors="replace"), keep_blank_values=True)


def _is_from_browser(pairs: Arguments) -> bool:
    """Accept alone is not enough: Java's default asks for HTML first, and some harvesters borrow a browser's."""
    accept = request.headers.get("Accept", "")
    if request.method == "POST" or "text/html" not in accept:
        return False
    if request.headers.get("Sec-Fetch-Dest") == "document" or "Upgrade-Insecure-Requests" in request.headers:
        return True
    return not pairs and not accept.startswith(_JAVA_ACCEPT)


def _xml_response(endpoint: Endpoint, pairs: Arguments) -> Response:
    body = respond(home(), endpoint, site(), pairs)
    headers = EXACT_DATESTAMPS | _CACHE_HEADERS
    if request.accept_encodings["gzip"]:
        body = gzip.compress(body, compresslevel=1, mtime=0)
        headers["Content-Encoding"] = "gzip"
    # Without its own policy, a browser's XML viewer would be denied its styles.
    headers["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    return Response(body, headers=headers, content_type="text/xml; charset=utf-8")


def _page_response(endpoint: Endpoint, pairs: Arguments) -> Response:
    """With no arguments, an overview of the repository."""
    oai_requests = [pairs]
    if not pairs:
        oai_requests = [[("verb", verb)] for verb in _OVERVIEW_VERBS]
    answers = []
    for arguments in oai_requests:
        xml = respond(home(), endpoint, site(), arguments)
        answers.append(parse_for_display(xml))
    page = render_template("oai/page.html", base_url=site() + endpoint.path, answers=answers, arguments=dict(pairs))
    return Response(page, headers=_CACHE_HEADERS)
