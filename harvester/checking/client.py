"""Sends the check's requests one at a time, and knows when to wait and when to give up."""

import re
import time
from collections.abc import Callable, Sequence
from functools import partial
from threading import Event
from typing import TYPE_CHECKING
from urllib.parse import quote, urlencode

from harvester.checking.report import FindingLog, RequestFindings
from harvester.protocol.addresses import add_query, display_url, is_private
from harvester.protocol.errors import HarvestError, HarvestStopped, TransientError
from harvester.protocol.replies import retry_after
from harvester.protocol.transport import HttpReply, HttpTransport
from mappings.messages import Message, message_of
from store.settings import Settings
from store.union.sources import Source, SourceOptions

if TYPE_CHECKING:
    import requests

# A request's arguments. A mapping could not repeat a name.
Pairs = Sequence[tuple[str, str]]
Outcome = HttpReply | HarvestError
Fetch = Callable[[], HttpReply]

_MAX_REQUESTS = 150
_MAX_SECONDS = 600
_MAX_DEFERRALS = 4
_MAX_UNANSWERED = 3
_PAUSE_SECONDS = 0.25
_RETRY_SECONDS = 0.5
_SLOW_SECONDS = 30
_BUSY_STATUSES = (429, 503)
_TRANSIENT_STATUSES = (408, 502, 504, *_BUSY_STATUSES)


class CheckAborted(Exception):
    """The check cannot go on. A finding says why."""


class _CheckTransport(HttpTransport):
    """Can post, and tells which addresses a request went through."""

    _form: str | None = None
    visited_urls: tuple[str, ...] = ()

    def send(self, query: str, *, post: bool) -> HttpReply:
        self._form = query if post else None
        self.visited_urls = ()
        return self.fetch(query)

    def authorise(self, request: "requests.PreparedRequest") -> "requests.PreparedRequest":
        """The last step in preparing each request, those after a redirect included."""
        url = request.url or ""
        self.visited_urls += (url,)
        if self._form is not None:
            request.method = "POST"
            request.url = re.sub(r"[?&]verb=.*", "", url)
            request.prepare_body(self._form, None)
            request.headers["Content-Type"] = "application/x-www-form-urlencoded"
        return super().authorise(request)


class CheckClient:
    def __init__(self, url: str, options: SourceOptions, settings: Settings, log: FindingLog, stop: Event) -> None:
        self.url = url
        self.request_count = 0
        source = Source(id=0, name="check", url=url, options=options)
        self._transport = _CheckTransport(source, settings, stop)
        self._log = log
        self._stop = stop
        self._max_wait = settings.harvest_longest_wait_seconds
        self._deadline = time.monotonic() + _MAX_SECONDS
        self._pause = 0.0 if is_private(url) else _PAUSE_SECONDS
        self._unanswered = 0
        self._last_duration = 0.0

    def close(self) -> None:
        self._transport.close()

    def send(self, pairs: Pairs, *, post: bool) -> tuple[Outcome, RequestFindings]:
        query = urlencode(pairs, quote_via=quote)
        request = add_query(self.url, query)
        if post:
            request = f"POST {self.url} {query}"
        findings = RequestFindings(self._log, request)
        if self._unanswered >= _MAX_UNANSWERED:
            reason = Message(
                "check.unfinished.unanswered",
                "The provider left %(count)s requests in a row unanswered.",
                count=_MAX_UNANSWERED,
            )
            raise _abort(findings, reason)
        outcome = self._fetch_with_retry(partial(self._transport.send, query, post=post), findings)
        if isinstance(outcome, HarvestError):
            self._unanswered += 1
        else:
            self._unanswered = 0
            self._log.add_secrets(outcome.secrets)
            self._check_redirects_and_speed(outcome, findings)
        return outcome, findings

    def _fetch_with_retry(self, fetch: Fetch, findings: RequestFindings) -> Outcome:
        """What may have been an accident gets one more try."""
        first = self._fetch_obeying_waits(fetch, findings, self._pause)
        if not _is_transient(first) or self._last_duration > _SLOW_SECONDS:
            return first
        second = self._fetch_obeying_waits(fetch, findings, _RETRY_SECONDS)
        if isinstance(second, HarvestError):
            return second
        if second.status in _BUSY_STATUSES:
            reason = Message(
                "check.unfinished.busy",
                "The provider answers HTTP %(status)s, with no Retry-After.",
                status=second.status,
            )
            raise _abort(findings, reason)
        if second.status not in _TRANSIENT_STATUSES:
            message = Message(
                "check.unsteady.second_try",
                "A request was answered only at the second try. The first: %(cause)s",
                cause=_describe_failure(first),
            )
            findings.add("unsteady", message)
        return second

    def _fetch_obeying_waits(self, fetch: Fetch, findings: RequestFindings, wait: float) -> Outcome:
        for _ in range(_MAX_DEFERRALS + 1):
            outcome = self._fetch_once(fetch, findings, wait)
            if isinstance(outcome, HarvestError) or outcome.status not in _BUSY_STATUSES:
                return outcome
            asked_wait = retry_after(outcome.headers)
            if asked_wait is None:
                return outcome
            time_left = self._deadline - time.monotonic()
            if asked_wait > min(self._max_wait, time_left):
                reason = Message(
                    "check.unfinished.long_wait",
                    "The provider asks for a wait of %(seconds)s seconds.",
                    seconds=format(asked_wait, ",.0f"),
                )
                raise _abort(findings, reason)
            wait = max(asked_wait, self._pause)
        reason = Message(
            "check.unfinished.still_busy",
            "The provider is still busy after %(count)s waits that it asked for.",
            count=_MAX_DEFERRALS,
        )
        raise _abort(findings, reason)

    def _fetch_once(self, fetch: Fetch, findings: RequestFindings, wait: float) -> Outcome:
        if self.request_count >= _MAX_REQUESTS or time.monotonic() > self._deadline:
            reason = Message(
                "check.unfinished.limit",
                "The check has used its %(requests)s requests or %(seconds)s seconds.",
                requests=_MAX_REQUESTS,
                seconds=_MAX_SECONDS,
            )
            raise _abort(findings, reason)
        if self.request_count == 0:
            wait = 0
        if self._stop.wait(wait):
            raise HarvestStopped
        self.request_count += 1
        began = time.monotonic()
        try:
            return fetch()
        except HarvestError as error:
            return error
        finally:
            self._last_duration = time.monotonic() - began

    def _check_redirects_and_speed(self, reply: HttpReply, findings: RequestFindings) -> None:
        urls = self._transport.visited_urls
        # A redirect to a sign-in page is reported as what it is: not OAI-PMH.
        if len(urls) > 1 and b"OAI-PMH" in reply.body[:2000]:
            message = Message("check.redirect.found", "The address redirects to %(url)s.", url=display_url(urls[-1]))
            findings.add("redirect", message)
        if self._last_duration > _SLOW_SECONDS and reply.status == 200:
            message = Message(
                "check.heavy_page.slow",
                "The answer took %(seconds)s seconds; many harvesters stop at 60.",
                seconds=round(self._last_duration),
            )
            findings.add("heavy-page", message, kind="slow")


def _is_transient(outcome: Outcome) -> bool:
    if isinstance(outcome, HttpReply):
        return outcome.status in _TRANSIENT_STATUSES
    return isinstance(outcome, TransientError)


def _describe_failure(outcome: Outcome) -> str:
    if isinstance(outcome, HttpReply):
        return Message("check.outcome.http_status", "HTTP %(status)s.", status=outcome.status)
    return message_of(outcome)


def _abort(findings: RequestFindings, reason: Message) -> CheckAborted:
    message = Message("check.unfinished.found", "%(reason)s The check could not finish.", reason=reason)
    findings.add("unfinished", message)
    return CheckAborted()
