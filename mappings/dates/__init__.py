"""A date as written, read into a range of years."""

from mappings.dates.reader import read_years
from mappings.dates.years import Years

__all__ = ["Years", "read_years"]
