"""Identify, which also shows whether there is a provider at all."""

import time
from collections.abc import Mapping
from email.utils import parsedate_to_datetime

from harvester.checking.client import CheckAborted
from harvester.checking.entries import CLOCK_TOLERANCE
from harvester.checking.report import RequestFindings, quoted
from harvester.checking.session import CheckedResponse, CheckSession, DeclaredIdentity, place_of
from harvester.checking.syntax import DAYS, SECONDS, granularity_of, span_of
from harvester.protocol.errors import NotOaiPmh
from harvester.protocol.responses import child_text
from mappings.markup import Element

_HOUR = 3600
_ZONE_STEP = 900
_FURTHEST_ZONE = 14 * _HOUR
_POLICIES = {"no": "never learn of deletions", "transient": "may miss deletions"}


def check_identify(visit: CheckSession) -> None:
    answer = visit.ask("Identify")
    if answer.fault:
        check = "not-oai" if isinstance(answer.fault, NotOaiPmh) else "well-formed" if answer.headers else "unreachable"
        answer.remark(check, str(answer.fault))
        raise CheckAborted
    if (body := answer.expect_body()) is None:
        raise CheckAborted
    visit.identity = identity = _identity(body, answer)
    _check_clock(answer)
    _check_base_url(identity.base_url, visit.asker.url, answer.remark)
    _check_declarations(identity, body, answer.remark)


def _identity(body: Element, answer: CheckedResponse) -> DeclaredIdentity:
    granularity, earliest = child_text(body, "granularity"), child_text(body, "earliestDatestamp")
    return DeclaredIdentity(
        child_text(body, "baseURL"),
        granularity if granularity in (DAYS, SECONDS) else "",
        earliest if span_of(earliest) else "",
        child_text(body, "deletedRecord"),
        _described(body, "repositoryIdentifier"),
        answer.date,
    )


def _described(body: Element, name: str) -> str:
    return body.findtext(f"{{*}}description/{{*}}oai-identifier/{{*}}{name}", "").strip()


def _check_declarations(identity: DeclaredIdentity, body: Element, remark: RequestFindings) -> None:
    if identity.earliest and identity.granularity not in ("", granularity_of(identity.earliest)):
        message = f"earliestDatestamp is {identity.earliest}, but the granularity is {identity.granularity}."
        remark("datestamp", message, "earliest")
    if consequence := _POLICIES.get(identity.deleted_record):
        remark("deletion-policy", f'deletedRecord is "{identity.deleted_record}", so harvesters {consequence}.')
    sample = _described(body, "sampleIdentifier")
    if identity.repository and sample and not sample.startswith(f"oai:{identity.repository}:"):
        message = f"The sampleIdentifier {quoted(sample)} lacks the repositoryIdentifier {quoted(identity.repository)}."
        remark("repository-identifier", message, "sampleIdentifier")


def _check_clock(answer: CheckedResponse) -> None:
    if answer.date is None:
        return
    ahead = answer.date - _server_time(answer.headers)
    zone = round(ahead / _ZONE_STEP) * _ZONE_STEP
    if _HOUR <= abs(zone) <= _FURTHEST_ZONE and abs(ahead - zone) <= 90:
        answer.remark("response-date", f"responseDate is {zone / _HOUR:+g} hours from UTC: it is local time.", "zone")
    elif abs(drift := answer.date - time.time()) > CLOCK_TOLERANCE:
        answer.remark("clock", f"responseDate is {drift / 60:+,.0f} minutes from this machine's clock.")


def _server_time(headers: Mapping[str, str]) -> float:
    """By the server's own HTTP header where there is one, so that a wrong clock here is not held against it."""
    try:
        return parsedate_to_datetime(headers.get("date", "").replace("-0000", "GMT")).timestamp()
    except (ValueError, OverflowError):
        return time.time()


def _check_base_url(declared: str, asked: str, remark: RequestFindings) -> None:
    """Another address may be a proxy's or an alias. One that is a slip away from the working address is wrong."""
    (scheme, host, path), (own_scheme, own_host, own_path) = place_of(declared), place_of(asked)
    if not declared or (scheme, host, path) == (own_scheme, own_host, own_path):
        return
    # A site may offer https beside http, but not on the same port.
    has_wrong_scheme = scheme != own_scheme and (scheme == "http" or host.rpartition(":")[2].isdigit())
    is_slip = host == own_host and (has_wrong_scheme or path == f"{own_path}/")
    remark("base-url" if is_slip else "other-address", f"baseURL is {quoted(declared)}, but {asked} was asked.")
