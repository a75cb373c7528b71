"""People who use the workbench and the API."""

import re

import requests

from store.accounts import secrets
from store.accounts.accounts import Account, find_account, save_account
from store.accounts.rights import Role

PASSWORD = "correct horse"


def add_user(installation, role, collection=None, name=None):
    """An account with a password, named for its role."""
    name = name or role
    options = ["--role", role, "--password-stdin"]
    if collection:
        options += ["--collection", collection]
    installation.run("user", "add", name, *options, input=PASSWORD)
    return name


def sign_in(page, installation, name):
    page.goto(f"{installation.url}/staff/sign-in")
    page.fill("[name=name]", name)
    page.fill("[name=password]", PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    return page


class Client:
    """Someone without a browser. Requests under /api carry a token, and the rest a cookie and a CSRF token."""

    def __init__(self, installation, name=None, grants=()):
        self._installation = installation
        self.session = requests.Session()
        self.token = None
        if name:
            self._sign_in(name, grants)
        self.csrf = re.search(r'name="csrf_token" value="([^"]+)"', self.get("/staff/sign-in?lang=en").text)[1]

    def _sign_in(self, name, grants):
        """As signing in does, but without argon2, which is slow on purpose."""
        with self._installation.open() as home, home.database.writing() as writing:
            account = find_account(writing, name)
            if account is None:
                roles = frozenset((place, Role(role)) for place, role in grants)
                account = save_account(writing, Account(name, roles), home.settings.now().date())
            self.token = secrets.issue(writing, account, secrets.SecretKind.TOKEN)
            secret = secrets.issue(writing, account, secrets.SecretKind.SESSION)
        app = self._installation.app
        cookie = app.session_interface.get_signing_serializer(app).dumps({"_user_id": secret})
        self.session.cookies.set(app.config["SESSION_COOKIE_NAME"], cookie, domain="127.0.0.1")

    def request(self, method, path, data=None, **options):
        is_api = path.startswith("/api/")
        headers = {}
        if is_api and self.token:
            headers["Authorization"] = f"Bearer {self.token}"
        if not is_api and method != "GET":
            headers["X-CSRFToken"] = self.csrf
        headers |= options.pop("headers", {})
        return self.session.request(
            method, self._installation.url + path, data=data, headers=headers, timeout=60, **options
        )

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def post(self, path, data=None, **options):
        return self.request("POST", path, data, **options)


def client(installation, role, collection="*", name=None):
    return Client(installation, name or role, [(collection, role)])
