"""ListSets, and selection by set."""

import re
from collections import Counter

from harvester.checking.pagination import CheckedList, note_extent, walk
from harvester.checking.report import quoted
from harvester.checking.selective_lists import SelectiveRequest, check_selection
from harvester.checking.session import CheckSession, ListEntry
from harvester.checking.syntax import SET_SPEC


def check_sets(visit: CheckSession) -> None:
    listing = walk(visit, "ListSets", {})
    note_extent(visit, listing)
    visit.has_sets = bool(listing.entries) if listing.entries or (listing.is_complete and not listing.pages) else None
    used = Counter(spec for each in visit.known.values() if not each.is_deleted for spec in sorted(each.sets))
    if visit.has_sets is False and used:
        listing.remark("set-selection", f"ListSets says noSetHierarchy, but headers name the set {quoted(min(used))}.")
    elif visit.has_sets:
        _check_listed(listing, [*used])
        _check_selections(visit, [spec for spec, _ in used.most_common()] or [*listing.entries])


def _check_listed(listing: CheckedList, used: list[str]) -> None:
    parents = [spec.rpartition(":")[0] for spec in listing.entries if ":" in spec]
    for specs, why in ((used, "which a header names"), (parents, "though it lists a set beneath it")):
        for spec in specs:
            if listing.is_complete and spec not in listing.entries:
                listing.remark("set-unlisted", f"ListSets lacks {quoted(spec)}, {why}.", why)


def _check_selections(visit: CheckSession, specs: list[str]) -> None:
    sound = [spec for spec in specs if re.fullmatch(SET_SPEC, spec)]
    # A set that leaves some records out can show that it is ignored.
    partial = (spec for spec in sound[:50] if not all(each.is_in(spec) for each in visit.known.values()))
    if chosen := next(partial, None) or next(iter(sound), None):
        check_selection(visit, "ListRecords", _members(chosen, "set-selection"))
    if parent := next((spec.rpartition(":")[0] for spec in sound if ":" in spec), None):
        check_selection(visit, "ListIdentifiers", _members(parent, "set-hierarchy"))
    if len(specs) > 1:
        visit.notes.skip(f"Selection by other sets than {' and '.join(filter(None, (chosen, parent))) or 'none'}.")


def _members(spec: str, check: str) -> SelectiveRequest:
    def includes(entry: ListEntry) -> bool | None:
        # A deleted header may tell a set's harvesters of a record that has left it.
        return entry.is_in(spec) or (None if entry.is_deleted else False)

    def describe(entry: ListEntry) -> str:
        return f"whose header names {quoted(' '.join(sorted(entry.sets))) if entry.sets else 'no set'}"

    return SelectiveRequest({"set": spec}, includes, describe, check, check)
