"""What a search engine must do. Text reaches it already folded and cut, so that every engine gives the same hits."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, Protocol

from mappings.refusal import Refusal

# Each holds tokens with spaces between. In `fielded` a token carries the name of its field, as in creator=溥.
TextField = Literal["title", "text", "fielded", "typed_title", "typed_characters"]
TEXT_FIELDS: tuple[TextField, ...] = ("title", "text", "fielded", "typed_title", "typed_characters")

MAX_YEARS = 10_000
# Every index has this facet.
SOURCE_FACET = "source"

# Stands between two values, so that no phrase spans them. No token is ever this.
BETWEEN_VALUES = " | "


class SearchUnavailable(Refusal):
    pass


class Outage(SearchUnavailable):
    """The engine is away or too busy. Nobody need mend anything: the index catches up when it is back."""


class FilterUnavailable(SearchUnavailable):
    """The index is older than a facet. Other searches work."""


class Order(StrEnum):
    RELEVANCE = "relevance"
    OLDEST = "oldest"
    NEWEST = "newest"
    TITLE = "title"
    ADDED = "added"


@dataclass(slots=True)
class Document:
    number: int
    texts: Mapping[TextField, str]
    # For each facet, the key that variant spellings share, with the spelling of this record.
    facets: Mapping[str, Mapping[str, str]]
    year_from: int | None = None
    year_to: int | None = None
    title_order: int = 0


@dataclass(frozen=True)
class Phrase:
    field: TextField
    tokens: tuple[str, ...]
    # The last token may be only the start of one.
    is_unfinished: bool = False


@dataclass(frozen=True)
class FacetKey:
    facet: str
    key: str


@dataclass(frozen=True)
class YearSpan:
    """All of a document's years lie within it."""

    first: int
    last: int


@dataclass(frozen=True)
class AllOf:
    groups: "tuple[AnyOf, ...]"


# A phrase is scored by its words, and each of the others adds 1.
Condition = Phrase | FacetKey | YearSpan | AllOf
AnyOf = tuple[Condition, ...]


@dataclass(frozen=True)
class Boost:
    """Added to the score of a match that also meets all of these conditions, and has no phrase that bars it."""

    conditions: tuple[Condition, ...]
    score: float
    barred_by: tuple[Phrase, ...] = ()


@dataclass(frozen=True)
class Hidden:
    """Documents that neither match nor count."""

    numbers: tuple[int, ...] = ()
    # Keys of the facet `source`.
    sources: tuple[str, ...] = ()


@dataclass(frozen=True)
class SearchRequest:
    """A document matches by one condition of each group, no excluded phrase, and one key of each filtered facet."""

    groups: tuple[AnyOf, ...] = ()
    excluded: tuple[Phrase, ...] = ()
    filters: Mapping[str, Sequence[str]] = field(default_factory=dict)
    from_year: int | None = None
    to_year: int | None = None
    boosts: tuple[Boost, ...] = ()
    order: Order = Order.RELEVANCE
    offset: int = 0
    limit: int = 20
    facets: tuple[str, ...] = ()
    facet_size: int = 10
    with_years: bool = False
    hidden: Hidden = Hidden()


@dataclass(frozen=True)
class Bucket:
    key: str
    label: str
    count: int

    def summary(self) -> dict[str, str | int]:
        return {"value": self.label, "count": self.count}


@dataclass(frozen=True)
class SearchResponse:
    total: int = 0
    numbers: Sequence[int] = ()
    facets: Mapping[str, Sequence[Bucket]] = field(default_factory=dict)
    # How many matches have each first year, and each last year.
    first_years: Mapping[int, int] = field(default_factory=dict)
    last_years: Mapping[int, int] = field(default_factory=dict)
    # Whether records that changed lately were passed over.
    is_partial: bool = False


@dataclass(frozen=True)
class Position:
    """How far an index has followed the database, and by which code and for which database it was built."""

    version: str
    change: int


@dataclass(frozen=True)
class Replacement:
    """A new index that is being built beside the current one.

    It has every document up to the number `filled_through`, each as it was at `position` or later.
    """

    position: Position
    filled_through: int = 0


# A document's number, with the document, or None where it is gone.
Changes = Iterable[tuple[int, Document | None]]


class Engine(Protocol):
    """Callers see to it that the current index has one writer at a time, and its replacement too."""

    def position(self) -> Position | None:
        """None where there is no index that can be asked."""

    def has_facets(self, names: Iterable[str]) -> bool:
        """An index that an earlier version built lacks the facets that were added since."""

    def update(self, changes: Changes, position: Position) -> None:
        """Apply the changes, then record the position. Applying them twice does no harm."""

    def search(self, request: SearchRequest) -> SearchResponse: ...

    def verify(self) -> None:
        """Look for damage. A damaged index is set aside, so that it has no position and is built again."""

    def is_damaged(self) -> bool:
        """Whether there was an index, which cannot be used and has not been replaced yet."""

    def replacement(self) -> Replacement | None:
        """How far an unfinished replacement has got."""

    def begin_replacement(self, replacement: Replacement) -> None:
        """Make an empty index beside the current one, in place of any that is unfinished."""

    def update_replacement(self, changes: Changes, replacement: Replacement) -> None:
        """Apply the changes, then record how far it has got."""

    def adopt_replacement(self) -> None:
        """Make it the current index, and remove the old one."""
