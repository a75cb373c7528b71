"""The table of reign eras: dynasty, ruler, era."""

from dataclasses import dataclass
from functools import cache

from mappings.dates.tables import parse_year, read_sections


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
    """The Republic has one, with an empty name. A Korean king has a `year_one`, from which his years are counted."""

    name: str
    first: int
    last: int
    eras: tuple[Era, ...]
    other_names: tuple[str, ...]
    year_one: int | None = None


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
    return tuple(_parse_dynasty(names, lines) for names, lines in read_sections("eras.txt"))


def _parse_dynasty(names: list[str], lines: list[str]) -> Dynasty:
    rulers = tuple(_parse_ruler(line) for line in lines)
    return Dynasty(
        name=names[0],
        first=min(ruler.first for ruler in rulers),
        last=max(ruler.last for ruler in rulers),
        rulers=rulers,
        cited_as=tuple(names[1:]),
    )


def _parse_ruler(line: str) -> Ruler:
    heading, _, era_list = line.partition(":")
    names, *stated_years = heading.split(" ")
    names, _, year_one = names.partition("@")
    name, *other_names = names.replace("_", " ").split("/")
    own_eras = tuple(_parse_era(entry) for entry in era_list.split(",") if entry)
    years = [parse_year(year) for year in stated_years]
    if not years:
        for era in own_eras:
            years.extend((era.first, era.last))
    return Ruler(
        name=name,
        first=min(years),
        last=max(years),
        eras=own_eras,
        other_names=tuple(other_names),
        year_one=parse_year(year_one) if year_one else None,
    )


def _parse_era(entry: str) -> Era:
    names, first, last = entry.split()
    names, _, year_one = names.partition("@")
    name, *other_names = names.replace("*", "").replace("_", " ").split("/")
    return Era(
        name=name,
        first=parse_year(first),
        last=parse_year(last),
        year_one=parse_year(year_one or first),
        usual="*" in names,
        other_names=tuple(other_names),
    )
