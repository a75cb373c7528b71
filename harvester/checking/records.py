"""The two lists of records, GetRecord and POST, which should all agree."""

import re

from harvester.checking.entries import read_entries
from harvester.checking.formats import read_formats
from harvester.checking.pagination import CheckedList, note_unread_pages, walk_list
from harvester.checking.report import RequestFindings, quoted
from harvester.checking.session import CheckedResponse, CheckSession, ListEntry
from mappings.messages import Message
from mappings.namespaces import OAI_DC

IN_DUBLIN_CORE = {"metadataPrefix": OAI_DC.prefix}

_NEEDS_ESCAPING = re.compile(r"[^\w:./-]", re.ASCII)


def check_lists(session: CheckSession) -> None:
    records = walk_list(session, "ListRecords", IN_DUBLIN_CORE)
    headers = walk_list(session, "ListIdentifiers", IN_DUBLIN_CORE)
    session.records = headers.entries | records.entries
    # A header without an identifier has been reported, and cannot be asked for.
    session.records.pop("", None)
    if headers.tokens:
        session.token = headers.tokens[0]
    _check_has_all_of(session, records, other=headers)
    _check_has_all_of(session, headers, other=records)
    for identifier, header in headers.entries.items():
        if identifier in records.entries:
            _compare(session, records.entries[identifier], header, "ListIdentifiers", headers.findings)
    if not session.records:
        session.log.skip(
            Message(
                "check.skipped.no_records", "Records, GetRecord, tokens and selection by date: no record was listed."
            )
        )


def _check_has_all_of(session: CheckSession, listing: CheckedList, other: CheckedList) -> None:
    note_unread_pages(session, listing)
    if missing := find_missing(session, listing, list(other.entries.values())):
        message = Message(
            "check.lists_differ.missing",
            "%(verb)s ends without %(identifier)s, which %(other_verb)s has.",
            verb=listing.verb,
            identifier=quoted(missing.key),
            other_verb=other.verb,
        )
        listing.findings.add("lists-differ", message)


def find_missing(session: CheckSession, listing: CheckedList, expected: list[ListEntry]) -> ListEntry | None:
    """A record that a complete list lacks, unless GetRecord shows that it has changed meanwhile."""
    missing = [entry for entry in expected if entry.key and entry.key not in listing.entries]
    if not listing.is_complete or not missing:
        return None
    # One that cannot have changed is the best evidence.
    entry = min(missing, key=session.may_have_changed)
    response = _get_record(session, entry)
    current = read_entries(session, response, OAI_DC.prefix)
    if any(record.datestamp != entry.datestamp for record in current):
        return None
    if "idDoesNotExist" in response.codes and session.identity.deleted_record != "persistent":
        return None
    # ListRecords is read first, so a record that only ListIdentifiers has may have been added in between.
    if session.may_have_changed(entry) and listing.verb == "ListRecords" and entry.fingerprint is None:
        return None
    return entry


def check_get_record(session: CheckSession) -> None:
    live = session.live_records()
    deleted = [entry for entry in session.records.values() if entry.is_deleted]
    for entry in _choose_samples(live) + deleted[:1]:
        _check_record(session, entry)
    if live:
        identifier = live[0].key
        response = session.request("ListMetadataFormats", {"identifier": identifier})
        request = Message(
            "check.request.formats_of_item", "ListMetadataFormats for %(identifier)s", identifier=quoted(identifier)
        )
        read_formats(response, request)
    if live and not deleted and session.identity.deleted_record != "no":
        session.log.skip(Message("check.skipped.deleted_records", "Deleted records: none was among those read."))


def _choose_samples(live: list[ListEntry]) -> list[ListEntry]:
    """The first record and the last; but an identifier that needs escaping is the likeliest to fail."""
    if not live:
        return []
    first = live[0]
    last = live[-1]
    for entry in live:
        if _NEEDS_ESCAPING.search(entry.key):
            last = entry
    if first == last:
        return [first]
    return [first, last]


def _check_record(session: CheckSession, listed: ListEntry) -> None:
    response = _get_record(session, listed)
    if response.body is None:
        _report_get_record_failure(response, listed)
    elif entries := read_entries(session, response, OAI_DC.prefix):
        _compare(session, listed, entries[0], "GetRecord", response.findings)


def _report_get_record_failure(response: CheckedResponse, listed: ListEntry) -> None:
    if listed.is_deleted:
        message = Message(
            "check.deleted_record.get_failed",
            "GetRecord for %(identifier)s, which is listed as deleted, failed. %(outcome)s",
            identifier=quoted(listed.key),
            outcome=response.outcome,
        )
        response.report_failure("deleted-record", message)
    else:
        message = Message(
            "check.get_record.failed",
            "GetRecord for %(identifier)s, which is listed as live, failed. %(outcome)s",
            identifier=quoted(listed.key),
            outcome=response.outcome,
        )
        response.report_failure("get-record", message)


def _get_record(session: CheckSession, entry: ListEntry, *, post: bool = False) -> CheckedResponse:
    return session.request("GetRecord", {"identifier": entry.key, **IN_DUBLIN_CORE}, post=post)


def _compare(session: CheckSession, listed: ListEntry, later: ListEntry, verb: str, findings: RequestFindings) -> None:
    if listed.key == later.key and session.may_have_changed(later):
        return
    difference = _find_difference(listed, later)
    if difference is None:
        return
    message = Message(
        "check.disagreement.found",
        "%(verb)s disagrees with the list about %(identifier)s: it gives %(difference)s.",
        verb=verb,
        identifier=quoted(listed.key),
        difference=difference,
    )
    check = "get-record" if verb == "GetRecord" else "lists-differ"
    findings.add(check, message, kind="differs")


def _find_difference(listed: ListEntry, later: ListEntry) -> Message | None:
    """The first thing that the later entry gives otherwise."""
    if listed.key != later.key:
        return Message("check.disagreement.identifier", "the identifier %(value)s", value=quoted(later.key))
    if later.is_deleted and not listed.is_deleted:
        return Message("check.disagreement.deleted", "the status deleted")
    if listed.is_deleted and not later.is_deleted:
        return Message("check.disagreement.live", "the status live")
    if listed.datestamp != later.datestamp:
        return Message("check.disagreement.datestamp", "the datestamp %(value)s", value=quoted(later.datestamp))
    if listed.sets != later.sets:
        return Message("check.disagreement.sets", "the sets %(value)s", value=later.quoted_sets())
    if listed.fingerprint and later.fingerprint and listed.fingerprint != later.fingerprint:
        return Message("check.disagreement.metadata", "other metadata")
    return None


def check_post(session: CheckSession) -> None:
    response = session.request("Identify", post=True)
    live = session.live_records()
    if response.body is not None and live:
        response = _get_record(session, live[0], post=True)
        # What fails by GET too is no fault of POST.
        if response.body is None and _get_record(session, live[0]).body is None:
            return
    if response.body is None:
        message = Message(
            "check.post.failed", "%(verb)s failed by POST. %(outcome)s", verb=response.verb, outcome=response.outcome
        )
        response.findings.add("post", message)
