"""The facets of the union catalogue.

An entry in FACETS is all that one needs. It is indexed, counted in the API's answers, offered on the results page and
taken as a filter under its name; and the index builds itself again.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from mappings.characters import fold
from mappings.messages import Message
from mappings.period_names import century_labels, find_period_labels
from mappings.union_record import Texts
from store.union.records import HarvestedRecord

MAX_VALUE_LENGTH = 100


@dataclass(frozen=True)
class Facet:
    # Its argument in an address and its key in JSON: lower-case letters and underscores.
    name: str
    label: Message
    values: Callable[[HarvestedRecord], Sequence[str]]
    # What a page shows for values that are codes of ours, rather than the records' own words.
    value_labels: Mapping[str, Message] = field(default_factory=dict)
    # Whether every search counts it. One that is not counted is still a filter.
    is_counted: bool = True
    # Whether the results page lists its values.
    is_listed: bool = True
    # Whether variant spellings of a value count as one.
    is_folded: bool = True


@dataclass(frozen=True)
class Essential:
    """Something that every record should have, and the attribute of `UnionRecord` that has it."""

    attribute: str
    label: Message


ESSENTIALS = {
    "title": Essential("titles", Message("essential.title", "Title")),
    "creator": Essential("creators", Message("essential.creator", "Creator")),
    "date": Essential("year_from", Message("essential.date", "Readable date")),
    "type": Essential("types", Message("essential.type", "Type")),
    "rights": Essential("rights", Message("essential.rights", "Rights")),
    "link": Essential("url", Message("essential.link", "Link")),
    "image": Essential("thumbnail", Message("essential.image", "Image")),
}


def _periods(harvested: HarvestedRecord) -> Texts:
    record = harvested.record
    return _period_names(record.periods, record.dates[:2], record.year_from, record.year_to)


@lru_cache(maxsize=20_000)
def _period_names(periods: Texts, dates: Texts, first_year: int | None, last_year: int | None) -> Texts:
    names: list[str] = []
    for text in periods:
        names += find_period_labels(text, first_year, last_year) or [text]
    for text in dates:
        names += find_period_labels(text, first_year, last_year)
    return tuple(names or century_labels(first_year, last_year))


def _materials(harvested: HarvestedRecord) -> Texts:
    return harvested.record.material_terms or harvested.record.materials


def _has_image(harvested: HarvestedRecord) -> list[str]:
    return ["yes" if harvested.record.thumbnail else "no"]


def _lacking_essentials(harvested: HarvestedRecord) -> list[str]:
    return [name for name, essential in ESSENTIALS.items() if not getattr(harvested.record, essential.attribute)]


# In the order of the results page.
FACETS = (
    Facet("institution", Message("facet.institution", "Institution"), lambda harvested: [harvested.holder]),
    Facet("collection", Message("facet.collection", "Collection"), lambda harvested: harvested.collections),
    Facet("type", Message("facet.type", "Type"), lambda harvested: harvested.record.types),
    Facet("period", Message("facet.period", "Period"), _periods),
    Facet("creator", Message("facet.creator", "Creator"), lambda harvested: harvested.record.creators),
    Facet("subject", Message("facet.subject", "Subject"), lambda harvested: harvested.record.subjects),
    Facet("material", Message("facet.material", "Material"), _materials),
    Facet("place", Message("facet.place", "Place"), lambda harvested: harvested.record.places),
    Facet(
        "image",
        Message("facet.image", "Image"),
        _has_image,
        value_labels={
            "yes": Message("facet.image.yes", "With an image"),
            "no": Message("facet.image.no", "Without an image"),
        },
    ),
    # A source is the operator's name for what readers know as an institution or a collection.
    Facet(
        "source",
        Message("facet.source", "Source"),
        lambda harvested: [harvested.source.name],
        is_listed=False,
        is_folded=False,
    ),
    # For the report on a source's quality.
    Facet(
        "lacks",
        Message("facet.lacks", "Lacking"),
        _lacking_essentials,
        value_labels={name: essential.label for name, essential in ESSENTIALS.items()},
        is_counted=False,
        is_listed=False,
    ),
)

FACETS_BY_NAME = {facet.name: facet for facet in FACETS}
COUNTED_FACETS = tuple(facet.name for facet in FACETS if facet.is_counted)


@lru_cache(maxsize=20_000)
def facet_key(name: str, value: str) -> str:
    """What the spellings of one value share."""
    if not FACETS_BY_NAME[name].is_folded:
        return value
    return " ".join(fold(value[:MAX_VALUE_LENGTH]).split())
