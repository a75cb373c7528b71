"""The page numbers under a list."""

from dataclasses import dataclass
from math import ceil

from web.search_arguments import whole_number

_NEIGHBOURS = 2


def requested_page() -> int:
    return whole_number("page", 1, 1, 10**9)


@dataclass(frozen=True)
class Pagination:
    page: int
    size: int
    total: int

    @property
    def last(self) -> int:
        return max(1, ceil(self.total / self.size))

    @property
    def first_item(self) -> int:
        return (self.page - 1) * self.size + 1

    @property
    def numbers(self) -> list[int | None]:
        """The first, the last and those near this one, with None for each gap."""
        near = range(max(1, self.page - _NEIGHBOURS), min(self.last, self.page + _NEIGHBOURS) + 1)
        shown: list[int | None] = []
        for number in sorted({1, *near, self.last}):
            if shown and shown[-1] != number - 1:
                shown.append(None)
            shown.append(number)
        return shown
