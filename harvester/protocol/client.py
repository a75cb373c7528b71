"""Asks a source, patiently: it waits when told to, and tries again what may have been an accident."""

import re
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from email.utils import parsedate_to_datetime
from threading import Event

from harvester.protocol.errors import (
    AccessDenied,
    HarvestError,
    HarvestStopped,
    NotOaiPmh,
    ServerError,
    SourceBusy,
    TransientError,
    without_secrets,
)
from harvester.protocol.responses import OaiResponse
from harvester.protocol.transport import HttpReply, Transport
from harvester.protocol.xml_repair import read_document
from mappings.markup import Element
from mappings.messages import Message, joined, message_of

_BUSY = (408, 425, 429, 502, 503, 504)
_NEEDS_ACCESS = (401, 403, 407)
_FIRST_WAIT = 0.5
_TOO_LONG_TO_WAIT = 3600


@dataclass(frozen=True)
class RetryPolicy:
    retries: int
    longest_wait: float
    delay: float = 0.0
    # A source that says when to come back is obeyed this often for one request, apart from the retries.
    deferrals: int = 0


class Client:
    def __init__(self, transport: Transport, patience: RetryPolicy, stop: Event | None = None) -> None:
        self._transport, self._patience, self._stop = transport, patience, stop or Event()
        self._not_before = 0.0
        self._has_spoken_oai = False
        self._sent_away: SourceBusy | None = None
        self.repairs: Counter[str] = Counter()
        self.moved_to: str | None = None

    def ask(self, arguments: Mapping[str, str], *, is_optional: bool = False) -> OaiResponse:
        """What a run can do without is tried again only once, since many servers simply lack the verb."""
        retries = min(self._patience.retries, 1) if is_optional else self._patience.retries
        response = self._persist(arguments, retries)
        if response.document.broken and retries:
            response = self._second_look(arguments, response)
        self.repairs.update(response.document.repairs)
        return response

    def pages(self, verb: str, arguments: Mapping[str, str], most: int) -> Iterator[tuple[Element, int | None, bool]]:
        """Each page of a list that a run can do without, with the size that it announces and whether it is the last."""
        asked, tokens = {"verb": verb, **arguments}, Counter[str | None]()
        while tokens.total() < most and tokens[asked.get("resumptionToken")] < 3:
            response = self.ask(asked, is_optional=True)
            token, size = response.continuation(body := response.body(verb))
            yield body, size, token is None
            if token is None:
                return
            asked = {"verb": verb, "resumptionToken": token}
            tokens[token] += 1

    def _persist(self, arguments: Mapping[str, str], retries: int) -> OaiResponse:
        failures = deferrals = 0
        has_lost_an_answer = False
        while True:
            try:
                return replace(self._attempt(arguments), follows_a_loss=has_lost_an_answer)
            except TransientError as fault:
                if fault is self._sent_away:
                    raise
                is_deferral = fault.wait is not None and deferrals < self._patience.deferrals
                if fault.wait is not None or failures < retries:
                    self._hold_off(fault, failures)
                if is_deferral:
                    deferrals += 1
                elif failures < retries:
                    failures += 1
                else:
                    tries = Message("harvest.gave_up", "Gave up after %(count)s tries.", count=failures + deferrals + 1)
                    raise type(fault)(joined([fault, tries] if failures else [fault])) from None
                has_lost_an_answer |= not isinstance(fault, SourceBusy)

    def _hold_off(self, fault: TransientError, failures: int) -> None:
        longest = self._patience.longest_wait
        wait = _FIRST_WAIT * 2 ** min(failures, 20) if fault.wait is None else fault.wait
        if fault.wait and wait >= _TOO_LONG_TO_WAIT and wait > longest:
            self._sent_away = SourceBusy(
                Message(
                    "harvest.wait_too_long",
                    "%(fault)s It asks not to be harvested for %(wait)s seconds. Try again then.",
                    fault=fault,
                    wait=round(wait),
                ),
            )
            raise self._sent_away
        self._not_before = max(self._not_before, time.monotonic() + min(wait, longest))

    def _second_look(self, arguments: Mapping[str, str], first: OaiResponse) -> OaiResponse:
        """A record that is not well-formed may have been damaged on the way."""
        # A server that hands out the same token again keeps the place itself, and would go on to the next page.
        if first.token is None or first.token != arguments.get("resumptionToken"):
            with suppress(HarvestError):
                second = self._attempt(arguments)
                if not second.error and second.length >= first.length:
                    return second
        return first

    def _attempt(self, arguments: Mapping[str, str]) -> OaiResponse:
        if self._sent_away:
            raise self._sent_away
        if self._stop.wait(max(0.0, self._not_before - time.monotonic())):
            raise HarvestStopped
        try:
            reply = self._transport(arguments)
        finally:
            self._not_before = time.monotonic() + self._patience.delay
        try:
            response = _response(reply)
        except NotOaiPmh as fault:
            # From a source that was working a moment ago, it may be a passing notice, or a page cut short in its junk.
            raise (
                TransientError(message_of(fault)) if self._has_spoken_oai and reply.status == 200 else fault
            ) from None
        self._has_spoken_oai, self.moved_to = True, reply.moved_to or self.moved_to
        return response


def _response(reply: HttpReply) -> OaiResponse:
    answered = Message("harvest.http_status", "The source answered HTTP %(status)s.", status=reply.status)
    if reply.status in _BUSY:
        raise SourceBusy(answered, retry_after(reply.headers))
    if reply.status >= 500 and b"badResumptionToken" not in reply.body:
        raise ServerError(answered, retry_after(reply.headers))
    # Zenodo sends OAI errors with status 422, so the body is read before the status is judged.
    try:
        document = read_document(reply.body, reply.headers.get("content-type", ""))
    except (NotOaiPmh, TransientError) as fault:
        if isinstance(fault, TransientError) and reply.status == 200:
            raise
        raise _not_oai(reply, str(fault) if isinstance(fault, NotOaiPmh) else "") from None
    document.repairs.update(reply.repairs)
    response = OaiResponse(document, reply.headers.get("x-lianmu-datestamps") == "exact", reply.secrets)
    if reply.status != 200 and not response.error:
        raise HarvestError(
            Message(
                "harvest.http_status_unexplained",
                "The source answered HTTP %(status)s, with no OAI-PMH error to say why. Tell its owner.",
                status=reply.status,
            ),
        )
    return response


def _not_oai(reply: HttpReply, opening: str) -> NotOaiPmh:
    needs_access = reply.status in _NEEDS_ACCESS
    cure = (
        Message("harvest.check_credentials", "Check the user name, password or token")
        if needs_access
        else Message("harvest.check_address", "Check the address")
    )
    quoted = without_secrets(opening, reply.secrets)[:120]
    message = Message(
        "harvest.not_oai_pmh",
        'The answer is not OAI-PMH: HTTP %(status)s, beginning "%(quoted)s". %(cure)s; if the site keeps '
        "robots out, ask its owner for access.",
        status=reply.status,
        quoted=quoted,
        cure=cure,
    )
    return AccessDenied(message) if needs_access else NotOaiPmh(message)


def retry_after(headers: Mapping[str, str]) -> float | None:
    asked = headers.get("retry-after", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", asked):
        return float(asked[:12])
    try:
        now = parsedate_to_datetime(headers["date"]).timestamp() if "date" in headers else time.time()
        return max(0.0, parsedate_to_datetime(asked).timestamp() - now)
    except (ValueError, OverflowError):
        return None
