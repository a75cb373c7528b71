"""Sends requests to a source. It waits when told to, and tries again what may have been an accident."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from threading import Event
from typing import NamedTuple

from harvester.protocol.errors import HarvestError, HarvestStopped, NotOaiPmh, SourceBusy, TransientError
from harvester.protocol.replies import parse_reply
from harvester.protocol.responses import OaiResponse
from harvester.protocol.transport import Transport
from mappings.markup import Element
from mappings.messages import Message, joined, message_of

_FIRST_WAIT_SECONDS = 0.5
_MAX_DOUBLINGS = 20
_LONG_WAIT_SECONDS = 3600
_MAX_USES_OF_A_TOKEN = 2


@dataclass(frozen=True)
class RetryPolicy:
    retries: int
    max_wait: float
    delay: float = 0.0
    # A source that says when to come back is obeyed this often for one request, apart from the retries.
    deferrals: int = 0


class OptionalPage(NamedTuple):
    """A page of a list that a run can do without."""

    body: Element
    list_size: int | None
    is_last: bool


class Client:
    def __init__(self, transport: Transport, policy: RetryPolicy, stop: Event | None = None) -> None:
        self._transport = transport
        self._policy = policy
        self._stop = stop or Event()
        self._not_before = 0.0
        self._has_had_response = False
        # Once the source has asked for a longer wait than a run can make, every later request fails with this.
        self._long_wait_error: SourceBusy | None = None
        self.repairs: Counter[str] = Counter()
        self.moved_to: str | None = None

    def request(self, arguments: Mapping[str, str], *, is_optional: bool = False) -> OaiResponse:
        """What a run can do without is tried again only once, since many servers simply lack the verb."""
        retries = self._policy.retries
        if is_optional:
            retries = min(retries, 1)
        response = self._send_with_retries(arguments, retries)
        if response.document.broken and retries:
            response = self._refetch(arguments, response)
        self.repairs.update(response.document.repairs)
        return response

    def pages(self, verb: str, selection: Mapping[str, str], max_pages: int) -> Iterator[OptionalPage]:
        """Stops short of the last page at `max_pages`, and where the tokens go round in a circle."""
        arguments = {"verb": verb, **selection}
        token_uses: Counter[str] = Counter()
        for _ in range(max_pages):
            response = self.request(arguments, is_optional=True)
            body = response.body(verb)
            token, list_size = response.continuation(body)
            yield OptionalPage(body, list_size, is_last=token is None)
            if token is None or token_uses[token] >= _MAX_USES_OF_A_TOKEN:
                return
            token_uses[token] += 1
            arguments = {"verb": verb, "resumptionToken": token}

    def _send_with_retries(self, arguments: Mapping[str, str], retries: int) -> OaiResponse:
        failures = 0
        deferrals = 0
        has_lost_reply = False
        while True:
            try:
                response = self._send(arguments)
            except TransientError as error:
                if error is self._long_wait_error:
                    raise
                has_retry_after = error.wait is not None
                if has_retry_after or failures < retries:
                    self._postpone_next_request(error, failures)
                if has_retry_after and deferrals < self._policy.deferrals:
                    deferrals += 1
                elif failures < retries:
                    failures += 1
                else:
                    raise _final_error(error, failures, deferrals) from None
                if not isinstance(error, SourceBusy):
                    has_lost_reply = True
            else:
                return replace(response, follows_lost_reply=has_lost_reply)

    def _postpone_next_request(self, error: TransientError, failures: int) -> None:
        wait = error.wait
        if wait is None:
            wait = _FIRST_WAIT_SECONDS * 2 ** min(failures, _MAX_DOUBLINGS)
        elif wait >= _LONG_WAIT_SECONDS and wait > self._policy.max_wait:
            self._long_wait_error = SourceBusy(
                Message(
                    "harvest.wait_too_long",
                    "%(fault)s It asks not to be harvested for %(wait)s seconds. Try again then.",
                    fault=error,
                    wait=round(wait),
                )
            )
            raise self._long_wait_error
        resume_at = time.monotonic() + min(wait, self._policy.max_wait)
        self._not_before = max(self._not_before, resume_at)

    def _refetch(self, arguments: Mapping[str, str], first: OaiResponse) -> OaiResponse:
        """A record that is not well-formed may have been damaged on the way."""
        # A server that hands out the same token again keeps the place itself, and would go on to the next page.
        if first.token is not None and first.token == arguments.get("resumptionToken"):
            return first
        try:
            second = self._send(arguments)
        except HarvestError:
            return first
        if second.error or second.record_count < first.record_count:
            return first
        return second

    def _send(self, arguments: Mapping[str, str]) -> OaiResponse:
        if self._long_wait_error:
            raise self._long_wait_error
        pause = max(0.0, self._not_before - time.monotonic())
        if self._stop.wait(pause):
            raise HarvestStopped
        try:
            reply = self._transport(arguments)
        finally:
            self._not_before = time.monotonic() + self._policy.delay
        try:
            response = parse_reply(reply)
        except NotOaiPmh as error:
            # From a source that was working a moment ago, this may be a temporary notice, or a page that was cut short
            # in the text before its XML.
            if self._has_had_response and reply.status == 200:
                raise TransientError(message_of(error)) from None
            raise
        self._has_had_response = True
        if reply.moved_to:
            self.moved_to = reply.moved_to
        return response


def _final_error(error: TransientError, failures: int, deferrals: int) -> TransientError:
    message = message_of(error)
    if failures:
        gave_up = Message("harvest.gave_up", "Gave up after %(count)s tries.", count=failures + deferrals + 1)
        message = joined([message, gave_up])
    return type(error)(message)
