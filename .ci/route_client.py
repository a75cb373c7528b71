"""The walk's HTTP client, which notes the routes that have answered as they should."""

import re
import time
from urllib.parse import unquote, urljoin, urlsplit

import requests
from lxml import html
from werkzeug.routing import Map

SIGN_IN = "/staff/sign-in"
JOB_TIMEOUT_SECONDS = 60


class WalkError(Exception):
    pass


class Visitor:
    """One person with one language, who follows redirects and waits for background jobs as a browser does."""

    def __init__(self, site: str, url_map: Map, language: str) -> None:
        self.site = site
        # Each is a method and a rule, like ("GET", "/records/<id>").
        self.walked: set[tuple[str, str]] = set()
        self.server_errors: list[str] = []
        self.session = requests.Session()
        self.session.trust_env = False
        self.session.headers["Accept-Language"] = language
        self._urls = url_map.bind(urlsplit(site).netloc)

    def send(self, method: str, address: str, **options) -> requests.Response:
        """Any answer will do but a server's error. The route does not count as walked."""
        response = self.session.request(method, urljoin(self.site, address), timeout=60, **options)
        deadline = time.monotonic() + JOB_TIMEOUT_SECONDS
        while b'id="progress"' in response.content:
            if time.monotonic() > deadline:
                raise WalkError(f"The job at {response.url} did not end.")
            time.sleep(0.1)
            response = self.session.get(response.url, timeout=60)
        if response.status_code >= 500:
            self.server_errors.append(f"{method} {address} answered {response.status_code}.")
        return response

    def walk(self, method: str, address: str, *, ends_at_sign_in: bool = False, **options) -> requests.Response:
        """The request must succeed."""
        response = self.send(method, address, **options)
        path = urlsplit(address).path
        if not response.ok:
            raise WalkError(f"{method} {address} answered {response.status_code}. {find_problems(response)}")
        if urlsplit(response.url).path == SIGN_IN and path != SIGN_IN and not ends_at_sign_in:
            raise WalkError(f"{method} {address} only led to the sign-in page.")
        # Many forms answer a refusal with a redirect and a notice.
        if method != "GET" and find_problems(response):
            raise WalkError(f"{method} {address} was refused. {find_problems(response)}")
        rule, _ = self._urls.match(unquote(path), method, return_rule=True)
        self.walked.add((method, rule.rule))
        return response

    def get(self, address: str) -> requests.Response:
        return self.walk("GET", address)

    def post(self, address: str, fields: dict | None = None, **options) -> requests.Response:
        """Send only these fields, with a CSRF token."""
        return self.walk("POST", address, data=self.csrf_field() | (fields or {}), **options)

    def submit(self, page: str, fields: dict | None = None, *, action: str = "", **options) -> requests.Response:
        """Open a page, and send its form as it stands but for these fields. `action` is where the form goes."""
        action = action or page
        response = self.get(page)
        for form in html.fromstring(response.text).xpath("//form[@method='post']"):
            if urlsplit(urljoin(response.url, form.action)).path != urlsplit(action).path:
                continue
            values: dict[str, list[str]] = {}
            for name, value in form.form_values():
                values.setdefault(name, []).append(value)
            return self.walk("POST", action, data=values | (fields or {}), **options)
        raise WalkError(f"{page} has no form that goes to {action}.")

    def csrf_field(self) -> dict[str, str]:
        page = html.fromstring(self.send("GET", SIGN_IN).text)
        return {"csrf_token": page.xpath("//input[@name='csrf_token']/@value")[0]}


def find_problems(response: requests.Response) -> str:
    """What a page says went wrong."""
    if not response.headers.get("Content-Type", "").startswith("text/html"):
        return ""
    alerts = html.fromstring(response.text).xpath("//*[@role='alert']")
    return " ".join(alert.text_content().strip() for alert in alerts)


def extract(pattern: str, text: str) -> str:
    """The first group of the pattern's first match."""
    match = re.search(pattern, text)
    if match is None:
        raise WalkError(f"Nothing matches {pattern} in: {text[:500]}")
    return match[1]
