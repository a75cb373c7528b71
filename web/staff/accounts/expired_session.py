"""A form that arrives after its sign-in has lapsed is handed back, so that nothing typed is lost.

It travels as one hidden input through the sign-in page, and then comes back to be sent again.
"""

from flask import render_template, request
from flask_babel import gettext

from store.accounts.rights import NOBODY
from web.access import PUBLIC_STAFF_ENDPOINTS, actor, requested_address
from web.staff.accounts.forms import SignInForm
from web.unsaved_forms import UnsavedForm, find_unsaved_form, is_form_post, render_unsaved_form


def intercept_expired_form() -> tuple[str, int] | None:
    if not is_form_post() or request.endpoint in (*PUBLIC_STAFF_ENDPOINTS, "sessions.sign_out"):
        return None
    if actor() is not NOBODY:
        return None
    unsaved = find_unsaved_form()
    if unsaved is None or not (unsaved.values or unsaved.has_input):
        return None
    return _render_sign_in(SignInForm(), requested_address(), unsaved), 401


def carried_form() -> UnsavedForm | None:
    """What the sign-in page was given to keep."""
    return UnsavedForm.from_json(request.form.get("carried", ""))


def render_sign_in(form: SignInForm, next_address: str | None) -> str:
    return _render_sign_in(form, next_address, carried_form())


def render_resume_page(unsaved: UnsavedForm, form_address: str) -> str:
    advice = gettext("You are signed in again. Check the form, and send it again.")
    return render_unsaved_form(unsaved, advice, address=form_address)


def _render_sign_in(form: SignInForm, next_address: str | None, carried: UnsavedForm | None) -> str:
    return render_template("staff/accounts/sign_in.html", form=form, carried=carried, next_address=next_address)
