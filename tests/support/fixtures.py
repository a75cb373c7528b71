import os
import shutil
import time

import pytest
from lxml import etree

from lianmu.demo.loader import load_demo
from tests.support.installation import Installation
from tests.support.provider import Provider


@pytest.fixture
def new_installation(tmp_path):
    made = []

    def make(name):
        made.append(Installation(tmp_path / name))
        return made[-1]

    yield make
    for each in made:
        each.stop()


@pytest.fixture
def museum(new_installation):
    return new_installation("museum")


@pytest.fixture
def union(new_installation):
    return new_installation("union")


@pytest.fixture
def new_provider():
    made = []

    def make(**personality):
        made.append(Provider(**personality))
        return made[-1]

    yield make
    for each in made:
        each.close()


@pytest.fixture
def provider(new_provider):
    return new_provider()


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's catalogue, for tests that only read."""
    installation = Installation(tmp_path_factory.mktemp("demo") / "demo")
    load_demo(installation.folder, ()).close()
    yield installation
    installation.stop()


@pytest.fixture(scope="session")
def schema(shared):
    """The official schemas of OAI-PMH and of every payload but MARCXML."""
    return etree.XMLSchema(etree.parse(shared / "schemas" / "all.xsd"))


@pytest.fixture
def let_time_pass(monkeypatch):
    """Moves this process's clock on, so that a test need not sleep for datestamps to differ."""
    real, ahead = time.time, [0]
    monkeypatch.setattr(time, "time", lambda: real() + ahead[0])

    def move(seconds=2):
        ahead[0] += seconds

    return move


@pytest.fixture(scope="session")
def browser():
    executable = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _BROWSERS)), None)
    if not executable:
        pytest.skip("needs Chromium on the PATH (or the program that CHROMIUM names)")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        arguments = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        launched = playwright.chromium.launch(executable_path=executable, args=arguments)
        yield launched
        launched.close()


_BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture
def new_page(browser):
    """Opens pages that can reach loopback alone. A script's error, or anything the CSP blocks, fails the test."""
    contexts, faults = [], []

    def make(locale="en-GB", width=1280, **options):
        context = browser.new_context(locale=locale, viewport={"width": width, "height": 900}, **options)
        context.route(lambda url: not url.startswith("http://127.0.0.1:"), lambda route: route.abort())
        context.set_default_timeout(15_000)
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        return page

    yield make
    for context in contexts:
        context.close()
    assert not faults
