"""OAI-PMH over HTTP, and the same answers as pages for a person with a browser."""

import gzip

from flask import Blueprint, Response, abort, render_template, request

from provider.responding import EXACT_DATESTAMPS, Arguments, Endpoint, own_endpoint, respond
from web.context import home, site
from web.oai_pages import readable

blueprint = Blueprint("oai", __name__)

# These belong to the pages. From a harvester they are illegal arguments like any other.
_FOR_BROWSERS = ("lang", "view")


@blueprint.route("/oai", methods=["GET", "POST"], strict_slashes=False)
@blueprint.route("/oai/<collection>", methods=["GET", "POST"], strict_slashes=False)
def own(collection: str | None = None) -> Response | str:
    return _serve(own_endpoint(home(), collection) or abort(404))


def _serve(endpoint: Endpoint) -> Response | str:
    pairs = [*request.args.items(multi=True), *request.form.items(multi=True)]
    if not _is_a_person(pairs):
        return _as_xml(endpoint, pairs)
    pairs = [pair for pair in pairs if pair[0] not in _FOR_BROWSERS]
    if request.args.get("view") == "xml":
        return _as_xml(endpoint, pairs)
    asked = [pairs] if pairs else [[("verb", verb)] for verb in ("Identify", "ListMetadataFormats", "ListSets")]
    answers = [readable(respond(home(), endpoint, site(), each)) for each in asked]
    return render_template("oai/page.html", base_url=site() + endpoint.path, answers=answers, arguments=dict(pairs))


def _is_a_person(pairs: Arguments) -> bool:
    """Accept alone is not enough: Java's default asks for HTML first, and some harvesters borrow a browser's."""
    headers = request.headers
    if request.method == "POST" or "text/html" not in headers.get("Accept", ""):
        return False
    is_navigating = headers.get("Sec-Fetch-Dest") == "document" or "Upgrade-Insecure-Requests" in headers
    return is_navigating or not (pairs or "*; q=.2" in headers["Accept"])


def _as_xml(endpoint: Endpoint, pairs: Arguments) -> Response:
    body = respond(home(), endpoint, site(), pairs)
    headers = {**EXACT_DATESTAMPS, "Vary": "Accept, Accept-Encoding", "Cache-Control": "no-cache"}
    if request.accept_encodings["gzip"]:
        body, headers["Content-Encoding"] = gzip.compress(body, compresslevel=1, mtime=0), "gzip"
    # Without its own policy, a browser's XML viewer would be denied its styles.
    headers["Content-Security-Policy"] = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    return Response(body, headers=headers, content_type="text/xml; charset=utf-8")
