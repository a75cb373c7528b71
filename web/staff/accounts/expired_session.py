"""A record form that arrives after its sign-in has lapsed is handed back, so that nothing typed is lost.

Its values travel as hidden inputs: through the sign-in page, and then through a page that posts them to the form again.
"""

from flask import render_template, request
from flask_wtf.csrf import CSRFError

from store.accounts.rights import NOBODY
from web.access import actor, csrf, requested_address
from web.staff.accounts.forms import SignInForm

_RECORD_FORM_ENDPOINTS = ("record_form.new", "record_form.edit")
# `then` is left behind, so that what comes back is only shown, and the user saves it knowingly.
_NOT_CARRIED = ("csrf_token", "name", "password", "then", "add", "resume")


def carried_values() -> list[tuple[str, str]]:
    """What this request brings of a record form."""
    if request.headers.get("Sec-Fetch-Site", "same-origin") != "same-origin":
        # Another site's form is not worth keeping.
        return []
    if request.mimetype != "application/x-www-form-urlencoded" or "version" not in request.form:
        return []
    return [(name, value) for name, value in request.form.items(multi=True) if name not in _NOT_CARRIED]


def intercept_expired_form() -> tuple[str, int] | None:
    if request.endpoint not in _RECORD_FORM_ENDPOINTS or not carried_values():
        return None
    if actor() is NOBODY:
        return render_sign_in(SignInForm(), requested_address()), 401
    try:
        csrf.protect()
    except CSRFError:
        # The user has signed in again in another tab.
        return render_resume_page(requested_address()), 400
    return None


def render_sign_in(form: SignInForm, next_address: str | None) -> str:
    return render_template(
        "staff/accounts/sign_in.html", form=form, carried=carried_values(), next_address=next_address
    )


def render_resume_page(form_address: str) -> str:
    return render_template("staff/accounts/expired_session.html", carried=carried_values(), address=form_address)
