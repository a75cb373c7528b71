"""Who is asking, by a sign-in or an API token, and whether they may."""

import secrets as randomness
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar, cast

from flask import Flask, Response, abort, redirect, request, url_for
from flask.sessions import SecureCookieSessionInterface
from flask_login import LoginManager, UserMixin, current_user
from flask_wtf.csrf import CSRFProtect
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized

from store.accounts.accounts import Account
from store.accounts.rights import EVERY_COLLECTION, NOBODY, Actor, Right
from store.accounts.secrets import SecretKind, holder_of
from store.collections.collections import find_collection
from store.home import Home
from web.context import home, site, wants_json

View = TypeVar("View", bound=Callable[..., Any])

csrf = CSRFProtect()
_OPEN_TO_ALL = ("sessions.sign_in", "sessions.invitation")


@dataclass
class SignedInUser(UserMixin):
    account: Account
    secret: str

    def get_id(self) -> str:
        return self.secret


def _holder(secret: str, kind: SecretKind) -> SignedInUser | None:
    with home().database.reading() as reading:
        account = holder_of(reading, secret, kind, home().settings.now().date())
    return SignedInUser(account, secret) if account else None


def actor() -> Actor:
    """The API takes only a token: a cookie comes with any request, and would need CSRF protection."""
    given = request.authorization
    if given and given.type == "bearer" and not request.path.startswith("/staff"):
        found = _holder(given.token or "", SecretKind.TOKEN)
        return found.account.actor if found else NOBODY
    return signed_in().account.actor if not wants_json() and isinstance(signed_in(), SignedInUser) else NOBODY


def signed_in() -> SignedInUser:
    return cast(SignedInUser, current_user)


def require(right: Right, collection: str = EVERY_COLLECTION, *, anywhere: bool = False) -> None:
    who = actor()
    if not (_is_for_staff() or wants_json() or who.may(right, collection)):
        # On a public route, a refusal would itself tell that something is there.
        abort(404)
    if who is NOBODY:
        _ask_to_sign_in()
    if not (anywhere and who.may_somewhere(right)):
        who.must(right, collection)


def needs(right: Right, *, anywhere: bool = False) -> Callable[[View], View]:
    """The right in the collection that the route calls `name`; with no such argument, in every collection."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(**arguments: Any) -> Any:
            require(right, arguments.get("name", EVERY_COLLECTION), anywhere=anywhere)
            return view(**arguments)

        return cast(View, guarded)

    return guard


def _ask_to_sign_in() -> None:
    if wants_json():
        raise Unauthorized(
            "Send a valid token, as Authorization: Bearer TOKEN.", www_authenticate=WWWAuthenticate("Bearer")
        )
    abort(redirect(url_for("sessions.sign_in", next=requested_address() if request.method == "GET" else None)))


def requested_address() -> str:
    """As it was spelt, since a key's slashes and question marks must stay escaped."""
    spelt: str = request.environ.get("REQUEST_URI", request.full_path)
    return spelt if spelt.startswith(f"{request.script_root}/") else request.script_root + spelt


def _is_for_staff() -> bool:
    return request.path == "/staff" or request.path.startswith("/staff/")


def _close_the_workbench() -> None:
    """So that a route which forgets to say what it needs is still not public."""
    if _is_for_staff() and request.endpoint not in _OPEN_TO_ALL and actor() is NOBODY:
        _ask_to_sign_in()


def _hide_restricted_providers() -> None:
    """A restricted collection that was once public keeps its provider, for the tombstones."""
    if request.endpoint == "oai.own" and (name := (request.view_args or {}).get("collection")):
        with home().database.reading() as reading:
            found = find_collection(reading, name)
        if found and found.is_restricted and not found.has_published:
            abort(404)


def _keep_out_of_caches(response: Response) -> Response:
    if request.path.startswith(("/staff", "/api/collections")):
        response.headers.setdefault("Cache-Control", "no-store")
    return response


def _signing_key(home: Home) -> str:
    with home.database.reading() as reading:
        key = reading.fact("signing_key")
    if key is None:
        with home.database.writing() as writing:
            key = writing.fact("signing_key") or randomness.token_hex(32)
            writing.set_fact("signing_key", key)
    return key


class _Cookies(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return site().startswith("https:")


def install(app: Flask, home: Home) -> None:
    app.secret_key, app.session_interface = _signing_key(home), _Cookies()
    # Two installations on one host must not share a cookie. A proxy can hide the host that the referrer check wants.
    name = f"lianmu-{home.repository_id}"
    app.config.update(
        SESSION_COOKIE_NAME=name, SESSION_COOKIE_SAMESITE="Lax", WTF_CSRF_TIME_LIMIT=None, WTF_CSRF_SSL_STRICT=False
    )
    # A sign-in is checked against the database at every request, which a browser's fingerprint adds nothing to.
    app.config["SESSION_PROTECTION"] = None
    logins = LoginManager(app, add_context_processor=False)
    logins.user_loader(lambda secret: _holder(secret, SecretKind.SESSION))
    app.before_request(_close_the_workbench)
    app.before_request(_hide_restricted_providers)
    csrf.init_app(app)
    app.after_request(_keep_out_of_caches)
    app.jinja_env.globals.update(actor=actor, Right=Right)
