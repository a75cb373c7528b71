"""Ranges of years."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Years:
    """Both ends are included. 221 BCE is -221, and there is no year 0."""

    first: int
    last: int
