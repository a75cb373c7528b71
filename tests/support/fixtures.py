import time

import pytest
from lxml import etree

from lianmu.demo.loader import load_demo
from store.collections import bulk_queue
from tests.support.installation import Installation
from tests.support.programs import require_chinese_font, require_chromium
from tests.support.provider import Provider


@pytest.fixture
def new_installation(tmp_path):
    made = []

    def make(name):
        made.append(Installation(tmp_path / name))
        return made[-1]

    yield make
    for installation in made:
        installation.stop()


@pytest.fixture
def museum(new_installation):
    return new_installation("museum")


@pytest.fixture
def union(new_installation):
    return new_installation("union")


@pytest.fixture
def new_provider():
    made = []

    def make(**options):
        made.append(Provider(**options))
        return made[-1]

    yield make
    for provider in made:
        provider.close()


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
    real_time = time.time
    ahead = 0
    monkeypatch.setattr(time, "time", lambda: real_time() + ahead)

    def move(seconds=2):
        nonlocal ahead
        ahead += seconds

    return move


@pytest.fixture(scope="session")
def browser():
    executable = require_chromium()
    require_chinese_font()
    from playwright.sync_api import Error, sync_playwright

    with sync_playwright() as playwright:
        arguments = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        try:
            launched = playwright.chromium.launch(executable_path=executable, args=arguments)
        except Error as error:
            # Ubuntu's chromium-browser, for one, may be only a script that asks for a snap to be installed.
            pytest.skip(f"needs a Chromium that starts: {error.message}")
        yield launched
        launched.close()


@pytest.fixture
def new_page(browser):
    """Opens pages that can reach loopback alone. A script's error, or anything the CSP blocks, fails the test."""
    contexts = []
    faults = []

    def note_blocked_content(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def make(locale="en-GB", width=1280, **options):
        context = browser.new_context(locale=locale, viewport={"width": width, "height": 900}, **options)
        context.route(lambda url: not url.startswith("http://127.0.0.1:"), lambda route: route.abort())
        context.set_default_timeout(15_000)
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", note_blocked_content)
        return page

    yield make
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def short_turns(monkeypatch):
    """Every change to more than one record is queued, and made two records at a time."""
    monkeypatch.setattr(bulk_queue, "MAX_RECORDS_AT_ONCE", 1)
    monkeypatch.setattr(bulk_queue, "RECORDS_IN_A_TURN", 2)
