"""A record form that arrives after its sign-in has lapsed is handed back, so that nothing typed is lost."""

from flask import render_template, request
from flask_wtf.csrf import CSRFError

from store.accounts.rights import NOBODY
from web.access import actor, csrf, requested_address

_FORMS = ("record_form.new", "record_form.edit")
# `then` is left behind, so that what comes back is only shown, and the user saves it knowingly.
_NOT_CARRIED = ("csrf_token", "name", "password", "then", "add", "resume")


def carried() -> list[tuple[str, str]]:
    """What this request brings of a record form. Another site's form is not worth keeping."""
    is_ours = request.headers.get("Sec-Fetch-Site", "same-origin") == "same-origin"
    if is_ours and request.mimetype == "application/x-www-form-urlencoded" and "version" in request.form:
        return [each for each in request.form.items(multi=True) if each[0] not in _NOT_CARRIED]
    return []


def rescue() -> tuple[str, int] | None:
    if request.endpoint not in _FORMS or not carried():
        return None
    if actor() is NOBODY:
        return sign_in_page(requested_address()), 401
    try:
        csrf.protect()
    except CSRFError:
        # The user has signed in again in another tab.
        return way_back(requested_address()), 400
    return None


def sign_in_page(wanted: str | None) -> str:
    return render_template("staff/accounts/sign_in.html", carried=carried(), wanted=wanted)


def way_back(address: str) -> str:
    return render_template("staff/accounts/expired_session.html", carried=carried(), address=address)
