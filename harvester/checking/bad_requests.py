"""Requests that the protocol forbids, each with the error that it should bring."""

from typing import NamedTuple
from urllib.parse import parse_qsl, quote

from harvester.checking.session import CheckedResponse, CheckSession
from harvester.checking.syntax import DAYS
from mappings.messages import Message, joined


class Probe(NamedTuple):
    description: Message
    # {item}, {unknown_item} and {token} are filled in.
    query: str
    code: str
    # Where the protocol leaves a choice.
    other_code: str | None = None


_RECORDS = "verb=ListRecords&metadataPrefix=oai_dc"
_HEADERS = "verb=ListIdentifiers&metadataPrefix=oai_dc"
_GET = "verb=GetRecord&metadataPrefix=oai_dc"
_PROBES = (
    Probe(Message("check.probe.no_verb", "no verb"), "", "badVerb"),
    Probe(Message("check.probe.unknown_verb", "an unknown verb"), "verb=No-such-verb", "badVerb"),
    Probe(
        Message("check.probe.repeated_verb", "a repeated verb"), "verb=Identify&verb=Identify", "badVerb", "badArgument"
    ),
    Probe(Message("check.probe.unknown_argument", "an unknown argument"), "verb=Identify&colour=red", "badArgument"),
    Probe(
        Message("check.probe.repeated_argument", "a repeated argument"),
        _HEADERS + "&metadataPrefix=oai_dc",
        "badArgument",
    ),
    Probe(
        Message("check.probe.list_without_prefix", "ListRecords without metadataPrefix"),
        "verb=ListRecords",
        "badArgument",
    ),
    Probe(Message("check.probe.get_without_identifier", "GetRecord without identifier"), _GET, "badArgument"),
    Probe(
        Message("check.probe.get_without_prefix", "GetRecord without metadataPrefix"),
        "verb=GetRecord&identifier={item}",
        "badArgument",
    ),
    Probe(Message("check.probe.bad_from", "a from that is no date"), _RECORDS + "&from=yesterday", "badArgument"),
    Probe(Message("check.probe.bad_until", "an until that is no date"), _HEADERS + "&until=2002-13-45", "badArgument"),
    Probe(
        Message("check.probe.mixed_granularities", "mixed granularities"),
        _RECORDS + "&from=2002-02-05&until=2002-02-06T05:35:00Z",
        "badArgument",
    ),
    Probe(
        Message("check.probe.from_after_until", "from later than until"),
        _HEADERS + "&from=2002-02-06&until=2002-02-05",
        "badArgument",
    ),
    Probe(
        Message("check.probe.unknown_token", "a made-up token"),
        "verb=ListRecords&resumptionToken=no-such-token",
        "badResumptionToken",
    ),
    Probe(
        Message("check.probe.unknown_format", "an unknown format"),
        "verb=ListRecords&metadataPrefix=no_such_format",
        "cannotDisseminateFormat",
    ),
    Probe(
        Message("check.probe.get_unknown_item", "GetRecord for an unknown item"),
        _GET + "&identifier={unknown_item}",
        "idDoesNotExist",
    ),
    Probe(
        Message("check.probe.formats_of_unknown_item", "the formats of an unknown item"),
        "verb=ListMetadataFormats&identifier={unknown_item}",
        "idDoesNotExist",
    ),
    Probe(
        Message("check.probe.quotation_mark", "a quotation mark in an identifier"),
        _GET + "&identifier=invalid%22id",
        "badArgument",
        "idDoesNotExist",
    ),
    Probe(
        Message("check.probe.arguments_beside_token", "other arguments beside a token"),
        _HEADERS + "&until=2002-02-05&resumptionToken={token}",
        "badArgument",
        "badResumptionToken",
    ),
)
_GET_IN_UNKNOWN_FORMAT = Probe(
    Message("check.probe.get_unknown_format", "GetRecord in an unknown format"),
    "verb=GetRecord&identifier={item}&metadataPrefix=no_such_format",
    "cannotDisseminateFormat",
)
_SECONDS_FOR_DAYS = Probe(
    Message("check.probe.seconds_for_days", "seconds where the granularity is days"),
    _HEADERS + "&from=2002-02-05T05:35:00Z",
    "badArgument",
)
_UNKNOWN_SET = Probe(
    Message("check.probe.unknown_set", "an unknown set"), _HEADERS + "&set=no-such-set", "noRecordsMatch", "badArgument"
)
_SET_WITHOUT_HIERARCHY = Probe(
    Message("check.probe.set_without_sets", "a set where there are none"),
    _HEADERS + "&set=no-such-set",
    "noSetHierarchy",
)


def check_bad_requests(session: CheckSession) -> None:
    values = _placeholder_values(session)
    failures: dict[str, list[tuple[Probe, CheckedResponse]]] = {}
    # What has failed so far is reported even if the check is aborted.
    try:
        for probe in _choose_probes(session):
            response = session.send(parse_qsl(probe.query.format_map(values)))
            if not response.codes & {probe.code, probe.other_code}:
                failures.setdefault(_failure_kind(probe, response), []).append((probe, response))
    finally:
        for kind, cases in failures.items():
            _report_failures(kind, cases)


def _choose_probes(session: CheckSession) -> list[Probe]:
    probes = list(_PROBES)
    if session.live_records():
        probes.append(_GET_IN_UNKNOWN_FORMAT)
    if session.identity.granularity == DAYS:
        probes.append(_SECONDS_FOR_DAYS)
    if session.has_sets is True:
        probes.append(_UNKNOWN_SET)
    elif session.has_sets is False:
        probes.append(_SET_WITHOUT_HIERARCHY)
    return probes


def _placeholder_values(session: CheckSession) -> dict[str, str]:
    """An unknown identifier is made to look like a real one, so that it is not refused for its form."""
    if live := session.live_records():
        item = live[0].key
        unknown_item = f"{item}909090909"
    else:
        repository = session.identity.repository or "example.org"
        item = f"oai:{repository}:1"
        unknown_item = f"oai:{repository}:909090909"
    values = {"item": item, "unknown_item": unknown_item, "token": session.token or "no-such-token"}
    return {name: quote(value, safe="") for name, value in values.items()}


def _failure_kind(probe: Probe, response: CheckedResponse) -> str:
    # A server that crashes on every bad request has one fault, not twenty.
    if response.error:
        return "no response"
    return f"{probe.code} {probe.other_code} {response.outcome}"


def _report_failures(kind: str, cases: list[tuple[Probe, CheckedResponse]]) -> None:
    expectations = []
    for number, (probe, _) in enumerate(cases):
        description = probe.description
        if number == 0:
            description = _capitalise(description)
        expectations.append(_describe_expectation(probe, description))
    _, first_response = cases[0]
    message = Message(
        "check.error_code.found",
        "%(expectations)s. %(outcome)s",
        expectations=joined(expectations, "; "),
        outcome=first_response.outcome,
    )
    first_response.findings.add("error-code", message, kind=kind)


def _describe_expectation(probe: Probe, description: Message) -> Message:
    if probe.other_code:
        return Message(
            "check.error_code.either_expected",
            "%(request)s should bring %(code)s or %(other_code)s",
            request=description,
            code=probe.code,
            other_code=probe.other_code,
        )
    return Message(
        "check.error_code.expected", "%(request)s should bring %(code)s", request=description, code=probe.code
    )


def _capitalise(message: Message) -> Message:
    """For the start of an English sentence. The code, and so the translation, stays the same."""
    template = message.template[0].upper() + message.template[1:]
    return Message(message.code, template, **message.parameters)
