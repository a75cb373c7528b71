"""Identify, which also shows whether there is a provider at all."""

import time
from collections.abc import Mapping
from email.utils import parsedate_to_datetime

from harvester.checking.client import CheckAborted
from harvester.checking.entries import CLOCK_TOLERANCE_SECONDS
from harvester.checking.report import RequestFindings, quoted
from harvester.checking.session import CheckedResponse, CheckSession, DeclaredIdentity
from harvester.checking.syntax import DAYS, SECONDS, granularity_of, normalise_url, parse_span
from harvester.protocol.errors import NotOaiPmh
from harvester.protocol.responses import MAX_ZONE_OFFSET, child_text
from mappings.markup import Element
from mappings.messages import Message

_HOUR = 3600
# Every zone is a whole number of quarter hours from UTC.
_ZONE_STEP = 900
_ZONE_TOLERANCE_SECONDS = 90
_DELETION_POLICY_WARNINGS = {
    "no": Message("check.deletion_policy.no", 'deletedRecord is "no", so harvesters never learn of deletions.'),
    "transient": Message(
        "check.deletion_policy.transient", 'deletedRecord is "transient", so harvesters may miss deletions.'
    ),
}


def check_identify(session: CheckSession) -> None:
    response = session.request("Identify")
    if response.error:
        response.findings.add(_classify_failure(response), response.outcome)
        raise CheckAborted
    body = response.expect_body("wrong-answer", "Identify")
    if body is None:
        raise CheckAborted
    session.identity = _read_identity(body, response.date)
    _check_clock(response)
    _check_base_url(session.identity.base_url, session.client.url, response.findings)
    _check_declarations(session.identity, body, response.findings)


def _classify_failure(response: CheckedResponse) -> str:
    """The name of the check under which an unreadable Identify is reported."""
    if isinstance(response.error, NotOaiPmh):
        return "not-oai"
    if response.headers:
        return "well-formed"
    return "unreachable"


def _read_identity(body: Element, date: int | None) -> DeclaredIdentity:
    granularity = child_text(body, "granularity")
    if granularity not in (DAYS, SECONDS):
        granularity = ""
    earliest = child_text(body, "earliestDatestamp")
    if parse_span(earliest) is None:
        earliest = ""
    return DeclaredIdentity(
        base_url=child_text(body, "baseURL"),
        granularity=granularity,
        earliest=earliest,
        deleted_record=child_text(body, "deletedRecord"),
        repository=_oai_identifier_text(body, "repositoryIdentifier"),
        date=date,
    )


def _oai_identifier_text(body: Element, name: str) -> str:
    return body.findtext("{*}description/{*}oai-identifier/{*}" + name, "").strip()


def _check_declarations(identity: DeclaredIdentity, body: Element, findings: RequestFindings) -> None:
    if identity.earliest and identity.granularity and identity.granularity != granularity_of(identity.earliest):
        message = Message(
            "check.datestamp.earliest_granularity",
            "earliestDatestamp is %(earliest)s, but the granularity is %(granularity)s.",
            earliest=identity.earliest,
            granularity=identity.granularity,
        )
        findings.add("datestamp", message, kind="earliest")
    if identity.deleted_record in _DELETION_POLICY_WARNINGS:
        findings.add("deletion-policy", _DELETION_POLICY_WARNINGS[identity.deleted_record])
    sample = _oai_identifier_text(body, "sampleIdentifier")
    if identity.repository and sample and not sample.startswith(f"oai:{identity.repository}:"):
        message = Message(
            "check.repository_identifier.sample",
            "The sampleIdentifier %(sample)s lacks the repositoryIdentifier %(repository)s.",
            sample=quoted(sample),
            repository=quoted(identity.repository),
        )
        findings.add("repository-identifier", message, kind="sampleIdentifier")


def _check_clock(response: CheckedResponse) -> None:
    if response.date is None:
        return
    ahead = response.date - _server_time(response.headers)
    zone_offset = round(ahead / _ZONE_STEP) * _ZONE_STEP
    is_local_time = _HOUR <= abs(zone_offset) <= MAX_ZONE_OFFSET and abs(ahead - zone_offset) <= _ZONE_TOLERANCE_SECONDS
    drift = response.date - time.time()
    if is_local_time:
        message = Message(
            "check.response_date.local_time",
            "responseDate is %(hours)s hours from UTC: it is local time.",
            hours=format(zone_offset / _HOUR, "+g"),
        )
        response.findings.add("response-date", message, kind="zone")
    elif abs(drift) > CLOCK_TOLERANCE_SECONDS:
        message = Message(
            "check.clock.drift",
            "responseDate is %(minutes)s minutes from this machine's clock.",
            minutes=format(drift / 60, "+,.0f"),
        )
        response.findings.add("clock", message)


def _server_time(headers: Mapping[str, str]) -> float:
    """By the server's own HTTP header where there is one, so that a wrong clock here is not held against it."""
    date = headers.get("date", "").replace("-0000", "GMT")
    try:
        return parsedate_to_datetime(date).timestamp()
    except (ValueError, OverflowError):
        return time.time()


def _check_base_url(declared_url: str, asked_url: str, findings: RequestFindings) -> None:
    """Another address may be a proxy's or an alias. One that is nearly the working address is a mistake."""
    declared = normalise_url(declared_url)
    asked = normalise_url(asked_url)
    if not declared_url or declared == asked:
        return
    message = Message(
        "check.base_url.differs",
        "baseURL is %(declared)s, but %(asked)s was asked.",
        declared=quoted(declared_url),
        asked=asked_url,
    )
    # A site may offer https beside http, but not on the same port.
    has_port = declared.host.rpartition(":")[2].isdigit()
    has_wrong_scheme = declared.scheme != asked.scheme and (declared.scheme == "http" or has_port)
    has_extra_slash = declared.path == f"{asked.path}/"
    if declared.host == asked.host and (has_wrong_scheme or has_extra_slash):
        findings.add("base-url", message)
    else:
        findings.add("other-address", message)
