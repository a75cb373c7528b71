"""Who is asking, by a sign-in or an API token, and whether they may."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from secrets import token_hex
from typing import Any, NoReturn, TypeVar, cast

from flask import Flask, Response, abort, redirect, request, url_for
from flask.sessions import SecureCookieSessionInterface
from flask_login import LoginManager, UserMixin, current_user
from flask_wtf.csrf import CSRFProtect
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Unauthorized

from store.accounts.accounts import Account
from store.accounts.rights import EVERY_COLLECTION, NOBODY, Actor, Right
from store.accounts.secrets import SecretKind, find_holder
from store.collections.collections import find_collection
from store.home import Home
from web.context import home, site, today, wants_json

View = TypeVar("View", bound=Callable[..., Any])

csrf = CSRFProtect()
PUBLIC_STAFF_ENDPOINTS = ("sessions.sign_in", "sessions.invitation")


@dataclass
class SignedInUser(UserMixin):
    account: Account
    secret: str

    def get_id(self) -> str:
        return self.secret


def actor() -> Actor:
    """The API takes only a token: a cookie comes with any request, and would need CSRF protection."""
    credentials = request.authorization
    if credentials and credentials.type == "bearer" and not request.path.startswith("/staff"):
        user = _find_user(credentials.token or "", SecretKind.TOKEN)
    elif wants_json():
        user = None
    else:
        user = signed_in_user()

    if isinstance(user, SignedInUser):
        return user.account.actor
    return NOBODY


def signed_in_user() -> SignedInUser:
    """For views of the workbench, which nobody reaches without signing in. Elsewhere the user may be anonymous."""
    return cast(SignedInUser, current_user)


def require(right: Right, collection: str = EVERY_COLLECTION, *, anywhere: bool = False) -> None:
    """With `anywhere`, the right in any one collection is enough."""
    current_actor = actor()
    is_public_page = not _is_workbench_request() and not wants_json()
    if is_public_page and not current_actor.may(right, collection):
        # A refusal would itself tell that something is there.
        abort(404)
    if current_actor is NOBODY:
        _ask_to_sign_in()
    if anywhere and current_actor.may_somewhere(right):
        return
    current_actor.require(right, collection)


def needs(right: Right, *, anywhere: bool = False) -> Callable[[View], View]:
    """The right in the collection that the route calls `name`; with no such argument, in every collection."""

    def decorator(view: View) -> View:
        @wraps(view)
        def guarded_view(**arguments: Any) -> Any:
            require(right, arguments.get("name", EVERY_COLLECTION), anywhere=anywhere)
            return view(**arguments)

        return cast(View, guarded_view)

    return decorator


def requested_address() -> str:
    """As the client sent it, since a key's slashes and question marks must stay escaped."""
    address: str = request.environ.get("REQUEST_URI", request.full_path)
    if address.startswith(f"{request.script_root}/"):
        return address
    return request.script_root + address


def _find_user(secret: str, kind: SecretKind) -> SignedInUser | None:
    with home().database.reading() as reading:
        account = find_holder(reading, secret, kind, today())
    if account is None:
        return None
    return SignedInUser(account, secret)


def _load_session_user(secret: str) -> SignedInUser | None:
    return _find_user(secret, SecretKind.SESSION)


def _ask_to_sign_in() -> NoReturn:
    if wants_json():
        raise Unauthorized(
            "Send a valid token, as Authorization: Bearer TOKEN.", www_authenticate=WWWAuthenticate("Bearer")
        )
    next_address = None
    if request.method == "GET":
        next_address = requested_address()
    abort(redirect(url_for("sessions.sign_in", next=next_address)))


def _is_workbench_request() -> bool:
    return request.path == "/staff" or request.path.startswith("/staff/")


def _require_sign_in_for_workbench() -> None:
    """So that a route which forgets to say what it needs is still not public."""
    if _is_workbench_request() and request.endpoint not in PUBLIC_STAFF_ENDPOINTS and actor() is NOBODY:
        _ask_to_sign_in()


def _hide_restricted_providers() -> None:
    """A restricted collection that was once public keeps its provider, for the tombstones."""
    if request.endpoint != "oai.own" or not request.view_args:
        return
    name = request.view_args.get("collection")
    if not name:
        return
    with home().database.reading() as reading:
        collection = find_collection(reading, name)
    if collection and collection.is_restricted and not collection.has_published:
        abort(404)


def _keep_out_of_caches(response: Response) -> Response:
    if request.path.startswith(("/staff", "/api/collections")):
        response.headers.setdefault("Cache-Control", "no-store")
    return response


def _get_or_create_signing_key(home: Home) -> str:
    with home.database.reading() as reading:
        key = reading.fact("signing_key")
    if key is not None:
        return key
    with home.database.writing() as writing:
        # Another process may have made one meanwhile.
        key = writing.fact("signing_key") or token_hex(32)
        writing.set_fact("signing_key", key)
    return key


class _SessionInterface(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return site().startswith("https:")


def install(app: Flask, home: Home) -> None:
    app.secret_key = _get_or_create_signing_key(home)
    app.session_interface = _SessionInterface()
    app.config.update(
        # Two installations on one host must not share a cookie.
        SESSION_COOKIE_NAME=f"lianmu-{home.repository_id}",
        SESSION_COOKIE_SAMESITE="Lax",
        # A sign-in is checked against the database at every request, which a browser's fingerprint adds nothing to.
        SESSION_PROTECTION=None,
        WTF_CSRF_TIME_LIMIT=None,
        # A proxy can hide the host that the referrer check wants.
        WTF_CSRF_SSL_STRICT=False,
    )
    login_manager = LoginManager(app, add_context_processor=False)
    login_manager.user_loader(_load_session_user)
    app.before_request(_require_sign_in_for_workbench)
    app.before_request(_hide_restricted_providers)
    csrf.init_app(app)
    app.after_request(_keep_out_of_caches)
    app.jinja_env.globals.update(actor=actor, Right=Right)
