"""Reads the headers, records and sets of a response, and checks each against what the provider has declared."""

from dataclasses import replace

from harvester.checking.payloads import check_payload, fingerprint
from harvester.checking.report import RequestFindings, quoted
from harvester.checking.session import CheckedResponse, CheckSession, DeclaredIdentity, ListEntry
from harvester.checking.syntax import granularity_of, parse_span
from harvester.protocol.responses import child, child_text, children, first_child
from mappings.markup import Element, text_of
from mappings.messages import Message
from mappings.namespaces import Format

# A provider's database and web server may be different machines.
CLOCK_TOLERANCE_SECONDS = 300


def read_entries(session: CheckSession, response: CheckedResponse, prefix: str) -> list[ListEntry]:
    body = response.body
    if body is None:
        return []
    if response.verb == "ListSets":
        return [ListEntry(child_text(element, "setSpec")) for element in children(body, "set")]
    if response.verb == "ListIdentifiers":
        return [_read_header(header, session.identity, response) for header in children(body, "header")]
    entries = []
    for record in children(body, "record"):
        header = child(record, "header")
        if header is not None:
            entry = _read_header(header, session.identity, response)
            entries.append(_read_metadata(record, entry, session.formats[prefix], response.findings))
    return entries


def _read_header(header: Element, identity: DeclaredIdentity, response: CheckedResponse) -> ListEntry:
    entry = ListEntry(
        key=child_text(header, "identifier"),
        datestamp=child_text(header, "datestamp"),
        sets=frozenset(text_of(spec) for spec in children(header, "setSpec")),
        is_deleted=header.get("status", "").lower() == "deleted",
    )
    _check_datestamp(entry, identity, response)
    if entry.is_deleted and identity.deleted_record == "no":
        message = Message(
            "check.deleted_record.against_policy",
            '%(identifier)s is marked deleted, but deletedRecord is "no".',
            identifier=quoted(entry.key),
        )
        response.findings.add("deleted-record", message, kind="policy")
    if identity.repository and not entry.key.startswith(f"oai:{identity.repository}:"):
        message = Message(
            "check.foreign_identifier.found",
            "%(identifier)s lacks the declared repositoryIdentifier, %(repository)s.",
            identifier=quoted(entry.key),
            repository=quoted(identity.repository),
        )
        response.findings.add("foreign-identifier", message)
    return entry


def _check_datestamp(entry: ListEntry, identity: DeclaredIdentity, response: CheckedResponse) -> None:
    span = parse_span(entry.datestamp)
    if span is None:
        return
    if identity.granularity and identity.granularity != granularity_of(entry.datestamp):
        message = Message(
            "check.datestamp.granularity",
            "%(identifier)s is stamped %(datestamp)s, but the granularity is %(granularity)s.",
            identifier=quoted(entry.key),
            datestamp=entry.datestamp,
            granularity=identity.granularity,
        )
        response.findings.add("datestamp", message, kind="granularity")
    earliest = parse_span(identity.earliest)
    if earliest and span[-1] < earliest[0]:
        message = Message(
            "check.earliest_datestamp.too_late",
            "%(identifier)s is stamped %(datestamp)s, before the earliestDatestamp, %(earliest)s.",
            identifier=quoted(entry.key),
            datestamp=entry.datestamp,
            earliest=identity.earliest,
        )
        response.findings.add("earliest-datestamp", message)
    now = response.date
    if now is not None and span[0] > now + CLOCK_TOLERANCE_SECONDS:
        message = Message(
            "check.datestamp.future",
            "%(identifier)s is stamped %(datestamp)s, later than the responseDate: probably local time.",
            identifier=quoted(entry.key),
            datestamp=entry.datestamp,
        )
        response.findings.add("datestamp", message, kind="future")


def _read_metadata(record: Element, entry: ListEntry, format: Format, findings: RequestFindings) -> ListEntry:
    """The header's entry, with the payload's fingerprint where there is one."""
    metadata = child(record, "metadata")
    if entry.is_deleted:
        if metadata is not None or child(record, "about") is not None:
            message = Message(
                "check.deleted_record.has_metadata",
                "%(identifier)s is marked deleted, but has more than a header.",
                identifier=quoted(entry.key),
            )
            findings.add("deleted-record", message, kind="metadata")
        return entry
    payload = None
    if metadata is not None:
        payload = first_child(metadata)
    if payload is None:
        message = Message(
            "check.missing_metadata.found",
            "%(identifier)s is not marked deleted, but has no metadata.",
            identifier=quoted(entry.key),
        )
        findings.add("missing-metadata", message)
        return entry
    check_payload(payload, entry.key, format, findings)
    return replace(entry, fingerprint=fingerprint(payload))
