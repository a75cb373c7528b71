"""From an HTTP reply to an OAI-PMH response, or to the error that says why it is none."""

import re
import time
from collections.abc import Mapping
from email.utils import parsedate_to_datetime

from harvester.protocol.documents import read_document
from harvester.protocol.errors import (
    AccessDenied,
    HarvestError,
    NotOaiPmh,
    ServerError,
    SourceBusy,
    TransientError,
    redact,
)
from harvester.protocol.responses import OaiResponse
from harvester.protocol.transport import HttpReply
from mappings.messages import Message

_BUSY_STATUSES = (408, 425, 429, 502, 503, 504)
_ACCESS_STATUSES = (401, 403, 407)
_MAX_QUOTATION = 120


def parse_reply(reply: HttpReply) -> OaiResponse:
    if reply.status in _BUSY_STATUSES:
        raise SourceBusy(_status_message(reply), retry_after(reply.headers))
    if reply.status >= 500 and b"badResumptionToken" not in reply.body:
        raise ServerError(_status_message(reply), retry_after(reply.headers))
    # Zenodo sends OAI errors with status 422, so the body is read before the status is judged.
    try:
        document = read_document(reply.body, reply.headers.get("content-type", ""))
    except NotOaiPmh as error:
        raise _not_oai_pmh_error(reply, opening=str(error)) from None
    except TransientError:
        if reply.status == 200:
            raise
        raise _not_oai_pmh_error(reply, opening="") from None
    document.repairs.update(reply.repairs)
    has_exact_datestamps = reply.headers.get("x-lianmu-datestamps") == "exact"
    response = OaiResponse(document, has_exact_datestamps, reply.secrets)
    if reply.status != 200 and not response.error:
        raise HarvestError(
            Message(
                "harvest.http_status_unexplained",
                "The source answered HTTP %(status)s, with no OAI-PMH error to say why. Tell its owner.",
                status=reply.status,
            )
        )
    return response


def _status_message(reply: HttpReply) -> Message:
    return Message("harvest.http_status", "The source answered HTTP %(status)s.", status=reply.status)


def _not_oai_pmh_error(reply: HttpReply, opening: str) -> NotOaiPmh:
    error_class = NotOaiPmh
    cure = Message("harvest.check_address", "Check the address")
    if reply.status in _ACCESS_STATUSES:
        error_class = AccessDenied
        cure = Message("harvest.check_credentials", "Check the user name, password or token")
    return error_class(
        Message(
            "harvest.not_oai_pmh",
            'The answer is not OAI-PMH: HTTP %(status)s, beginning "%(quoted)s". %(cure)s; if the site keeps '
            "robots out, ask its owner for access.",
            status=reply.status,
            quoted=redact(opening, reply.secrets)[:_MAX_QUOTATION],
            cure=cure,
        )
    )


def retry_after(headers: Mapping[str, str]) -> float | None:
    """In seconds. A date is measured against the server's own clock, where the reply gives that."""
    value = headers.get("retry-after", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", value):
        return float(value[:12])
    now = time.time()
    try:
        if "date" in headers:
            now = parsedate_to_datetime(headers["date"]).timestamp()
        retry_at = parsedate_to_datetime(value).timestamp()
    except (ValueError, OverflowError):
        return None
    return max(0.0, retry_at - now)
