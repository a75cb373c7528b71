"""What every view may ask about the installation and the request."""

import time
from datetime import date

from flask import current_app, g, has_request_context, request

from mappings.enrichment.enricher import Enricher
from mappings.refusal import Refusal
from store.coalesced_task import CoalescedTask
from store.home import Home
from store.vocabularies.current import current_enricher

_MAX_SECONDS_COUNTED = 0.8


def home() -> Home:
    installation: Home = current_app.extensions["lianmu"]
    return installation


def enricher() -> Enricher:
    """The same one throughout a request."""
    if "enricher" not in g:
        with home().database.reading() as reading:
            g.enricher = current_enricher(reading)
    current: Enricher = g.enricher
    return current


def today() -> date:
    """In the installation's time zone."""
    return home().settings.now().date()


def site() -> str:
    """The configured base URL or, where none is set, the address of the request."""
    return home().settings.base_url or request.url_root.rstrip("/")


def wants_json() -> bool:
    return request.path.startswith("/api/")


def after_change() -> bool:
    """Bring the union catalogue up to date with what was just committed, and say whether that worked."""
    return catch_up_problem() is None


def catch_up_problem() -> Exception | None:
    """The same, with what stood in the way.

    A job waits to the end, and a request only a moment: what was taken back is hidden from the time that it commits.
    """
    catching_up: CoalescedTask = current_app.extensions["lianmu.after_change"]
    try:
        if not has_request_context():
            catching_up.run()
        elif not catching_up.run_briefly(spent_seconds=_seconds_spent()):
            return TimeoutError()
    except (Refusal, OSError) as error:
        current_app.logger.error("%s", error)
        return error
    return None


def _seconds_spent() -> float:
    """A request that has waited for its write turn already waits less for search."""
    now = time.perf_counter()
    began: float = g.get("began", now)
    return min(now - began, _MAX_SECONDS_COUNTED)
