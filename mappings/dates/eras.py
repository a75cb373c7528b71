"""The table of reign eras: dynasty, ruler, era."""

from dataclasses import dataclass
from functools import cache

from mappings.dates.tables import sections, year


@dataclass(frozen=True)
class Era:
    """`year_one` is earlier than `first` where a ruler carried on another's count. A `usual` era is the one meant
    when its name stands alone."""

    name: str
    first: int
    last: int
    year_one: int
    usual: bool
    other_names: tuple[str, ...]


@dataclass(frozen=True)
class Ruler:
    """The Republic has one, with an empty name."""

    name: str
    first: int
    last: int
    eras: tuple[Era, ...]
    other_names: tuple[str, ...]


@dataclass(frozen=True)
class Dynasty:
    """`first` and `last` span its rulers. `cited_as` holds the other names that may stand before its eras."""

    name: str
    first: int
    last: int
    rulers: tuple[Ruler, ...]
    cited_as: tuple[str, ...]


@cache
def eras() -> tuple[Dynasty, ...]:
    """China's dynasties in their customary order, then Japan, Korea and Vietnam."""
    return tuple(_dynasty(names, lines) for names, lines in sections("eras.txt"))


def _dynasty(names: list[str], lines: list[str]) -> Dynasty:
    rulers = tuple(map(_ruler, lines))
    first, last = min(each.first for each in rulers), max(each.last for each in rulers)
    return Dynasty(names[0], first, last, rulers, tuple(names[1:]))


def _ruler(line: str) -> Ruler:
    head, _, tail = line.partition(":")
    names, *reign = head.split(" ")
    own = tuple(_era(each) for each in tail.split(",") if each)
    years = [year(each) for each in reign] or [end for era in own for end in (era.first, era.last)]
    name, *others = names.split("/")
    return Ruler(name, min(years), max(years), own, tuple(others))


def _era(entry: str) -> Era:
    names, first, last = entry.split()
    names, _, year_one = names.partition("@")
    name, *others = names.replace("*", "").split("/")
    return Era(name, year(first), year(last), year(year_one or first), "*" in names, tuple(others))
