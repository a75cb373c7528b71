"""Reads the headers, records and sets of an answer, and holds each to what the provider has declared."""

from dataclasses import replace

from harvester.checking.payloads import check_payload, fingerprint
from harvester.checking.report import RequestFindings, quoted
from harvester.checking.session import CheckedResponse, CheckSession, DeclaredIdentity, ListEntry
from harvester.checking.syntax import granularity_of, span_of
from harvester.protocol.responses import child, child_text, children
from mappings.markup import Element, text_of
from mappings.namespaces import Format

# A provider's database and web server may be different machines.
CLOCK_TOLERANCE = 300


def entries_of(visit: CheckSession, answer: CheckedResponse, prefix: str) -> list[ListEntry]:
    if (body := answer.body) is None:
        return []
    if answer.verb == "ListSets":
        return [ListEntry(child_text(each, "setSpec")) for each in children(body, "set")]
    if answer.verb == "ListIdentifiers":
        return [_header(each, visit.identity, answer) for each in children(body, "header")]
    return [
        _record(each, _header(header, visit.identity, answer), visit.formats[prefix], answer.remark)
        for each in children(body, "record")
        if (header := child(each, "header")) is not None
    ]


def _header(header: Element, identity: DeclaredIdentity, answer: CheckedResponse) -> ListEntry:
    sets = frozenset(map(text_of, children(header, "setSpec")))
    is_deleted = header.get("status", "").lower() == "deleted"
    entry = ListEntry(child_text(header, "identifier"), child_text(header, "datestamp"), sets, is_deleted)
    _check_datestamp(entry, identity, answer)
    if is_deleted and identity.deleted_record == "no":
        answer.remark("deleted-record", f'{quoted(entry.key)} is marked deleted, but deletedRecord is "no".', "policy")
    if identity.repository and not entry.key.startswith(f"oai:{identity.repository}:"):
        message = f"{quoted(entry.key)} lacks the declared repositoryIdentifier, {quoted(identity.repository)}."
        answer.remark("foreign-identifier", message)
    return entry


def _check_datestamp(entry: ListEntry, identity: DeclaredIdentity, answer: CheckedResponse) -> None:
    if (span := span_of(entry.datestamp)) is None:
        return
    stamped, earliest = f"{quoted(entry.key)} is stamped {entry.datestamp}", span_of(identity.earliest)
    if identity.granularity not in ("", granularity_of(entry.datestamp)):
        answer.remark("datestamp", f"{stamped}, but the granularity is {identity.granularity}.", "granularity")
    if earliest and span[-1] < earliest[0]:
        answer.remark("earliest-datestamp", f"{stamped}, before the earliestDatestamp, {identity.earliest}.")
    if (now := answer.date) is not None and span[0] > now + CLOCK_TOLERANCE:
        answer.remark("datestamp", f"{stamped}, later than the responseDate: probably local time.", "future")


def _record(record: Element, entry: ListEntry, format: Format, remark: RequestFindings) -> ListEntry:
    metadata = child(record, "metadata")
    if entry.is_deleted:
        if metadata is not None or child(record, "about") is not None:
            remark("deleted-record", f"{quoted(entry.key)} is marked deleted, but has more than a header.", "metadata")
        return entry
    payload = None if metadata is None else next(metadata.iterchildren("*"), None)
    if payload is None:
        remark("missing-metadata", f"{quoted(entry.key)} is not marked deleted, but has no metadata.")
        return entry
    check_payload(payload, entry.key, format, remark)
    return replace(entry, fingerprint=fingerprint(payload))
