"""A form is accepted once. Sent again with the same values, it is answered as it was the first time.

Each form that is shown gets a token, and requests with one token take turns. A form is accepted when its change
commits or, where there is no transaction, when it is answered with a redirect and no complaint.
"""

import hashlib
import json
import time
from collections import deque
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from secrets import token_hex

from flask import Flask, Response, current_app, flash, g, make_response, redirect, request, session, url_for
from flask_babel import gettext
from werkzeug import Response as AnyResponse
from werkzeug.datastructures import FileStorage

from store import submissions
from store.database import StoreUnavailable, WriteTransaction
from store.submissions import Receipt, Submission
from web.access import actor, requested_address
from web.context import after_change, home
from web.template_filters import minute
from web.unsaved_forms import TOKEN_FIELD, is_form_post, load_form

# Enter, Save and Save and submit all send the same record.
_FIELDS_NOT_COMPARED = ("csrf_token", "then")
_MAX_PAGES_KEPT = 32
_SECONDS_PAGES_ARE_REPEATED = 60


@dataclass
class _Attempt:
    """One request's attempt to have its form accepted."""

    # None for a program that sends no token.
    submission: Submission | None = None
    lock: ExitStack = field(default_factory=ExitStack)
    earlier_notice_count: int = 0
    location: str = ""
    is_accepted: bool = False
    is_for_account_only: bool = False
    is_withdrawal: bool = False


def install(app: Flask) -> None:
    """Before the checks of the sign-in and the CSRF token, which a form's first sending may have made void."""
    # An answer that is a page may show a new API token or link, so it is kept in memory alone.
    app.extensions["lianmu.answer_pages"] = deque(maxlen=_MAX_PAGES_KEPT)
    app.before_request(load_form)
    app.before_request(_answer_repeat)
    app.after_request(_remember_answer)
    app.teardown_request(_release_lock)
    app.jinja_env.globals.update(new_submission_token=lambda: token_hex(16))


def write_receipt(writing: WriteTransaction) -> None:
    """As the last step of the transaction that makes the form's change."""
    attempt = _attempt()
    if attempt.submission and not attempt.is_withdrawal:
        submissions.add_provisional_receipt(writing, attempt.submission, _result_location())


def set_result_location(location: str) -> None:
    """Where the sender can see the change, if the request goes no further than its commit."""
    _attempt().location = location


def mark_accepted(*, for_account_only: bool = False) -> None:
    _attempt().is_accepted = True
    _attempt().is_for_account_only = for_account_only


def mark_withdrawal() -> None:
    """The form takes something from the public. If that may have been published since, a repeat is carried out."""
    _attempt().is_withdrawal = True


def is_accepted() -> bool:
    return _attempt().is_accepted


def _attempt() -> _Attempt:
    attempt: _Attempt = g.setdefault("form_attempt", _Attempt())
    return attempt


def _answer_pages() -> deque[tuple[Submission, str]]:
    pages: deque[tuple[Submission, str]] = current_app.extensions["lianmu.answer_pages"]
    return pages


def _result_location() -> str:
    if _attempt().location:
        return _attempt().location
    if request.url_rule and "GET" in (request.url_rule.methods or ()):
        return requested_address()
    return url_for("lists.front")


def _answer_repeat() -> AnyResponse | None:
    if not is_form_post() or not request.form.get(TOKEN_FIELD):
        return None
    submission = Submission.of(request.form[TOKEN_FIELD], _describe_request())
    attempt = _attempt()
    attempt.lock.enter_context(submissions.lock_submission(home(), submission))
    receipt = submissions.find_receipt(home(), submission)
    if receipt and receipt.account in ("", actor().name):
        return _repeat_answer(submission, receipt)
    attempt.submission = submission
    attempt.earlier_notice_count = len(_pending_notices())
    return None


def _describe_request() -> str:
    """The order of the fields does not count, since a form that was handed back has another."""
    values = {name: sent for name, sent in request.form.lists() if name not in _FIELDS_NOT_COMPARED}
    files = {name: [_describe_file(file) for file in sent if file] for name, sent in request.files.lists()}
    arguments = {name: sent for name, sent in request.args.lists() if name != "lang"}
    return json.dumps([request.path, arguments, values, files], sort_keys=True)


def _describe_file(file: FileStorage) -> str:
    digest = hashlib.sha256()
    while chunk := file.stream.read(1024 * 1024):
        digest.update(chunk)
    file.stream.seek(0)
    return f"{digest.hexdigest()} {file.filename}"


def _repeat_answer(submission: Submission, receipt: Receipt) -> AnyResponse:
    page = dict(_answer_pages().copy()).get(submission)
    if page and receipt.account and receipt.accepted_at > time.time() - _SECONDS_PAGES_ARE_REPEATED:
        return make_response(page)

    notices = list(receipt.notices)
    if not receipt.is_complete and not after_change():
        notices.append(["problem", _describe_unfinished()])
    told = gettext(
        "This form was sent more than once. It was accepted at %(time)s, and nothing was done again.",
        time=minute(int(receipt.accepted_at)),
    )
    notices.append(["message", told])
    for category, text in notices:
        # The browser may or may not have taken the cookie of the first answer.
        if [category, text] not in _pending_notices():
            flash(text, category)
    return redirect(receipt.location, 303)


def _describe_unfinished() -> str:
    return gettext("It is saved, but what follows a save was cut short. Check the result; do not enter it again.")


def _pending_notices() -> list[list[str]]:
    return [[category, text] for category, text in session.get("_flashes", [])]


def _remember_answer(response: Response) -> Response:
    if not is_form_post():
        return response
    attempt = _attempt()
    if attempt.is_accepted and response.status_code >= 500:
        # An error page would have the sender enter it again.
        flash(_describe_unfinished(), "problem")
        return make_response(redirect(_result_location(), 303))
    if attempt.submission is None:
        return response

    notices = _pending_notices()[attempt.earlier_notice_count :]
    has_complaint = any(category == "problem" for category, _ in notices)
    if attempt.is_accepted or (response.status_code == 303 and not has_complaint):
        try:
            _keep_answer(attempt.submission, response, notices)
        except (OSError, StoreUnavailable) as error:
            current_app.logger.error("The answer to a form could not be kept: %s", error)
    return response


def _keep_answer(submission: Submission, response: Response, notices: list[list[str]]) -> None:
    receipt = Receipt(submission.digest, response.location or _result_location(), notices)
    is_page = response.status_code == 200
    if is_page:
        _answer_pages().append((submission, response.get_data(as_text=True)))
    if is_page or _attempt().is_for_account_only:
        receipt = replace(receipt, account=actor().name)
    if _attempt().is_withdrawal:
        with home().database.reading() as reading:
            receipt = replace(receipt, last_change=submissions.find_last_public_change(reading))
    submissions.complete_receipt(home(), submission, receipt)


def _release_lock(_: BaseException | None) -> None:
    if "form_attempt" in g:
        _attempt().lock.close()
