"""Asks a source, patiently: it waits when told to, and tries again what may have been an accident."""

import time
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from threading import Event

from harvester.faults import Fault, NotOai, Stopped, Transient
from harvester.repairing import read_document
from harvester.responses import Response
from harvester.transport import Reply, Transport
from mappings.markup import Element

_BUSY = (408, 425, 429)
_NEEDS_ACCESS = (401, 403, 407)
_FIRST_WAIT = 0.5
# A source that says when to come back is obeyed this often for one request, apart from the retries.
_MOST_DEFERRALS = 6


@dataclass(frozen=True)
class Patience:
    retries: int
    longest_wait: float
    delay: float = 0.0


class Client:
    def __init__(self, transport: Transport, patience: Patience, stop: Event | None = None) -> None:
        self._transport, self._patience, self._stop = transport, patience, stop or Event()
        self._not_before = 0.0
        self.repairs: Counter[str] = Counter()
        self.moved_to: str | None = None

    def ask(self, arguments: Mapping[str, str]) -> Response:
        failures = deferrals = 0
        while True:
            try:
                return self._attempt(arguments, is_first=not failures and self._patience.retries > 0)
            except Transient as fault:
                is_deferral = fault.wait is not None and self._patience.retries and deferrals < _MOST_DEFERRALS
                if not is_deferral and failures >= self._patience.retries:
                    tries = f" Gave up after {failures + deferrals + 1} tries." if failures else ""
                    raise type(fault)(f"{fault}{tries}") from None
                wait = _FIRST_WAIT * 2 ** min(failures, 20) if fault.wait is None else fault.wait
                self._not_before = max(self._not_before, time.monotonic() + min(wait, self._patience.longest_wait))
                failures, deferrals = failures + (not is_deferral), deferrals + bool(is_deferral)

    def pages(self, verb: str, arguments: Mapping[str, str], most: int) -> Iterator[tuple[Element, int | None, bool]]:
        """Each page of a short list, with the size that it announces and whether it is the last."""
        asked, tokens = {"verb": verb, **arguments}, Counter[str | None]()
        while tokens.total() < most and max(tokens.values(), default=0) < 3:
            response = self.ask(asked)
            token, size = response.continuation(body := response.body(verb))
            yield body, size, token is None
            if token is None:
                return
            asked = {"verb": verb, "resumptionToken": token}
            tokens[token] += 1

    def _attempt(self, arguments: Mapping[str, str], *, is_first: bool) -> Response:
        if self._stop.wait(max(0.0, self._not_before - time.monotonic())):
            raise Stopped
        try:
            reply = self._transport(arguments)
        finally:
            self._not_before = time.monotonic() + self._patience.delay
        response = _response(reply)
        if response.document.broken and is_first:
            raise Transient("A record is not well-formed, perhaps by damage on the way.")
        self.repairs.update(reply.repairs)
        self.repairs.update(response.document.repairs)
        self.moved_to = reply.moved_to or self.moved_to
        return response


def _response(reply: Reply) -> Response:
    if reply.status in _BUSY or reply.status >= 500:
        raise Transient(f"The source answered HTTP {reply.status}.", _retry_after(reply.headers))
    # Zenodo sends OAI errors with status 422, so the body is read before the status is judged.
    try:
        document = read_document(reply.body, reply.headers.get("content-type", ""))
    except (NotOai, Transient) as fault:
        if isinstance(fault, Transient) and reply.status == 200:
            raise
        raise _not_oai(reply, str(fault) if isinstance(fault, NotOai) else "") from None
    response = Response(document, reply.headers.get("x-lianmu-datestamps") == "exact")
    if reply.status != 200 and not response.error:
        raise Fault(f"The source answered HTTP {reply.status}, with no OAI-PMH error to say why. Tell its owner.")
    return response


def _not_oai(reply: Reply, opening: str) -> NotOai:
    needs_access = reply.status in _NEEDS_ACCESS
    cure = "Check the user name, password or token" if needs_access else "Check the address"
    return NotOai(
        f'The answer is not OAI-PMH: HTTP {reply.status}, beginning "{opening}". '
        f"{cure}; if the site keeps robots out, ask its owner for access."
    )


def _retry_after(headers: Mapping[str, str]) -> float | None:
    asked = headers.get("retry-after", "").strip()
    if asked.isascii() and asked.isdigit():
        return float(asked[:12])
    try:
        now = parsedate_to_datetime(headers["date"]).timestamp() if "date" in headers else time.time()
        return max(0.0, parsedate_to_datetime(asked).timestamp() - now)
    except (ValueError, OverflowError):
        return None
