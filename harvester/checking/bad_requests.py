"""Requests that the protocol forbids, each with the error that it should bring."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import parse_qsl, quote

from harvester.checking.session import CheckedResponse, CheckSession
from harvester.checking.syntax import DAYS


class Probe(NamedTuple):
    what: str
    query: str
    # Any one of these will do.
    codes: str


_RECORDS = "verb=ListRecords&metadataPrefix=oai_dc"
_HEADERS = "verb=ListIdentifiers&metadataPrefix=oai_dc"
_GET = "verb=GetRecord&metadataPrefix=oai_dc"
_ALWAYS = (
    Probe("no verb", "", "badVerb"),
    Probe("an unknown verb", "verb=No-such-verb", "badVerb"),
    Probe("a repeated verb", "verb=Identify&verb=Identify", "badVerb or badArgument"),
    Probe("an unknown argument", "verb=Identify&colour=red", "badArgument"),
    Probe("a repeated argument", f"{_HEADERS}&metadataPrefix=oai_dc", "badArgument"),
    Probe("ListRecords without metadataPrefix", "verb=ListRecords", "badArgument"),
    Probe("GetRecord without identifier", _GET, "badArgument"),
    Probe("GetRecord without metadataPrefix", "verb=GetRecord&identifier={item}", "badArgument"),
    Probe("a from that is no date", f"{_RECORDS}&from=yesterday", "badArgument"),
    Probe("an until that is no date", f"{_HEADERS}&until=2002-13-45", "badArgument"),
    Probe("mixed granularities", f"{_RECORDS}&from=2002-02-05&until=2002-02-06T05:35:00Z", "badArgument"),
    Probe("from later than until", f"{_HEADERS}&from=2002-02-06&until=2002-02-05", "badArgument"),
    Probe("a made-up token", "verb=ListRecords&resumptionToken=no-such-token", "badResumptionToken"),
    Probe("an unknown format", "verb=ListRecords&metadataPrefix=no_such_format", "cannotDisseminateFormat"),
    Probe("GetRecord for an unknown item", _GET + "&identifier={nothing}", "idDoesNotExist"),
    Probe("the formats of an unknown item", "verb=ListMetadataFormats&identifier={nothing}", "idDoesNotExist"),
    Probe("a quotation mark in an identifier", f"{_GET}&identifier=invalid%22id", "badArgument or idDoesNotExist"),
)
_WITH_AN_ITEM = Probe(
    "GetRecord in an unknown format",
    "verb=GetRecord&identifier={item}&metadataPrefix=no_such_format",
    "cannotDisseminateFormat",
)
_WITH_DAYS = Probe("seconds where the granularity is days", f"{_HEADERS}&from=2002-02-05T05:35:00Z", "badArgument")
_BY_WHETHER_SETS = {
    True: Probe("an unknown set", f"{_HEADERS}&set=no-such-set", "noRecordsMatch or badArgument"),
    False: Probe("a set where there are none", f"{_HEADERS}&set=no-such-set", "noSetHierarchy"),
}
_BESIDE_A_TOKEN = Probe(
    "other arguments beside a token",
    _HEADERS + "&until=2002-02-05&resumptionToken={token}",
    "badArgument or badResumptionToken",
)


def check_bad_requests(visit: CheckSession) -> None:
    failures = defaultdict[tuple[str, str], list[tuple[Probe, CheckedResponse]]](list)
    try:
        for probe in _probes(visit):
            answer = visit.send(parse_qsl(probe.query.format_map(_values(visit))))
            if not answer.codes & {*probe.codes.split(" or ")}:
                # A server that crashes on every bad request has one fault, not twenty.
                failures[("", "") if answer.fault else (probe.codes, answer.outcome)].append((probe, answer))
    finally:
        for kind, cases in failures.items():
            expected = "; ".join(f"{probe.what} should bring {probe.codes}" for probe, _ in cases)
            first = cases[0][1]
            first.remark("error-code", f"{expected[0].upper()}{expected[1:]}. {first.outcome}", str(kind))


def _probes(visit: CheckSession) -> Iterator[Probe]:
    yield from (*_ALWAYS, _BESIDE_A_TOKEN)
    if any(not each.is_deleted for each in visit.known.values()):
        yield _WITH_AN_ITEM
    if visit.identity.granularity == DAYS:
        yield _WITH_DAYS
    if visit.has_sets is not None:
        yield _BY_WHETHER_SETS[visit.has_sets]


def _values(visit: CheckSession) -> dict[str, str]:
    """An unknown identifier is made to look like a real one, so that it is not refused for its form."""
    item = next((key for key, each in visit.known.items() if not each.is_deleted), None)
    stem = item or f"oai:{visit.identity.repository or 'example.org'}:"
    values = {"item": item or f"{stem}1", "nothing": f"{stem}909090909", "token": visit.token or "no-such-token"}
    return {name: quote(value, safe="") for name, value in values.items()}
