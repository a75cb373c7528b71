import ipaddress
import os
import socket
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from hypothesis import settings

pytest_plugins = [f"tests.support.{name}" for name in ("speed_ups", "programs", "fixtures", "elastic", "postgres")]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")

SHARED = Path(os.environ.get("SHARED_DATA", Path(__file__).resolve().parents[2] / "shared"))


@pytest.fixture(scope="session")
def shared():
    """Other people's schemas and data, which lie beside the checkout and are not part of the project."""
    if not (SHARED / "schemas").is_dir():
        pytest.skip("needs the official schemas and real data in ../shared (or the folder that SHARED_DATA names)")
    return SHARED


@pytest.fixture(autouse=True, scope="session")
def only_this_machine():
    """No test reaches beyond loopback, or picks up the settings and proxies of whoever runs it."""
    look_up = socket.getaddrinfo
    # The one exception is a cluster that whoever runs the tests has named for them.
    cluster = urlsplit(os.environ.get("TEST_ELASTICSEARCH_URL", "")).hostname

    def guarded(host, *arguments, **options):
        # waitress looks up its default, 0.0.0.0, even when it is handed a socket.
        if host not in (None, "", "localhost", "0.0.0.0", cluster) and not ipaddress.ip_address(host).is_loopback:
            raise AssertionError(f"a test tried to reach {host}")
        return look_up(host, *arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket, "getaddrinfo", guarded)
        for name in list(os.environ):
            if name.startswith("LIANMU_") or name.lower().endswith("_proxy"):
                patch.delenv(name)
        yield


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """A skip in a test, in one of its fixtures, or by a mark."""
    report = yield
    _fail_skip_in_ci(report)
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    """A skip of a whole module."""
    report = yield
    _fail_skip_in_ci(report)
    return report


def _fail_skip_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skipped test is a failure: {report.longrepr}"
        # An expected failure is reported as a skip, and with this mark pytest would still end with status 0.
        vars(report).pop("wasxfail", None)
