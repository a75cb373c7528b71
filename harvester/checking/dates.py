"""Selection by from and until."""

from functools import partial

from harvester.checking.selections import SelectiveRequest, check_selection
from harvester.checking.session import CheckSession, ListEntry
from harvester.checking.syntax import DAYS, SECONDS, granularity_of, parse_span
from mappings.datestamps import datestamp
from mappings.messages import Message

# Databases differ on dates outside these years, and no harvester asks for them.
_USUAL_YEARS = range(1000, 9999)


def check_dates(session: CheckSession) -> None:
    granularity = session.identity.granularity or DAYS
    stamps = sorted(entry.datestamp for entry in session.records.values() if _is_usual(entry.datestamp))
    if stamps:
        # With records on both sides of it, an argument that is ignored shows.
        median = stamps[(len(stamps) - 1) // 2]
        day = median[: len(DAYS)]
        _check_bounds(session, "ListRecords", {"from": day, "until": day})
        if granularity == SECONDS and granularity_of(median) == SECONDS:
            _check_bounds(session, "ListIdentifiers", {"from": median, "until": median})
        _check_bounds(session, "ListRecords", {"from": _next_datestamp(median, granularity)})
    elif session.records:
        session.log.skip(Message("check.skipped.dates", "Selection by date: no datestamp could be read."))
    earliest = session.identity.earliest
    if _is_usual(earliest):
        _check_bounds(session, "ListIdentifiers", {"until": _previous_datestamp(earliest, granularity)})


def _is_usual(stamp: str) -> bool:
    return parse_span(stamp) is not None and int(stamp[:4]) in _USUAL_YEARS


def _next_datestamp(stamp: str, granularity: str) -> str:
    span = parse_span(stamp[: len(granularity)])
    assert span
    return datestamp(span[-1] + 1)[: len(granularity)]


def _previous_datestamp(stamp: str, granularity: str) -> str:
    span = parse_span(stamp[: len(granularity)])
    assert span
    return datestamp(span[0] - 1)[: len(granularity)]


def _check_bounds(session: CheckSession, verb: str, bounds: dict[str, str]) -> None:
    selection = SelectiveRequest(
        arguments=bounds,
        includes=partial(_is_within, bounds),
        describe=_describe,
        check="date-selection",
        check_if_refused="granularity",
    )
    check_selection(session, verb, selection)


def _is_within(bounds: dict[str, str], entry: ListEntry) -> bool | None:
    """None where the datestamp cannot be read, or is a day that a bound cuts through."""
    span = parse_span(entry.datestamp)
    if span is None:
        return None
    first = span[0]
    last = span[-1]
    if lower := parse_span(bounds.get("from", "")):
        first = max(first, lower[0])
    if upper := parse_span(bounds.get("until", "")):
        last = min(last, upper[-1])
    overlap = range(first, last + 1)
    if not overlap:
        return False
    if overlap == span:
        return True
    return None


def _describe(entry: ListEntry) -> Message:
    return Message("check.selection.stamped", "stamped %(datestamp)s", datestamp=entry.datestamp)
