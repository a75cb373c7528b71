"""How a union record is indexed."""

from collections.abc import Mapping
from functools import lru_cache

from sqlalchemy import ColumnElement

from mappings.characters import fold, spaced_tokens, tokens_as_typed, unusual_letters
from mappings.union_record import Texts, UnionRecord
from store.database import ReadTransaction
from store.database.tables import union_records
from store.index.engine import BETWEEN_VALUES, Changes, Document
from store.index.feed import Feed
from store.index.tokens import VALUE_EDGE, field_tokens
from store.search.facets import FACETS, FACETS_BY_NAME, MAX_VALUE_LENGTH, facet_key
from store.search.link_tokens import link_tokens
from store.union.records import HarvestedRecord, records_where

# The fields that a query can name, each with the attributes of `UnionRecord` that it covers.
QUERY_FIELDS = {
    "creator": ("creators", "contributors"),
    "subject": ("subjects",),
    "type": ("types",),
    "material": ("materials", "material_terms"),
    "place": ("places",),
    "identifier": ("identifiers",),
    "relation": ("relations",),
}
# In `typed_characters`, it marks a usual letter that a record has only in another form.
ONLY_IN_ANOTHER_FORM = "!"

_AFTER_EVERY_TITLE = "\U0010ffff"
_OPENING_PUNCTUATION = "\"'“「『〈《[(（ "


def build_document(harvested: HarvestedRecord) -> Document:
    record = harvested.record
    searchable = record.searchable()
    typed_titles = [" ".join(tokens_as_typed(title)) for title in record.titles]
    links = link_tokens(harvested.enrichment, harvested.enricher.vocabulary)
    years = harvested.years
    return Document(
        number=harvested.number,
        texts={
            "title": _with_edges(spaced_tokens(record.titles)),
            "text": spaced_tokens(searchable),
            "fielded": " ".join([_with_edges(_fielded_tokens(record)), *links]),
            "typed_title": BETWEEN_VALUES.join(typed_titles),
            "typed_characters": _typed_characters("".join(searchable)),
        },
        facets=_facet_values(harvested),
        year_from=years.first if years else None,
        year_to=years.last if years else None,
        title_order=title_order(record.title or _AFTER_EVERY_TITLE),
    )


def title_order(title: str) -> int:
    """A number that sorts as the title's first seven bytes do, which for Han characters is by radical and strokes."""
    opening = title.lstrip(_OPENING_PUNCTUATION).casefold().encode()[:7]
    return int.from_bytes(opening.ljust(7, b"\0"))


def _with_edges(tokens: str) -> str:
    return f"{VALUE_EDGE} {tokens} {VALUE_EDGE}"


def _fielded_tokens(record: UnionRecord) -> str:
    values = []
    for field, attributes in QUERY_FIELDS.items():
        for attribute in attributes:
            for value in getattr(record, attribute):
                values.append(field_tokens(field, value))
    return BETWEEN_VALUES.join(values)


def _typed_characters(text: str) -> str:
    """Its unusual letters, and a mark for each usual one that it has only in another form. Most texts have few."""
    if text.isascii():
        return ""
    unusual = unusual_letters(text)
    usual = {fold(letter) for letter in unusual}
    absent = [ONLY_IN_ANOTHER_FORM + letter for letter in usual if letter not in text]
    return " ".join([*unusual, *absent])


def _facet_values(harvested: HarvestedRecord) -> dict[str, Mapping[str, str]]:
    facets = {}
    for facet in FACETS:
        values = facet.values(harvested)
        if values:
            facets[facet.name] = _spellings_by_key(facet.name, tuple(values))
    return facets


@lru_cache(maxsize=20_000)
def _spellings_by_key(facet: str, values: Texts) -> Mapping[str, str]:
    spellings = {}
    for value in values:
        key = facet_key(facet, value)
        if key:
            spellings[key] = value[:MAX_VALUE_LENGTH]
    return spellings


def _documents(reading: ReadTransaction, condition: ColumnElement[bool]) -> Changes:
    for number, harvested in records_where(reading, condition):
        if harvested is None:
            yield number, None
        else:
            yield number, build_document(harvested)


UNION_FEED = Feed(
    name="union",
    table=union_records,
    facets=tuple(FACETS_BY_NAME),
    documents=_documents,
    modules=(
        __name__,
        "store.search.facets",
        "store.search.link_tokens",
        "store.union.records",
        "store.vocabularies.current",
    ),
)
