"""Compares a selective list with the records that the unselective lists showed."""

from collections.abc import Callable
from dataclasses import dataclass

from harvester.checking.pagination import CheckedList, describe_request, walk_list
from harvester.checking.records import IN_DUBLIN_CORE, find_missing
from harvester.checking.report import quoted
from harvester.checking.session import CheckSession, ListEntry
from mappings.messages import Message


@dataclass(frozen=True)
class SelectiveRequest:
    arguments: dict[str, str]
    # None where it cannot be told, as for a datestamp that cannot be read.
    includes: Callable[[ListEntry], bool | None]
    # What about a record decides whether it is selected.
    describe: Callable[[ListEntry], Message]
    check: str
    check_if_refused: str


def check_selection(session: CheckSession, verb: str, selection: SelectiveRequest) -> None:
    arguments = IN_DUBLIN_CORE | selection.arguments
    # The second page shows whether the token carries the query.
    listing = walk_list(session, verb, arguments, max_pages=2, check_if_refused=selection.check_if_refused)
    _check_for_strays(listing, selection)
    expected = [entry for entry in session.records.values() if selection.includes(entry)]
    if missing := find_missing(session, listing, expected):
        message = Message(
            "check.selection.missing",
            "%(request)s leaves out %(identifier)s, %(description)s.",
            request=describe_request(verb, selection.arguments),
            identifier=quoted(missing.key),
            description=selection.describe(missing),
        )
        listing.findings.add(selection.check, message, kind="missing")


def _check_for_strays(listing: CheckedList, selection: SelectiveRequest) -> None:
    """Reports the first record that should not have been selected."""
    for number, page in enumerate(listing.pages, 1):
        strays = [entry for entry in page.entries if selection.includes(entry) is False]
        if not strays:
            continue
        message = Message(
            "check.selection.stray",
            "Page %(number)s of %(request)s gives %(identifier)s, %(description)s.",
            number=number,
            request=describe_request(listing.verb, selection.arguments),
            identifier=quoted(strays[0].key),
            description=selection.describe(strays[0]),
        )
        check = selection.check if number == 1 else "token-query"
        page.findings.add(check, message, kind="stray")
        return
