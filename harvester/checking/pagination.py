"""Follows a list for a few pages, and checks its tokens on the way."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from harvester.checking.entries import read_entries
from harvester.checking.report import RequestFindings, quoted
from harvester.checking.session import CheckedResponse, CheckSession, ListEntry
from harvester.checking.syntax import parse_span
from harvester.protocol.documents import BROKEN
from harvester.protocol.responses import child, children
from mappings.markup import Element, text_of
from mappings.messages import Message

_MAX_PAGES = 6
# A list of long pages is left sooner: after this many entries, fewer pages will do.
_ENOUGH_ENTRIES = 1000
_MAX_LONG_PAGES = 3
_MIN_TOKEN_LIFE_SECONDS = 600
# completeListSize may be an estimate, but a list that ends below this share of it has lost entries.
_MIN_SHARE_OF_LIST_SIZE = 0.9
_NEEDS_ESCAPING = re.compile(r"[&=+%#?]|[^!-~]")


@dataclass(frozen=True)
class CheckedPage:
    entries: list[ListEntry]
    findings: RequestFindings
    # With the records that could not be read.
    length: int


@dataclass
class CheckedList:
    verb: str
    # Of its first request.
    findings: RequestFindings
    pages: list[CheckedPage] = field(default_factory=list)
    entries: dict[str, ListEntry] = field(default_factory=dict)
    # Those that have been sent.
    tokens: list[str] = field(default_factory=list)
    size: int | None = None
    # Whether `entries` is the whole list.
    is_complete: bool = False

    @property
    def length(self) -> int:
        return sum(page.length for page in self.pages)


def describe_request(verb: str, arguments: Mapping[str, str]) -> str:
    pairs = [f"{name}={value}" for name, value in arguments.items()]
    return " ".join([verb, *pairs])


def walk_list(
    session: CheckSession,
    verb: str,
    arguments: Mapping[str, str],
    *,
    max_pages: int = _MAX_PAGES,
    check_if_refused: str = "wrong-answer",
) -> CheckedList:
    response = session.request(verb, arguments)
    listing = CheckedList(verb, response.findings)
    empty_list_code = "noSetHierarchy" if verb == "ListSets" else "noRecordsMatch"
    if response.codes == {empty_list_code}:
        listing.is_complete = True
        return listing
    prefix = arguments.get("metadataPrefix", "")
    body = response.expect_body(check_if_refused, describe_request(verb, arguments))
    while body is not None:
        entries = read_entries(session, response, prefix)
        token = _read_page(listing, response, body, entries)
        # Only the latest token has to work again, so a walk of full length tries its first before going on.
        if max_pages == _MAX_PAGES and len(listing.pages) == 2 and not _is_repeatable(session, listing, prefix):
            break
        if not token or _has_read_enough(listing, max_pages):
            break
        listing.tokens.append(token)
        response = session.request(verb, {"resumptionToken": token})
        body = _expect_next_page(response, number=len(listing.pages) + 1)
    return listing


def _has_read_enough(listing: CheckedList, max_pages: int) -> bool:
    if listing.length >= _ENOUGH_ENTRIES:
        max_pages = min(max_pages, _MAX_LONG_PAGES)
    return len(listing.pages) >= max_pages


def _expect_next_page(response: CheckedResponse, number: int) -> Element | None:
    if response.codes == {"noRecordsMatch"}:
        message = Message(
            "check.list_end.no_match",
            "A token of %(verb)s promised page %(number)s, which is noRecordsMatch.",
            verb=response.verb,
            number=number,
        )
        response.findings.add("list-end", message, kind="extra")
    elif response.body is None:
        message = Message(
            "check.token_refused.found",
            "Page %(number)s of %(verb)s failed. %(outcome)s",
            number=number,
            verb=response.verb,
            outcome=response.outcome,
        )
        response.report_failure("token-refused", message)
    return response.body


def _read_page(listing: CheckedList, response: CheckedResponse, body: Element, entries: list[ListEntry]) -> str | None:
    """Returns the token to go on with, if there is sense in going on."""
    token_element = child(body, "resumptionToken")
    token = text_of(token_element)
    if token_element is not None:
        listing.size = _number_attribute(token_element, "completeListSize") or listing.size
        _check_token(token_element, listing, response)
    if token in listing.tokens:
        _report_reused_token(listing, entries, response.findings)
        return None
    broken = list(children(body, BROKEN))
    _add_page(listing, CheckedPage(entries, response.findings, length=len(entries) + len(broken)))
    if not token:
        listing.is_complete = all(page.length == len(page.entries) for page in listing.pages)
        _check_end(listing, has_empty_token=token_element is not None)
    return token


def _report_reused_token(listing: CheckedList, entries: list[ListEntry], findings: RequestFindings) -> None:
    number = len(listing.pages) + 1
    if all(entry.key in listing.entries for entry in entries):
        message = Message(
            "check.token_loop.found",
            "Page %(number)s of %(verb)s brings nothing new and a token that was already used.",
            number=number,
            verb=listing.verb,
        )
        findings.add("token-loop", message)
    else:
        message = Message(
            "check.token_repeat.reused",
            "Page %(number)s of %(verb)s brings other entries and a token that was already used.",
            number=number,
            verb=listing.verb,
        )
        findings.add("token-repeat", message)


def _add_page(listing: CheckedList, page: CheckedPage) -> None:
    listing.pages.append(page)
    number = len(listing.pages)
    if not page.length:
        message = Message(
            "check.empty_list.page", "Page %(number)s of %(verb)s has no entries.", number=number, verb=listing.verb
        )
        check = "empty-list" if number == 1 else "list-end"
        page.findings.add(check, message, kind="extra")
    for entry in page.entries:
        earlier = listing.entries.get(entry.key)
        # A record that changes during the walk may rightly come again.
        if entry.key and earlier and earlier.datestamp == entry.datestamp:
            message = Message(
                "check.duplicates.found",
                "%(verb)s gives %(identifier)s more than once.",
                verb=listing.verb,
                identifier=quoted(entry.key),
            )
            page.findings.add("duplicates", message)
        listing.entries[entry.key] = entry


def _check_token(element: Element, listing: CheckedList, response: CheckedResponse) -> None:
    token = text_of(element)
    cursor = _number_attribute(element, "cursor")
    if cursor is not None and cursor != listing.length and token not in listing.tokens:
        message = Message(
            "check.token_cursor.found",
            "The cursor is %(cursor)s after %(count)s entries of %(verb)s.",
            cursor=cursor,
            count=listing.length,
            verb=listing.verb,
        )
        response.findings.add("token-cursor", message)
    untrimmed = element.text or ""
    if _NEEDS_ESCAPING.search(untrimmed):
        message = Message(
            "check.token_characters.found", "The token %(token)s has to be escaped in a URL.", token=quoted(untrimmed)
        )
        response.findings.add("token-characters", message)
    expiry = parse_span(element.get("expirationDate", ""))
    if token and expiry and response.date is not None:
        life = expiry[0] - response.date
        if life < _MIN_TOKEN_LIFE_SECONDS:
            message = Message(
                "check.token_expiry.found", "A token expires %(seconds)s seconds after it is given.", seconds=life
            )
            response.findings.add("token-expiry", message)


def _number_attribute(element: Element, name: str) -> int | None:
    text = element.get(name, "").strip()
    if not re.fullmatch("[0-9]{1,15}", text):
        return None
    return int(text)


def _check_end(listing: CheckedList, *, has_empty_token: bool) -> None:
    findings = listing.pages[-1].findings
    if len(listing.pages) > 1 and not has_empty_token:
        message = Message(
            "check.list_end.no_empty_token",
            "The last page of %(verb)s has no empty resumptionToken.",
            verb=listing.verb,
        )
        findings.add("list-end", message)
    if not listing.size or listing.size == listing.length:
        return
    message = Message(
        "check.list_size.differs",
        "%(verb)s ends after %(count)s entries, but completeListSize is %(size)s.",
        verb=listing.verb,
        count=format(listing.length, ","),
        size=format(listing.size, ","),
    )
    if listing.length < listing.size * _MIN_SHARE_OF_LIST_SIZE:
        findings.add("list-short", message)
    else:
        findings.add("list-size", message)


def _is_repeatable(session: CheckSession, listing: CheckedList, prefix: str) -> bool:
    """Sends the latest token again, and says whether it brings the same page."""
    response = session.request(listing.verb, {"resumptionToken": listing.tokens[-1]})
    if response.body is None:
        message = Message(
            "check.token_repeat.failed",
            "A token of %(verb)s failed when it was sent again. %(outcome)s",
            verb=listing.verb,
            outcome=response.outcome,
        )
        response.findings.add("token-repeat", message)
        return False
    before = set(listing.pages[-1].entries)
    again = set(read_entries(session, response, prefix))
    if {entry.key for entry in before} == {entry.key for entry in again}:
        return True
    if not any(session.may_have_changed(entry) for entry in again - before):
        message = Message(
            "check.token_repeat.other_entries",
            "A token of %(verb)s gave other entries when it was sent again.",
            verb=listing.verb,
        )
        response.findings.add("token-repeat", message)
    return False


def note_unread_pages(session: CheckSession, listing: CheckedList) -> None:
    if not listing.pages or listing.is_complete:
        return
    if listing.size:
        note = Message(
            "check.skipped.rest_of_sized_list",
            "%(verb)s beyond its first %(count)s of %(size)s entries, and how it ends.",
            verb=listing.verb,
            count=format(listing.length, ","),
            size=format(listing.size, ","),
        )
    else:
        note = Message(
            "check.skipped.rest_of_list",
            "%(verb)s beyond its first %(count)s entries, and how it ends.",
            verb=listing.verb,
            count=format(listing.length, ","),
        )
    session.log.skip(note)
