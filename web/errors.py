"""One place turns what went wrong into a page, or into JSON."""

from flask import Flask, Response, current_app, jsonify, make_response, render_template
from flask_babel import gettext, lazy_gettext
from flask_wtf.csrf import CSRFError
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from mappings.messages import Message, code_of, message_of
from mappings.refusal import Refusal
from store.accounts.passwords import TooManyAttempts
from store.accounts.rights import Forbidden
from store.errors import NotFound
from store.index.engine import FilterUnavailable, SearchUnavailable
from store.operations.workflow import Conflict
from web.context import home, wants_json
from web.languages import translated
from web.outages import DISK_ERRORS, RETRY_AFTER, describe_outage, is_in_doubt, is_outage
from web.unsaved_forms import find_unsaved_form, is_form_post, is_script_request, render_unsaved_form
from web.uploads import upload_setting

_STATUSES: dict[type[Refusal], int] = {
    Forbidden: 403,
    NotFound: 404,
    Conflict: 409,
    TooManyAttempts: 429,
}

# The heading of each error page, and its advice where the error brings none. Other statuses use 400 or 500.
_PAGE_TEXTS = {
    400: (lazy_gettext("That request cannot be answered"), lazy_gettext("Check the address, and try again.")),
    403: (lazy_gettext("That is not allowed"), lazy_gettext("Your roles do not allow this. Ask an administrator.")),
    404: (
        lazy_gettext("Nothing is here"),
        lazy_gettext("The address may be mistyped, or the record may have been withdrawn."),
    ),
    500: (
        lazy_gettext("Something went wrong"),
        lazy_gettext("The fault is ours, and it has been logged. Please try again."),
    ),
    503: (
        lazy_gettext("Unavailable for the moment"),
        lazy_gettext("No record is lost. Please try again in a few minutes."),
    ),
}


def install(app: Flask) -> None:
    app.register_error_handler(Refusal, _handle_refusal)
    app.register_error_handler(OSError, _handle_os_error)
    app.register_error_handler(RequestEntityTooLarge, _handle_too_large)
    app.register_error_handler(CSRFError, _handle_csrf_error)
    app.register_error_handler(HTTPException, _handle_http_error)


def _handle_refusal(refusal: Refusal) -> Response:
    if is_outage(refusal):
        return _handle_outage(refusal)
    status = _status_of(refusal)
    if status == 404:
        # Its message may say what else there is, and so name things that are not public.
        return _error_response(404)
    return _error_response(status, message_of(refusal))


def _status_of(refusal: Refusal) -> int:
    for refusal_type, status in _STATUSES.items():
        if isinstance(refusal, refusal_type):
            return status
    return 400


def _handle_os_error(error: OSError) -> Response:
    if error.errno not in DISK_ERRORS:
        raise error
    return _handle_outage(error)


def _handle_outage(error: Refusal | OSError) -> Response:
    response = _error_response(503, _describe_outage(error), is_in_doubt=is_in_doubt(error))
    response.headers["Retry-After"] = RETRY_AFTER
    return response


def _describe_outage(error: Refusal | OSError) -> str | None:
    if isinstance(error, FilterUnavailable):
        return message_of(error)
    # Any other's message has the server's paths, which are for the operator.
    if code_of(error) != "server.busy":
        current_app.logger.error("%s", error)
    if is_form_post() or is_script_request():
        return describe_outage(error)
    if isinstance(error, SearchUnavailable):
        return str(gettext("Search is unavailable."))
    return None


def _handle_too_large(error: RequestEntityTooLarge) -> Response:
    setting = upload_setting() or "max_record_megabytes"
    message = Message(
        "request.too_large",
        "What was sent is over %(most)s MB, and was not saved. Send less, or raise %(setting)s.",
        most=getattr(home().settings, setting),
        setting=setting,
    )
    return _error_response(413, message)


def _handle_csrf_error(error: CSRFError) -> Response:
    unsaved = find_unsaved_form()
    if unsaved is None:
        return _error_response(400, gettext("The form has expired. Go back, reload the page and try again."))
    advice = gettext("The form had expired, as it does when you sign in again. Check it, and send it again.")
    return make_response(render_unsaved_form(unsaved, advice), 400)


def _handle_http_error(error: HTTPException) -> Response:
    # Werkzeug's stock descriptions are in English only, so a page gives our own advice instead.
    is_stock_description = error.description == type(error).description
    detail = error.description
    if is_stock_description and not wants_json():
        detail = None
    response = _error_response(error.code or 500, detail)
    headers = [(name, value) for name, value in error.get_headers() if name != "Content-Type"]
    response.headers.update(headers)
    return response


def _error_response(status: int, detail: str | None = None, *, is_in_doubt: bool = False) -> Response:
    """A page translates a `Message`. The API gives its English."""
    if status in _PAGE_TEXTS:
        heading, advice = _PAGE_TEXTS[status]
    elif status < 500:
        heading, advice = _PAGE_TEXTS[400]
    else:
        heading, advice = _PAGE_TEXTS[500]

    text = detail or str(advice)
    if wants_json():
        return make_response(jsonify(error=str(text)), status)
    if is_script_request():
        return make_response(jsonify(error=translated(text)), status)
    unsaved = find_unsaved_form()
    # A form with nothing in it but a button is worth sending again only if the fault was ours.
    if unsaved and (unsaved.has_input or status >= 500):
        return make_response(render_unsaved_form(unsaved, translated(text), is_in_doubt=is_in_doubt), status)
    page = render_template("error.html", status=status, heading=str(heading), advice=translated(text))
    return make_response(page, status)
