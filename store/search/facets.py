"""The facets of the union catalogue.

An entry in FACETS is all that one needs. It is indexed, counted in the API's answers, offered on the results page and
taken as a filter under its name; and the index builds itself again.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from operator import attrgetter

from mappings.characters import fold
from mappings.language_codes import language_codes
from mappings.messages import Message
from mappings.period_names import century_labels, find_period_labels
from mappings.rights.reader import rights_uris
from mappings.union_record import Texts
from mappings.vocabulary.concepts import Concept, ConceptKind
from store.union.records import HarvestedRecord

MAX_VALUE_LENGTH = 100
CONCEPT_FACET = "concept"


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
    # For a merged facet, whose values are the ids of concepts: their kinds.
    concept_kinds: tuple[ConceptKind, ...] = ()
    # Whether the API gives a label beside each value.
    has_codes: bool = False


@dataclass(frozen=True)
class Essential:
    """Something that every record should have."""

    find: Callable[[HarvestedRecord], object]
    label: Message


_OBJECT_KINDS = (ConceptKind.OBJECT, ConceptKind.FORMAT)
_MEDIUM_KINDS = (ConceptKind.MATERIAL, ConceptKind.TECHNIQUE, ConceptKind.WARE, ConceptKind.SCRIPT)


def _concept_ids(kinds: tuple[ConceptKind, ...], harvested: HarvestedRecord) -> Texts:
    return _ids_of_kinds(kinds, harvested.concepts)


@lru_cache(maxsize=20_000)
def _ids_of_kinds(kinds: tuple[ConceptKind, ...], concepts: tuple[Concept, ...]) -> Texts:
    return tuple([concept.id for concept in concepts if concept.kind in kinds])


def _merged_facet(name: str, label: Message, kinds: tuple[ConceptKind, ...], *, is_shown: bool = True) -> Facet:
    values = partial(_concept_ids, kinds)
    return Facet(name, label, values, is_counted=is_shown, is_listed=is_shown, concept_kinds=kinds, has_codes=True)


ESSENTIALS = {
    "title": Essential(attrgetter("record.titles"), Message("essential.title", "Title")),
    "creator": Essential(attrgetter("record.creators"), Message("essential.creator", "Creator")),
    "date": Essential(attrgetter("years"), Message("essential.date", "Years, given or inferred")),
    "given_date": Essential(attrgetter("record.year_from"), Message("essential.given_date", "Readable date")),
    "object": Essential(partial(_concept_ids, _OBJECT_KINDS), Message("essential.object", "Kind of object")),
    "type": Essential(attrgetter("record.types"), Message("essential.type", "Type")),
    "rights": Essential(attrgetter("record.rights"), Message("essential.rights", "Rights")),
    "link": Essential(attrgetter("record.url"), Message("essential.link", "Link")),
    "image": Essential(attrgetter("record.thumbnail"), Message("essential.image", "Image")),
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
    return [name for name, essential in ESSENTIALS.items() if not essential.find(harvested)]


# In the order of the results page.
FACETS = (
    Facet("institution", Message("facet.institution", "Institution"), lambda harvested: [harvested.holder]),
    _merged_facet("object", Message("facet.object", "Object"), _OBJECT_KINDS),
    _merged_facet("medium", Message("facet.medium", "Medium"), _MEDIUM_KINDS),
    _merged_facet("person", Message("facet.person", "Person"), (ConceptKind.PERSON,)),
    Facet("collection", Message("facet.collection", "Collection"), lambda harvested: harvested.collections),
    Facet("type", Message("facet.type", "Type"), lambda harvested: harvested.record.types),
    Facet("period", Message("facet.period", "Period"), _periods),
    Facet("creator", Message("facet.creator", "Creator"), lambda harvested: harvested.record.creators),
    Facet("subject", Message("facet.subject", "Subject"), lambda harvested: harvested.record.subjects),
    Facet("material", Message("facet.material", "Material"), _materials),
    Facet("place", Message("facet.place", "Place"), lambda harvested: harvested.record.places),
    Facet(
        "language",
        Message("facet.language", "Language"),
        lambda harvested: language_codes(harvested.record.languages),
        is_folded=False,
        has_codes=True,
    ),
    Facet(
        "rights",
        Message("facet.rights", "Rights"),
        lambda harvested: rights_uris(harvested.record.rights),
        is_folded=False,
        has_codes=True,
    ),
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
    # For the pages of concepts, and for a query that names one.
    _merged_facet(CONCEPT_FACET, Message("facet.concept", "Concept"), tuple(ConceptKind), is_shown=False),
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
