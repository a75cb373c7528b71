"""Signing in and out, and setting one's own password."""

import re

from flask import Blueprint, abort, flash, g, redirect, render_template, request, session, url_for
from flask_babel import gettext
from flask_login import login_user, logout_user
from werkzeug import Response

from mappings.refusal import Refusal
from store.accounts import passwords
from store.accounts.accounts import Account
from store.accounts.secrets import SecretKind, holder_of, revoke
from store.database import ReadTransaction
from web.access import SignedInUser, signed_in
from web.context import home
from web.staff.accounts.expired_session import carried, rescue, sign_in_page, way_back
from web.staff.edits import done, flash_refusal

blueprint = Blueprint("sessions", __name__)
blueprint.before_app_request(rescue)

_ON_THIS_SITE = re.compile(r"/(?![/\\])[!-~]*")


def _sign_in(name: str, password: str) -> str | None:
    return passwords.sign_in(home().database, home().settings, name, password, request.remote_addr or "")


def _holder(reading: ReadTransaction, secret: str, kind: SecretKind) -> Account:
    gone = gettext("This link has been used, or has expired. Ask an administrator for a new one.")
    return holder_of(reading, secret, kind, home().settings.now().date()) or abort(404, gone)


@blueprint.route("/sign-in", methods=["GET", "POST"])
def sign_in() -> str | Response | tuple[str, int]:
    wanted = found[0] if (found := _ON_THIS_SITE.fullmatch(request.args.get("next", ""))) else None
    if request.method == "GET":
        return sign_in_page(wanted)
    try:
        secret = _sign_in(request.form.get("name", "").strip(), request.form.get("password", ""))
    except passwords.TooManyAttempts as refusal:
        flash_refusal(refusal)
        return sign_in_page(wanted), 429
    if secret is None:
        flash(gettext("The name or the password is wrong, or the account is not in force."), "problem")
        return sign_in_page(wanted), 401
    with home().database.reading() as reading:
        account = _holder(reading, secret, SecretKind.SESSION)
    # The old CSRF token goes too. Flask-WTF remembers it for the length of the request.
    session.clear()
    g.pop("csrf_token", None)
    login_user(SignedInUser(account, secret))
    return way_back(wanted) if wanted and carried() else redirect(wanted or url_for("lists.front"), 303)


@blueprint.post("/sign-out")
def sign_out() -> Response:
    with home().database.writing() as writing:
        revoke(writing, signed_in().secret)
    logout_user()
    return done(gettext("You are signed out."), url_for(".sign_in"))


@blueprint.route("/welcome/<secret>", methods=["GET", "POST"])
def invitation(secret: str) -> str | Response | tuple[str, int]:
    with home().database.reading() as reading:
        account = _holder(reading, secret, SecretKind.INVITATION)
    if request.method == "GET":
        return render_template("staff/accounts/password.html", account=account)
    return _set_password(account, secret, SecretKind.INVITATION)


@blueprint.route("/password", methods=["GET", "POST"])
def password() -> str | Response | tuple[str, int]:
    account = signed_in().account
    if request.method == "GET":
        return render_template("staff/accounts/password.html", account=account, asks_for_present=True)
    if _sign_in(account.name, request.form.get("present", "")) is None:
        flash(gettext("The present password is wrong."), "problem")
        return render_template("staff/accounts/password.html", account=account, asks_for_present=True), 422
    return _set_password(account, signed_in().secret, SecretKind.SESSION)


def _set_password(account: Account, secret: str, kind: SecretKind) -> Response | tuple[str, int]:
    try:
        if request.form.get("password") != request.form.get("again"):
            raise Refusal(gettext("The two passwords differ. Type them again."))
        with home().database.writing() as writing:
            passwords.set_password(writing, _holder(writing, secret, kind), request.form.get("password", ""))
    except Refusal as refusal:
        flash_refusal(refusal)
        return render_template(
            "staff/accounts/password.html", account=account, asks_for_present=kind is SecretKind.SESSION
        ), 422
    return done(gettext("The password is set. Sign in with it."), url_for(".sign_in"))
