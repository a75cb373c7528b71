"""Selection by from and until."""

from harvester.checking.selective_lists import SelectiveRequest, check_selection
from harvester.checking.session import CheckSession, ListEntry
from harvester.checking.syntax import DAYS, SECONDS, granularity_of, span_of
from mappings.datestamps import datestamp

# Databases differ on dates outside these years, and no harvester asks for them.
_USUAL_YEARS = range(1000, 9999)


def check_dates(visit: CheckSession) -> None:
    granularity = visit.identity.granularity or DAYS
    if stamps := sorted(each.datestamp for each in visit.known.values() if _is_usual(each.datestamp)):
        # With records on both sides of it, an argument that is ignored shows.
        middle = stamps[(len(stamps) - 1) // 2]
        day = middle[: len(DAYS)]
        _check(visit, "ListRecords", {"from": day, "until": day})
        if granularity == granularity_of(middle) == SECONDS:
            _check(visit, "ListIdentifiers", {"from": middle, "until": middle})
        _check(visit, "ListRecords", {"from": _beside(middle, granularity, after=True)})
    elif visit.known:
        visit.notes.skip("Selection by date: no datestamp could be read.")
    if _is_usual(visit.identity.earliest):
        _check(visit, "ListIdentifiers", {"until": _beside(visit.identity.earliest, granularity, after=False)})


def _is_usual(stamp: str) -> bool:
    return span_of(stamp) is not None and int(stamp[:4]) in _USUAL_YEARS


def _beside(stamp: str, granularity: str, *, after: bool) -> str:
    """The day or second next to a datestamp."""
    span = span_of(stamp[: len(granularity)]) or range(1)
    return datestamp(span[-1] + 1 if after else span[0] - 1)[: len(granularity)]


def _check(visit: CheckSession, verb: str, bounds: dict[str, str]) -> None:
    first, last = (span_of(bounds.get(name, "")) for name in ("from", "until"))

    def includes(entry: ListEntry) -> bool | None:
        if (span := span_of(entry.datestamp)) is None:
            return None
        if (first and span[-1] < first[0]) or (last and span[0] > last[-1]):
            return False
        return True if (not first or span[0] >= first[0]) and (not last or span[-1] <= last[-1]) else None

    selection = SelectiveRequest(
        bounds, includes, lambda entry: f"stamped {entry.datestamp}", "date-selection", "granularity"
    )
    check_selection(visit, verb, selection)
