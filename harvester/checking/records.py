"""The two lists of records, GetRecord and POST, which should all tell the same story."""

import re

from harvester.checking.entries import entries_of
from harvester.checking.formats import offered_in
from harvester.checking.pagination import CheckedList, note_extent, walk
from harvester.checking.report import RequestFindings, quoted
from harvester.checking.session import CheckedResponse, CheckSession, ListEntry
from mappings.namespaces import OAI_DC

IN_DUBLIN_CORE = {"metadataPrefix": OAI_DC.prefix}


def check_lists(visit: CheckSession) -> None:
    records, headers = (walk(visit, verb, IN_DUBLIN_CORE) for verb in ("ListRecords", "ListIdentifiers"))
    visit.known = {key: entry for key, entry in (headers.entries | records.entries).items() if key}
    visit.token = next(iter(headers.tokens), None)
    for listing, other in ((records, headers), (headers, records)):
        note_extent(visit, listing)
        if entry := first_missing(visit, listing, [*other.entries.values()]):
            listing.remark("lists-differ", f"{listing.verb} ends without {quoted(entry.key)}, which {other.verb} has.")
    for key, header in headers.entries.items():
        if key in records.entries:
            _compare(visit, records.entries[key], header, "ListIdentifiers", headers.remark)
    if not visit.known:
        visit.notes.skip("Records, GetRecord, tokens and selection by date: no record was listed.")


def first_missing(visit: CheckSession, listing: CheckedList, expected: list[ListEntry]) -> ListEntry | None:
    """A record that a complete list lacks, unless GetRecord shows that it has changed meanwhile."""
    missing = [each for each in expected if each.key and each.key not in listing.entries]
    if not listing.is_complete or not missing:
        return None
    entry = min(missing, key=visit.is_fresh)
    answer = _get(visit, entry)
    has_changed = any(each.datestamp != entry.datestamp for each in entries_of(visit, answer, OAI_DC.prefix))
    may_have_gone = "idDoesNotExist" in answer.codes and visit.identity.deleted_record != "persistent"
    is_new = visit.is_fresh(entry) and listing.verb == "ListRecords" and entry.fingerprint is None
    return None if has_changed or may_have_gone or is_new else entry


def check_get_record(visit: CheckSession) -> None:
    live = [each for each in visit.known.values() if not each.is_deleted]
    deleted = [each for each in visit.known.values() if each.is_deleted]
    # An identifier that needs escaping is the likeliest to fail.
    awkward = [each for each in live if re.search(r"[^\w:./-]", each.key, re.ASCII)]
    for entry in dict.fromkeys([*live[:1], *(awkward or live)[-1:], *deleted[:1]]):
        _check_one(visit, entry)
    if live:
        answer = visit.ask("ListMetadataFormats", {"identifier": live[0].key})
        offered_in(answer, f"ListMetadataFormats for {quoted(live[0].key)}")
    if visit.known and not deleted and visit.identity.deleted_record != "no":
        visit.notes.skip("Deleted records: none was among those read.")


def _check_one(visit: CheckSession, listed: ListEntry) -> None:
    answer = _get(visit, listed)
    check, state = ("deleted-record", "deleted") if listed.is_deleted else ("get-record", "live")
    answer.expect_body(check, f"GetRecord for {quoted(listed.key)}, which is listed as {state},")
    for entry in entries_of(visit, answer, OAI_DC.prefix)[:1]:
        _compare(visit, listed, entry, "GetRecord", answer.remark)


def _get(visit: CheckSession, entry: ListEntry, *, post: bool = False) -> CheckedResponse:
    return visit.ask("GetRecord", {"identifier": entry.key} | IN_DUBLIN_CORE, post=post)


def _compare(visit: CheckSession, listed: ListEntry, later: ListEntry, verb: str, remark: RequestFindings) -> None:
    if listed.key == later.key and visit.is_fresh(later):
        return
    differences = {
        f"the identifier {quoted(later.key)}": listed.key != later.key,
        f"the status {'deleted' if later.is_deleted else 'live'}": listed.is_deleted != later.is_deleted,
        f"the datestamp {quoted(later.datestamp)}": listed.datestamp != later.datestamp,
        f"the sets {quoted(' '.join(sorted(later.sets)))}": listed.sets != later.sets,
        "other metadata": len({listed.fingerprint, later.fingerprint} - {None}) > 1,
    }
    if found := [what for what, differs in differences.items() if differs]:
        check = "get-record" if verb == "GetRecord" else "lists-differ"
        remark(check, f"{verb} disagrees with the list about {quoted(listed.key)}: it gives {found[0]}.", "differs")


def check_post(visit: CheckSession) -> None:
    answer = visit.ask("Identify", post=True)
    entry = next((each for each in visit.known.values() if not each.is_deleted), None)
    if answer.body is not None and entry:
        answer = _get(visit, entry, post=True)
        # What fails by GET too is no fault of POST.
        if answer.body is None and _get(visit, entry).body is None:
            return
    if answer.body is None:
        answer.remark("post", f"{answer.verb} failed by POST. {answer.outcome}")
