"""Finds the header among a sheet's first rows, below any titles."""

from collections.abc import Sequence
from functools import cache

from mappings.sheets.lines import Line, MergedRange
from mappings.sheets.stacked_headers import Header, HeaderBuilder
from mappings.sheets.table import Recogniser

HEADER_SEARCH_ROWS = 40
MAX_HEADING_LENGTH = 200


def find_header(lines: Sequence[Line], merges: Sequence[MergedRange], recognise: Recogniser) -> Header:
    @cache
    def is_known(heading: str) -> bool:
        return 0 < len(heading) < MAX_HEADING_LENGTH and recognise(heading)

    merges_in_reach = [merge for merge in merges if merge.top <= lines[-1].number]
    builder = HeaderBuilder(merges_in_reach, is_known)
    title_count = _count_titles(lines)
    first_full_row = lines[title_count].number

    def rank(header: Header) -> tuple[int, bool]:
        is_more_than_a_title = header.last_row >= first_full_row or len(header.lines) > 1
        return header.known_count, is_more_than_a_title

    # The rows of a merged header are sparse, like titles, and may all lie above the first full row.
    candidates = [builder.build(lines[start:]) for start in range(title_count + 1)]
    best = max(candidates, key=rank)
    for start in range(title_count + 1, len(lines)):
        later = builder.build(lines[start:])
        if _displaces(later, best):
            best = later
    return best


def _count_titles(lines: Sequence[Line]) -> int:
    """The last line is never a title, since nothing is beneath it."""
    count = 0
    while _is_title(lines[count], lines[count + 1 :]):
        count += 1
    return count


def _is_title(line: Line, beneath: Sequence[Line]) -> bool:
    """A title fills much less of its row than the rows beneath it do. So does a short header, but data follows that."""
    widest = max((below.filled_count for below in beneath), default=0)
    if line.filled_count * 2 > widest:
        return False
    if line.filled_count == 1 and _is_list(beneath):
        return False
    next_is_full = beneath[0].filled_count * 2 > widest
    next_is_data = beneath[0].has_figures or len(beneath) == 1
    if line.filled_count > 1 and next_is_full and next_is_data:
        return False
    return line.has_figures or not all(below.has_figures for below in beneath)


def _is_list(lines: Sequence[Line]) -> bool:
    """One column, in which a value here and there spills over."""
    widest = max(lines, key=lambda line: line.filled_count)
    later_lines = [line for line in lines if line.number > widest.number]
    if not later_lines:
        return False
    single_cells = [line for line in later_lines if len(line.cells) == 1]
    return len(single_cells) * 2 >= len(later_lines)


def _displaces(later: Header, current: Header) -> bool:
    """Rows that look like data are passed over only for a row that is clearly the header."""
    later_is_mostly_known = later.known_count >= 2 and later.known_count * 2 >= later.heading_count
    current_is_mostly_unknown = current.known_count * 2 <= current.heading_count
    if later_is_mostly_known and current_is_mostly_unknown and later.known_count > 2 * current.known_count:
        return True
    is_under_a_title = current.lines[0].filled_count == 1 and later.first_row <= current.last_row + 2
    return is_under_a_title and current.known_count == 0 and later.known_count > 0
