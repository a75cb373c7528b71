"""Follows a list for a few pages, and checks its tokens on the way."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from harvester.checking.entries import entries_of
from harvester.checking.report import RequestFindings, quoted
from harvester.checking.session import CheckedResponse, CheckSession, ListEntry
from harvester.checking.syntax import span_of
from harvester.protocol.responses import child
from harvester.protocol.xml_repair import BROKEN
from mappings.markup import Element, text_of

MAX_PAGES = 6
# A list of long pages is left after half as many.
_PLENTY = 1000
_SHORT_LIFE = 600
# completeListSize may be an estimate, but a list that ends below this share of it has lost entries.
_LEAST_SHARE = 0.9
_NEEDS_ESCAPING = re.compile(r"[&=+%#?]|[^!-~]")


@dataclass(frozen=True)
class CheckedPage:
    entries: list[ListEntry]
    remark: RequestFindings
    # With the records that could not be read.
    length: int


@dataclass
class CheckedList:
    verb: str
    remark: RequestFindings
    pages: list[CheckedPage] = field(default_factory=list)
    entries: dict[str, ListEntry] = field(default_factory=dict)
    tokens: list[str] = field(default_factory=list)
    size: int | None = None
    # Whether `entries` is the whole list.
    is_complete: bool = False

    @property
    def length(self) -> int:
        return sum(page.length for page in self.pages)


def walk(
    visit: CheckSession,
    verb: str,
    arguments: Mapping[str, str],
    most: int = MAX_PAGES,
    *,
    if_refused: str = "wrong-answer",
) -> CheckedList:
    answer, prefix = visit.ask(verb, arguments), arguments.get("metadataPrefix", "")
    listing = CheckedList(verb, answer.remark)
    if answer.codes == {"noSetHierarchy" if verb == "ListSets" else "noRecordsMatch"}:
        listing.is_complete = True
        return listing
    body = answer.expect_body(if_refused, " ".join([verb, *(f"{name}={value}" for name, value in arguments.items())]))
    while body is not None:
        token = _take_page(listing, answer, body, entries_of(visit, answer, prefix))
        # Only the latest token has to work again, so it is tried before going on.
        if most == MAX_PAGES and len(listing.pages) == 2 and not _is_repeatable(visit, listing, prefix):
            break
        if not token or len(listing.pages) >= (most if listing.length < _PLENTY else min(most, MAX_PAGES // 2)):
            break
        listing.tokens.append(token)
        answer = visit.ask(verb, {"resumptionToken": token})
        body = _resumed(answer, len(listing.pages) + 1)
    return listing


def _resumed(answer: CheckedResponse, number: int) -> Element | None:
    if answer.codes == {"noRecordsMatch"}:
        answer.remark("list-end", f"A token of {answer.verb} promised page {number}, which is noRecordsMatch.", "extra")
        return None
    return answer.expect_body("token-refused", f"Page {number} of {answer.verb}")


def _take_page(listing: CheckedList, answer: CheckedResponse, body: Element, entries: list[ListEntry]) -> str | None:
    """The token to go on with, if there is sense in going on."""
    element, remark, number = child(body, "resumptionToken"), answer.remark, len(listing.pages) + 1
    token, is_nothing_new = text_of(element), all(each.key in listing.entries for each in entries)
    if element is not None:
        _check_token(element, listing, answer)
    if token in listing.tokens:
        check, what = ("token-loop", "nothing new") if is_nothing_new else ("token-repeat", "other entries")
        remark(check, f"Page {number} of {listing.verb} brings {what} and a token that was already used.")
        return None
    _add(listing, CheckedPage(entries, remark, len(entries) + len(body.findall(f"{{*}}{BROKEN}"))))
    if not token:
        _check_end(listing, has_empty_token=element is not None)
    return token


def _add(listing: CheckedList, page: CheckedPage) -> None:
    listing.pages.append(page)
    if not page.length:
        check = "empty-list" if len(listing.pages) == 1 else "list-end"
        page.remark(check, f"Page {len(listing.pages)} of {listing.verb} has no entries.", "extra")
    for entry in page.entries:
        # A record that changes during the walk may rightly come again.
        if entry.key and (earlier := listing.entries.get(entry.key)) and earlier.datestamp == entry.datestamp:
            page.remark("duplicates", f"{listing.verb} gives {quoted(entry.key)} more than once.")
        listing.entries[entry.key] = entry


def _check_token(element: Element, listing: CheckedList, answer: CheckedResponse) -> None:
    token, cursor, expiry = text_of(element), _number(element, "cursor"), span_of(element.get("expirationDate", ""))
    listing.size = _number(element, "completeListSize") or listing.size
    if cursor not in (None, listing.length) and text_of(element) not in listing.tokens:
        answer.remark("token-cursor", f"The cursor is {cursor} after {listing.length} entries of {listing.verb}.")
    if _NEEDS_ESCAPING.search(element.text or ""):
        answer.remark("token-characters", f"The token {quoted(element.text or '')} has to be escaped in a URL.")
    if token and expiry and answer.date is not None and (life := expiry[0] - answer.date) < _SHORT_LIFE:
        answer.remark("token-expiry", f"A token expires {life} seconds after it is given.")


def _number(element: Element, attribute: str) -> int | None:
    text = element.get(attribute, "").strip()
    return int(text) if re.fullmatch("[0-9]{1,15}", text) else None


def _check_end(listing: CheckedList, *, has_empty_token: bool) -> None:
    remark = listing.pages[-1].remark
    listing.is_complete = all(page.length == len(page.entries) for page in listing.pages)
    if len(listing.pages) > 1 and not has_empty_token:
        remark("list-end", f"The last page of {listing.verb} has no empty resumptionToken.")
    if listing.size and listing.size != listing.length:
        check = "list-short" if listing.length < listing.size * _LEAST_SHARE else "list-size"
        remark(
            check, f"{listing.verb} ends after {listing.length:,} entries, but completeListSize is {listing.size:,}."
        )


def _is_repeatable(visit: CheckSession, listing: CheckedList, prefix: str) -> bool:
    answer = visit.ask(listing.verb, {"resumptionToken": listing.tokens[-1]})
    if answer.body is None:
        answer.remark("token-repeat", f"A token of {listing.verb} failed when it was sent again. {answer.outcome}")
        return False
    before, again = set(listing.pages[-1].entries), set(entries_of(visit, answer, prefix))
    if {each.key for each in before} == {each.key for each in again}:
        return True
    if not any(map(visit.is_fresh, again - before)):
        answer.remark("token-repeat", f"A token of {listing.verb} gave other entries when it was sent again.")
    return False


def note_extent(visit: CheckSession, listing: CheckedList) -> None:
    if listing.pages and not listing.is_complete:
        size = f" of {listing.size:,}" if listing.size else ""
        visit.notes.skip(f"{listing.verb} beyond its first {listing.length:,}{size} entries, and how it ends.")
