"""Signing in and out, and setting one's own password."""

import re

from flask import Blueprint, abort, g, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from flask_login import login_user, logout_user
from werkzeug import Response

from mappings.refusal import Refusal
from store.accounts import passwords
from store.accounts.accounts import Account
from store.accounts.secrets import SecretKind, find_holder, revoke
from store.database import ReadTransaction
from web.access import SignedInUser, signed_in_user
from web.context import home, today
from web.staff.accounts.expired_session import (
    carried_form,
    intercept_expired_form,
    render_resume_page,
    render_sign_in,
)
from web.staff.accounts.forms import ChangePasswordForm, NewPasswordForm, SignInForm
from web.staff.edits import redirect_with_notice, staff_transaction
from web.staff.submissions import mark_accepted, set_result_location

blueprint = Blueprint("sessions", __name__)
blueprint.before_app_request(intercept_expired_form)

# A browser takes //host and /\host for another site.
_LOCAL_ADDRESS = re.compile(r"/(?![/\\])[!-~]*")


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> ResponseReturnValue:
    next_address = _next_address()
    if request.method == "GET":
        return render_sign_in(SignInForm(), next_address)

    form = SignInForm(request.form)
    try:
        secret = _authenticate(form.name.data, form.password.data)
    except passwords.TooManyAttempts as refusal:
        form.add_refusal(refusal)
        return render_sign_in(form, next_address), 429
    if secret is None:
        # Always beside the password, so that the page does not tell which names exist.
        form.add_error("password", gettext("The name or the password is wrong, or the account is not in force."))
        return render_sign_in(form, next_address), 401

    _start_session(secret)
    # A browser that dropped this answer, and its cookie, must be signed in afresh by a repeat.
    mark_accepted(for_account_only=True)
    set_result_location(url_for("lists.front"))
    if next_address is None:
        return redirect(url_for("lists.front"), 303)
    if carried := carried_form():
        return render_resume_page(carried, next_address)
    return redirect(next_address, 303)


@blueprint.post("/sign-out")
def sign_out() -> Response:
    with home().database.writing() as writing:
        revoke(writing, signed_in_user().secret)
    logout_user()
    return redirect_with_notice(gettext("You are signed out."), url_for(".sign_in"))


@blueprint.route("/welcome/<secret>", methods=["GET", "POST"])
def invitation(secret: str) -> ResponseReturnValue:
    with home().database.reading() as reading:
        account = _get_holder_or_404(reading, secret, SecretKind.INVITATION)
    if request.method == "GET":
        return _render_password_form(NewPasswordForm(), account)

    form = NewPasswordForm(request.form)
    if not form.validate():
        return _render_password_form(form, account), 422
    return _set_password(form, account, secret, SecretKind.INVITATION)


@blueprint.route("/password", methods=["GET", "POST"])
def password() -> ResponseReturnValue:
    user = signed_in_user()
    if request.method == "GET":
        return _render_password_form(ChangePasswordForm(), user.account)

    form = ChangePasswordForm(request.form)
    form.validate()
    if not _is_present_password(user.account, form.present.data):
        form.add_error("present", gettext("The present password is wrong."))
    if form.errors:
        return _render_password_form(form, user.account), 422
    return _set_password(form, user.account, user.secret, SecretKind.SESSION)


def _next_address() -> str | None:
    address = request.args.get("next", "")
    if _LOCAL_ADDRESS.fullmatch(address):
        return address
    return None


def _authenticate(name: str, password: str) -> str | None:
    return passwords.sign_in(home().database, home().settings, name, password, request.remote_addr or "")


def _is_present_password(account: Account, password: str) -> bool:
    """Checked by signing in, so that the limit on failed attempts holds here too. That sign-in is not wanted."""
    secret = _authenticate(account.name, password)
    if secret is None:
        return False
    with home().database.writing() as writing:
        revoke(writing, secret)
    return True


def _start_session(secret: str) -> None:
    with home().database.reading() as reading:
        account = _get_holder_or_404(reading, secret, SecretKind.SESSION)
    session.clear()
    # The old CSRF token goes too. Flask-WTF remembers it for the length of the request.
    g.pop("csrf_token", None)
    login_user(SignedInUser(account, secret))


def _get_holder_or_404(reading: ReadTransaction, secret: str, kind: SecretKind) -> Account:
    account = find_holder(reading, secret, kind, today())
    if account is None:
        abort(404, gettext("This link has been used, or has expired. Ask an administrator for a new one."))
    return account


def _set_password(form: NewPasswordForm, account: Account, secret: str, kind: SecretKind) -> ResponseReturnValue:
    set_result_location(url_for(".sign_in"))
    try:
        with staff_transaction() as writing:
            # Looked up again in the transaction, so that two requests at once cannot both use one link.
            holder = _get_holder_or_404(writing, secret, kind)
            passwords.set_password(writing, holder, form.password.data)
    except Refusal as refusal:
        form.add_refusal(refusal)
        return _render_password_form(form, account), 422
    return redirect_with_notice(gettext("The password is set. Sign in with it."), url_for(".sign_in"))


def _render_password_form(form: NewPasswordForm, account: Account) -> str:
    return render_template("staff/accounts/password.html", form=form, account=account)
