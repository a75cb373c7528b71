"""Which of a record's dates is that of the work."""

import re
from collections.abc import Collection, Iterable

from mappings.dates import Years, read_years
from mappings.dates.years import HORIZON

_PLAIN_YEAR = re.compile(r"-?\d{1,7}", re.ASCII)
_SIGNED_DAY = re.compile(r"(-\d{1,7}|0\d{3})-\d\d(-\d\d)?(T.*)?", re.ASCII)
# Digital Commons writes the day of a work as its own midnight, so a whole hour is no sign of a deposit.
_DEPOSIT_TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\dT\d\d:(?!00:00)\d\d:\d\d")
_FIRST_YEAR_OF_DIGITISING = 1995


def select_work_dates(dates: list[str], pages: list[str]) -> list[str]:
    """Dublin Core does not say what a date is of, and providers list those of deposit and scanning with the work's."""
    kept = [text for text in dates if not _DEPOSIT_TIMESTAMP.match(text)]
    if not kept:
        is_from_dspace = any("handle" in page for page in pages)
        if is_from_dspace:
            return []
        return dates
    if len(kept) == 1:
        return kept
    # A recent first date may be that of the scan, so the oldest is put first.
    leading = read_years(kept[0])
    if leading and leading.first >= _FIRST_YEAR_OF_DIGITISING:
        kept.sort(key=lambda text: (read_years(text) or leading).last)
    return kept


def first_years(dates: Iterable[str]) -> Years | None:
    """The years of the first date that can be read."""
    for text in dates:
        if years := read_years(text):
            return years
    return None


def indexed_years(earliest: Collection[str], latest: Collection[str]) -> Years | None:
    """The span of a format's earliest and latest dates; None where they are missing or the wrong way round."""
    starts = [years.first for years in map(_parse_indexed_date, earliest) if years]
    ends = [years.last for years in map(_parse_indexed_date, latest) if years]
    if not starts and not ends:
        return None
    first = min(starts or ends)
    last = max(ends or starts)
    if first > last:
        return None
    return Years(first, last)


def format_span(earliest: str, latest: str) -> str:
    """A date to show, for a record that gives only its ends."""
    if earliest and latest and earliest != latest:
        return f"{earliest}\N{EN DASH}{latest}"
    return earliest or latest


def _parse_indexed_date(text: str) -> Years | None:
    if _PLAIN_YEAR.fullmatch(text):
        year = int(text)
    elif day := _SIGNED_DAY.fullmatch(text):
        year = int(day[1])
    else:
        return read_years(text)
    # 0, -9999 and 9999 stand for an open end.
    if year in (0, -9999) or year > HORIZON:
        return None
    return Years(year, year)
