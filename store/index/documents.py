"""How a union record is indexed, and how a query asks for it."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from mappings.characters import fold, tokens, tokens_as_typed
from mappings.period_names import centuries, periods_named
from mappings.queries import Query, Term
from mappings.union_record import UnionRecord
from store.index.engine import BETWEEN_VALUES, Bonus, Document, Phrase, Request
from store.union.entries import Entry

# What a record should have, and the attribute that has it.
ESSENTIALS = {
    "title": "titles",
    "creator": "creators",
    "date": "year_from",
    "type": "types",
    "rights": "rights",
    "link": "url",
    "image": "thumbnail",
}

_FIELDS = {
    "creator": ("creators", "contributors"),
    "subject": ("subjects",),
    "type": ("types",),
    "material": ("materials", "material_terms"),
    "place": ("places",),
    "identifier": ("identifiers",),
    "relation": ("relations",),
}
_LONGEST_FACET_VALUE = 100
_SHORT = 60
_AS_TYPED, _IN_TITLE, _AS_TYPED_IN_TITLE, _WHOLE_VALUE = 1000.0, 100.0, 50.0, 25.0


@lru_cache(maxsize=20_000)
def _cut_short(text: str, prefix: str) -> str:
    return " ".join(prefix + token for token in tokens(text))


def cut(values: Iterable[str], prefix: str = "") -> str:
    """Short values, such as names and categories, come again and again, so their tokens are remembered."""
    return BETWEEN_VALUES.join(
        [_cut_short(each, prefix) if prefix or len(each) <= _SHORT else " ".join(tokens(each)) for each in values]
    )


@lru_cache(maxsize=20_000)
def facet_key(facet: str, value: str) -> str:
    return value if facet == "source" else " ".join(fold(value[:_LONGEST_FACET_VALUE]).split())


def document_of(entry: Entry) -> Document:
    record = entry.record
    searchable = list(record.searchable())
    fielded = [
        cut(found, f"{field}=") for field, names in _FIELDS.items() for n in names if (found := getattr(record, n))
    ]
    facets: dict[str, Sequence[str]] = {
        "source": [entry.source.name],
        "institution": [entry.holder],
        "collection": entry.collections,
        "type": record.types,
        "creator": record.creators,
        "subject": record.subjects,
        "material": record.material_terms or record.materials,
        "place": record.places,
        "period": _periods(record),
        "image": ["yes" if record.thumbnail else "no"],
        "lacks": [name for name, attribute in ESSENTIALS.items() if not getattr(record, attribute)],
    }
    return Document(
        entry.number,
        {
            # Two have a mark at each end as well, so that a query can ask for a whole value.
            "title": f"| {cut(record.titles)} |",
            "text": cut(searchable),
            "fielded": f"| {BETWEEN_VALUES.join(fielded)} |",
            "typed_title": BETWEEN_VALUES.join([" ".join(tokens_as_typed(each)) for each in record.titles]),
            "typed_characters": " ".join(_spelt_with("".join(searchable))),
        },
        {name: _keyed(name, values) for name, values in facets.items() if values},
        record.year_from,
        record.year_to,
        title_order(record.title or "\U0010ffff"),
    )


def _periods(record: UnionRecord) -> list[str]:
    years = record.year_from, record.year_to
    named = [name for text in record.periods for name in periods_named(text, *years) or [text]]
    named += [name for text in record.dates[:2] for name in periods_named(text, *years)]
    return named or centuries(*years)


def title_order(title: str) -> int:
    """A number that sorts as the title's first seven bytes do, which for Han characters is by radical and strokes."""
    return int.from_bytes(title.lstrip("\"'“「『〈《[(（ ").casefold().encode()[:7].ljust(7, b"\0"))


def _keyed(facet: str, values: Sequence[str]) -> dict[str, str]:
    return {key: each[:_LONGEST_FACET_VALUE] for each in values if (key := facet_key(facet, each))}


_ASCII = frozenset(map(chr, range(128)))


def _spelt_with(text: str) -> set[str]:
    return set() if text.isascii() else set(text) - _ASCII


def request_for(query: Query) -> Request:
    return Request(tuple(tuple(map(_phrase, group)) for group in query.groups), tuple(map(_phrase, query.excluded)))


def _phrase(term: Term) -> Phrase:
    if term.field in _FIELDS:
        return Phrase("fielded", tuple(f"{term.field}={token}" for token in term.tokens))
    return Phrase("title" if term.field else "text", term.tokens)


def bonuses_for(query: Query) -> tuple[Bonus, ...]:
    """The spelling that was typed comes first; within that, a title before a note, and a whole title first of all."""
    bonuses = []
    for term in (each for group in query.groups for each in group):
        bonuses.append(Bonus((Phrase("title", term.tokens),), _IN_TITLE))
        bonuses.append(Bonus((Phrase("title", ("|", *term.tokens, "|")),), _WHOLE_VALUE))
        if characters := sorted(filter(str.isalpha, _spelt_with(term.text))):
            bonuses.append(Bonus(tuple(Phrase("typed_characters", (each,)) for each in characters), _AS_TYPED))
            bonuses.append(Bonus((Phrase("typed_title", tuple(tokens_as_typed(term.text))),), _AS_TYPED_IN_TITLE))
        if any(map(str.isdigit, term.text)):
            number = ("|", *(f"identifier={token}" for token in term.tokens), "|")
            bonuses.append(Bonus((Phrase("fielded", number),), _AS_TYPED + _IN_TITLE + _WHOLE_VALUE))
    return tuple(bonuses)
