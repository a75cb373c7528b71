"""Sends the check's requests one at a time, and knows when to wait and when to give up."""

import re
import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from threading import Event
from typing import TYPE_CHECKING, cast
from urllib.parse import quote, urlencode

from harvester.checking.report import FindingLog, RequestFindings
from harvester.protocol.addresses import is_private, shown
from harvester.protocol.client import retry_after
from harvester.protocol.errors import HarvestError, HarvestStopped, TransientError
from harvester.protocol.transport import HttpReply, HttpTransport
from store.settings import Settings
from store.union.sources import Source, SourceOptions

if TYPE_CHECKING:
    import requests

Pairs = Sequence[tuple[str, str]]
Fetch = Callable[[], HttpReply]

_MAX_REQUESTS = 150
_MAX_SECONDS = 600
_MAX_DEFERRALS = 4
_MAX_SILENCES = 3
_PAUSE = 0.25
_WAIT_TO_RETRY = 0.5
_SLOW_SECONDS = 30
_BUSY = (429, 503)
_PASSING = (408, 502, 504, *_BUSY)


class CheckAborted(Exception):
    """The check cannot go on. An error that says why has been noted."""


class _Transport(HttpTransport):
    """Can post, and tells where a request ended up."""

    _form: str | None = None
    hops: tuple[str, ...] = ()

    def send(self, pairs: Pairs, *, post: bool) -> HttpReply:
        self._form, self.hops = urlencode(pairs, quote_via=quote) if post else None, ()
        # The arguments are only passed to urlencode, which takes pairs too; a mapping could not repeat a name.
        return self(cast(Mapping[str, str], pairs))

    def authorised(self, request: "requests.PreparedRequest") -> "requests.PreparedRequest":
        """The last step in preparing each request, those after a redirect included."""
        self.hops += (url := request.url or "",)
        if self._form is not None:
            request.method, request.url = "POST", re.sub(r"[?&]verb=.*", "", url)
            request.prepare_body(self._form, None)
            request.headers["Content-Type"] = "application/x-www-form-urlencoded"
        return super().authorised(request)


class CheckClient:
    def __init__(self, url: str, options: SourceOptions, settings: Settings, notes: FindingLog, stop: Event) -> None:
        self.url, self.count = url, 0
        self._transport = _Transport(Source(0, "check", url, options=options), settings, stop)
        self._notes, self._stop, self._longest_wait = notes, stop, settings.harvest_longest_wait_seconds
        self._deadline = time.monotonic() + _MAX_SECONDS
        self._pause = 0.0 if is_private(url) else _PAUSE
        self._silences, self._seconds = 0, 0.0

    def close(self) -> None:
        self._transport.close()

    def send(self, pairs: Pairs, *, post: bool) -> tuple[HttpReply | HarvestError, RequestFindings]:
        query = urlencode(pairs, quote_via=quote)
        address = f"{self.url}{'&' if '?' in self.url else '?'}{query}".rstrip("?&")
        remark = RequestFindings(self._notes, f"POST {self.url} {query}" if post else address)
        if self._silences >= _MAX_SILENCES:
            raise _unfinished(remark, f"The provider left {_MAX_SILENCES} requests in a row unanswered.")
        outcome = self._persist(partial(self._transport.send, pairs, post=post), remark)
        self._silences = self._silences + 1 if isinstance(outcome, HarvestError) else 0
        if isinstance(outcome, HttpReply):
            self._notes.keep_out(outcome.secrets)
            self._judge_journey(outcome, remark)
        return outcome, remark

    def _persist(self, fetch: Fetch, remark: RequestFindings) -> HttpReply | HarvestError:
        """An accident gets one more try."""
        first = self._when_ready(fetch, remark, self._pause)
        is_accident = first.status in _PASSING if isinstance(first, HttpReply) else isinstance(first, TransientError)
        if not is_accident or self._seconds > _SLOW_SECONDS:
            return first
        second = self._when_ready(fetch, remark, _WAIT_TO_RETRY)
        if isinstance(second, HttpReply) and second.status in _BUSY:
            raise _unfinished(remark, f"The provider answers HTTP {second.status}, with no Retry-After.")
        if isinstance(second, HttpReply) and second.status not in _PASSING:
            cause = f"HTTP {first.status}." if isinstance(first, HttpReply) else str(first)
            remark("unsteady", f"A request was answered only at the second try. The first: {cause}")
        return second

    def _when_ready(self, fetch: Fetch, remark: RequestFindings, wait: float) -> HttpReply | HarvestError:
        for _ in range(_MAX_DEFERRALS + 1):
            outcome = self._once(fetch, remark, wait)
            asked = retry_after(outcome.headers) if isinstance(outcome, HttpReply) and outcome.status in _BUSY else None
            if asked is None:
                return outcome
            if asked > min(self._longest_wait, self._deadline - time.monotonic()):
                raise _unfinished(remark, f"The provider asks for a wait of {asked:,.0f} seconds.")
            wait = max(asked, self._pause)
        raise _unfinished(remark, f"The provider is still busy after {_MAX_DEFERRALS} waits that it asked for.")

    def _once(self, fetch: Fetch, remark: RequestFindings, wait: float) -> HttpReply | HarvestError:
        if self.count >= _MAX_REQUESTS or time.monotonic() > self._deadline:
            raise _unfinished(remark, f"The check has used its {_MAX_REQUESTS} requests or {_MAX_SECONDS} seconds.")
        if self._stop.wait(wait if self.count else 0):
            raise HarvestStopped
        self.count, began = self.count + 1, time.monotonic()
        try:
            return fetch()
        except HarvestError as fault:
            return fault
        finally:
            self._seconds = time.monotonic() - began

    def _judge_journey(self, reply: HttpReply, remark: RequestFindings) -> None:
        # A redirect to a sign-in page is reported as what it is: not OAI-PMH.
        if len(self._transport.hops) > 1 and b"OAI-PMH" in reply.body[:2000]:
            remark("redirect", f"The address redirects to {shown(self._transport.hops[-1])}.")
        if self._seconds > _SLOW_SECONDS and reply.status == 200:
            remark("heavy-page", f"The answer took {self._seconds:.0f} seconds; many harvesters stop at 60.", "slow")


def _unfinished(remark: RequestFindings, why: str) -> CheckAborted:
    remark("unfinished", f"{why} The check could not finish.")
    return CheckAborted()
