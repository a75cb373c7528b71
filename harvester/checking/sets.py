"""ListSets, and selection by set."""

import re
from collections import Counter
from functools import partial

from harvester.checking.pagination import CheckedList, note_unread_pages, walk_list
from harvester.checking.report import quoted
from harvester.checking.selections import SelectiveRequest, check_selection
from harvester.checking.session import CheckSession, ListEntry
from harvester.checking.syntax import SET_SPEC
from mappings.messages import Message

_MAX_SETS_CONSIDERED = 50


def check_sets(session: CheckSession) -> None:
    listing = walk_list(session, "ListSets", {})
    note_unread_pages(session, listing)
    members: Counter[str] = Counter()
    for entry in session.live_records():
        members.update(sorted(entry.sets))
    if listing.entries:
        session.has_sets = True
        _check_sets_are_listed(listing, list(members))
        largest_first = [spec for spec, _ in members.most_common()]
        _check_selections(session, largest_first or list(listing.entries))
    elif listing.is_complete and not listing.pages:
        session.has_sets = False
        if members:
            message = Message(
                "check.set_selection.no_hierarchy",
                "ListSets says noSetHierarchy, but headers name the set %(spec)s.",
                spec=quoted(min(members)),
            )
            listing.findings.add("set-selection", message)


def _check_sets_are_listed(listing: CheckedList, specs_in_headers: list[str]) -> None:
    if not listing.is_complete:
        return
    for spec in specs_in_headers:
        if spec not in listing.entries:
            message = Message(
                "check.set_unlisted.in_header", "ListSets lacks %(spec)s, which a header names.", spec=quoted(spec)
            )
            listing.findings.add("set-unlisted", message, kind="header")
    for spec in _parent_specs(list(listing.entries)):
        if spec not in listing.entries:
            message = Message(
                "check.set_unlisted.parent",
                "ListSets lacks %(spec)s, though it lists a set beneath it.",
                spec=quoted(spec),
            )
            listing.findings.add("set-unlisted", message, kind="parent")


def _parent_specs(specs: list[str]) -> list[str]:
    return [spec.rpartition(":")[0] for spec in specs if ":" in spec]


def _check_selections(session: CheckSession, specs: list[str]) -> None:
    valid_specs = [spec for spec in specs if re.fullmatch(SET_SPEC, spec)]
    tried = []
    if valid_specs:
        spec = _choose_set(session, valid_specs)
        check_selection(session, "ListRecords", _select_set(spec, "set-selection"))
        tried.append(spec)
    if parents := _parent_specs(valid_specs):
        check_selection(session, "ListIdentifiers", _select_set(parents[0], "set-hierarchy"))
        tried.append(parents[0])
    if len(specs) > 1:
        session.log.skip(_other_sets_note(tried))


def _choose_set(session: CheckSession, specs: list[str]) -> str:
    """A set that leaves some records out can show that the argument is ignored."""
    for spec in specs[:_MAX_SETS_CONSIDERED]:
        if not all(entry.is_in_set(spec) for entry in session.records.values()):
            return spec
    return specs[0]


def _other_sets_note(tried: list[str]) -> Message:
    if not tried:
        return Message("check.skipped.all_sets", "Selection by other sets than none.")
    if len(tried) == 1:
        return Message("check.skipped.sets_but_one", "Selection by other sets than %(spec)s.", spec=tried[0])
    return Message(
        "check.skipped.sets_but_two",
        "Selection by other sets than %(spec)s and %(parent)s.",
        spec=tried[0],
        parent=tried[1],
    )


def _select_set(spec: str, check: str) -> SelectiveRequest:
    return SelectiveRequest(
        arguments={"set": spec},
        includes=partial(_is_member, spec),
        describe=_describe,
        check=check,
        check_if_refused=check,
    )


def _is_member(spec: str, entry: ListEntry) -> bool | None:
    if entry.is_in_set(spec):
        return True
    # A deleted header may tell a set's harvesters of a record that has left it.
    if entry.is_deleted:
        return None
    return False


def _describe(entry: ListEntry) -> Message:
    if not entry.sets:
        return Message("check.selection.in_no_set", "whose header names no set")
    return Message("check.selection.in_sets", "whose header names %(specs)s", specs=entry.quoted_sets())
