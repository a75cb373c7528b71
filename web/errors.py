"""One place turns what went wrong into a page, or into JSON."""

from flask import Flask, Response, jsonify, make_response, render_template
from flask_babel import gettext
from flask_wtf.csrf import CSRFError
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from mappings.messages import Message
from mappings.refusal import Refusal
from store.accounts.passwords import TooManyAttempts
from store.accounts.rights import Forbidden
from store.database import StoreUnavailable
from store.errors import NotFound
from store.index.engine import SearchUnavailable
from store.operations.workflow import Conflict
from web.context import home, wants_json
from web.languages import translated
from web.uploads import upload_setting

_STATUSES: dict[type[Refusal], int] = {
    Forbidden: 403,
    NotFound: 404,
    Conflict: 409,
    TooManyAttempts: 429,
    StoreUnavailable: 503,
    SearchUnavailable: 503,
    Refusal: 400,
}


def _words(status: int) -> tuple[str, str]:
    known = {
        400: (gettext("That request cannot be answered"), gettext("Check the address, and try again.")),
        403: (gettext("That is not allowed"), gettext("Your roles do not allow this. Ask an administrator.")),
        404: (
            gettext("Nothing is here"),
            gettext("The address may be mistyped, or the record may have been withdrawn."),
        ),
        503: (gettext("Unavailable for the moment"), gettext("No record is lost. Please try again in a few minutes.")),
        500: (gettext("Something went wrong"), gettext("The fault is ours, and it has been logged. Please try again.")),
    }
    return known.get(status, known[400 if status < 500 else 500])


def _answer(status: int, detail: str | None) -> Response:
    heading, advice = _words(status)
    if wants_json():
        return make_response(jsonify(error=detail or advice), status)
    return make_response(render_template("error.html", status=status, heading=heading, advice=detail or advice), status)


def install(app: Flask) -> None:
    @app.errorhandler(Refusal)
    def refused(refusal: Refusal) -> Response:
        status = next(status for kind, status in _STATUSES.items() if isinstance(refusal, kind))
        if status == 503:
            # Its message has the server's paths, which are for the operator.
            app.logger.error("%s", refusal)
            response = _answer(
                status, gettext("Search is unavailable.") if isinstance(refusal, SearchUnavailable) else None
            )
            response.headers["Retry-After"] = "30"
            return response
        # A message that says what else there is would name things that are not public.
        return _answer(status, None if status == 404 else str(refusal) if wants_json() else translated(refusal))

    @app.errorhandler(RequestEntityTooLarge)
    def too_large(_: RequestEntityTooLarge) -> Response:
        setting = upload_setting() or "max_record_megabytes"
        message = Message(
            "request.too_large",
            "What was sent is over %(most)s MB, and was not saved. Send less, or raise %(setting)s.",
            most=getattr(home().settings, setting),
            setting=setting,
        )
        return _answer(413, str(message) if wants_json() else translated(message))

    @app.errorhandler(HTTPException)
    def failed(error: HTTPException) -> Response:
        if isinstance(error, CSRFError):
            return _answer(400, gettext("The form has expired. Go back, reload the page and try again."))
        is_own = error.description != type(error).description
        response = _answer(error.code or 500, error.description if is_own or wants_json() else None)
        response.headers.update([each for each in error.get_headers() if each[0] != "Content-Type"])
        return response
