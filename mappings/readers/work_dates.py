"""Which of a record's dates is that of the work."""

import re
from collections.abc import Collection, Iterable

from mappings.dates import Years, read_years
from mappings.dates.years import HORIZON

_PLAIN_YEAR = re.compile(r"-?\d{1,7}", re.ASCII)
_SIGNED_DAY = re.compile(r"(-\d{1,7}|0\d{3})-\d\d(-\d\d)?(T.*)?", re.ASCII)
# Digital Commons writes the day of a work as its own midnight, so a whole hour is no sign of a deposit.
_MOMENT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:(?!00:00)\d\d:\d\d")
_FIRST_YEAR_OF_DIGITISING = 1995


def dates_of_the_work(dates: list[str], pages: list[str]) -> list[str]:
    """Dublin Core does not say what a date is of, and providers list those of deposit and scanning with the work's."""
    kept = [text for text in dates if not _MOMENT.match(text)]
    if not kept:
        is_from_dspace = any("handle" in page for page in pages)
        return [] if is_from_dspace else dates
    if len(kept) > 1 and (first := read_years(kept[0])) and first.first >= _FIRST_YEAR_OF_DIGITISING:
        kept.sort(key=lambda text: (read_years(text) or first).last)
    return kept


def first_years(dates: Iterable[str]) -> Years | None:
    return next(filter(None, map(read_years, dates)), None)


def indexed_years(earliest: Collection[str], latest: Collection[str]) -> Years | None:
    """The span of a format's earliest and latest dates; None where they are missing or the wrong way round."""
    if not (earliest or latest):
        return None
    starts = [years.first for text in earliest if (years := _indexed(text))]
    ends = [years.last for text in latest if (years := _indexed(text))]
    if (starts or ends) and min(starts or ends) <= max(ends or starts):
        return Years(min(starts or ends), max(ends or starts))
    return None


def span(earliest: str, latest: str) -> str:
    """A date to show, for a record that gives only its ends."""
    return "\N{EN DASH}".join(dict.fromkeys(filter(None, (earliest, latest))))


def _indexed(text: str) -> Years | None:
    if _PLAIN_YEAR.fullmatch(text):
        year = int(text)
    elif day := _SIGNED_DAY.fullmatch(text):
        year = int(day[1])
    else:
        return read_years(text)
    # 0 and 9999 stand for an open end.
    return Years(year, year) if year and year != -9999 and year <= HORIZON else None
