"""Holds a selective list to the records that the unselective lists showed."""

from collections.abc import Callable
from dataclasses import dataclass

from harvester.checking.pagination import walk
from harvester.checking.records import IN_DUBLIN_CORE, first_missing
from harvester.checking.report import quoted
from harvester.checking.session import CheckSession, ListEntry


@dataclass(frozen=True)
class SelectiveRequest:
    arguments: dict[str, str]
    # None where it cannot be told, as for a datestamp that cannot be read.
    includes: Callable[[ListEntry], bool | None]
    describe: Callable[[ListEntry], str]
    check: str
    if_refused: str


def check_selection(visit: CheckSession, verb: str, selection: SelectiveRequest) -> None:
    # The second page shows whether the token carries the query.
    listing = walk(visit, verb, IN_DUBLIN_CORE | selection.arguments, 2, if_refused=selection.if_refused)
    asked = " ".join([verb, *(f"{name}={value}" for name, value in selection.arguments.items())])
    for number, page in enumerate(listing.pages, 1):
        if stray := next((each for each in page.entries if selection.includes(each) is False), None):
            message = f"Page {number} of {asked} gives {quoted(stray.key)}, {selection.describe(stray)}."
            page.remark(selection.check if number == 1 else "token-query", message, "stray")
            break
    if entry := first_missing(visit, listing, [each for each in visit.known.values() if selection.includes(each)]):
        message = f"{asked} leaves out {quoted(entry.key)}, {selection.describe(entry)}."
        listing.remark(selection.check, message, "missing")
