"""How a union record is indexed, and how a query asks for it."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from mappings.characters import fold, tokens_as_typed, unusual_letters
from mappings.period_names import centuries, periods_named
from mappings.queries import Query, Term
from mappings.union_record import Texts
from store.index.engine import BETWEEN_VALUES, Boost, Document, Phrase, SearchRequest
from store.index.tokens import cut, prefixed
from store.union.records import HarvestedRecord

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
_PREFIXES = {name: f"{field}=" for field, names in _FIELDS.items() for name in names}
_LONGEST_FACET_VALUE = 100
_ONLY_OTHERWISE = "!"
_AS_TYPED, _IN_TITLE, _AS_TYPED_IN_TITLE, _WHOLE_VALUE = 1000.0, 100.0, 50.0, 25.0


@lru_cache(maxsize=20_000)
def facet_key(facet: str, value: str) -> str:
    return value if facet == "source" else " ".join(fold(value[:_LONGEST_FACET_VALUE]).split())


def document_of(entry: HarvestedRecord) -> Document:
    record = entry.record
    searchable = record.searchable()
    fielded = [prefixed(value, prefix) for name, prefix in _PREFIXES.items() for value in getattr(record, name)]
    facets: dict[str, Sequence[str]] = {
        "source": [entry.source.name],
        "institution": [entry.holder],
        "collection": entry.collections,
        "type": record.types,
        "creator": record.creators,
        "subject": record.subjects,
        "material": record.material_terms or record.materials,
        "place": record.places,
        "period": _periods(record.periods, record.dates[:2], record.year_from, record.year_to),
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
            "typed_characters": _spelling_of("".join(searchable)),
        },
        {name: _keyed(name, tuple(values)) for name, values in facets.items() if values},
        record.year_from,
        record.year_to,
        title_order(record.title or "\U0010ffff"),
    )


@lru_cache(maxsize=20_000)
def _periods(periods: Texts, dates: Texts, first: int | None, last: int | None) -> Texts:
    named = [name for text in periods for name in periods_named(text, first, last) or [text]]
    named += [name for text in dates for name in periods_named(text, first, last)]
    return tuple(named or centuries(first, last))


def title_order(title: str) -> int:
    """A number that sorts as the title's first seven bytes do, which for Han characters is by radical and strokes."""
    return int.from_bytes(title.lstrip("\"'“「『〈《[(（ ").casefold().encode()[:7].ljust(7, b"\0"))


@lru_cache(maxsize=20_000)
def _keyed(facet: str, values: Texts) -> Mapping[str, str]:
    return {key: each[:_LONGEST_FACET_VALUE] for each in values if (key := facet_key(facet, each))}


def _spelling_of(text: str) -> str:
    """Its unusual letters, and a mark for each usual one that it has only in another form. Most texts have few."""
    if text.isascii() or not (unusual := unusual_letters(text)):
        return ""
    return " ".join([*unusual, *{_ONLY_OTHERWISE + usual for usual in map(fold, unusual) if usual not in text}])


def _as_typed(term: Term) -> Boost:
    """For a record that has each letter of the term in the form that was typed."""
    unusual = unusual_letters(term.text)
    usual = {each for each in term.text if each.isalpha() and not each.isascii()} - unusual
    needed = [Phrase("typed_characters", (each,)) for each in sorted(unusual)]
    needed += [Phrase("text", (each,)) for each in sorted(set(term.tokens))]
    barring = [Phrase("typed_characters", (_ONLY_OTHERWISE + each,)) for each in sorted(usual)]
    return Boost(tuple(needed), _AS_TYPED, tuple(barring))


def request_for(query: Query) -> SearchRequest:
    return SearchRequest(
        tuple(tuple(map(_phrase, group)) for group in query.groups), tuple(map(_phrase, query.excluded))
    )


def _phrase(term: Term) -> Phrase:
    if term.field in _FIELDS:
        return Phrase("fielded", tuple(f"{term.field}={token}" for token in term.tokens))
    return Phrase("title" if term.field else "text", term.tokens)


def boosts_for(query: Query) -> tuple[Boost, ...]:
    """The spelling that was typed comes first; within that, a title before a note, and a whole title first of all."""
    boosts = []
    for term in (each for group in query.groups for each in group):
        boosts.append(Boost((Phrase("title", term.tokens),), _IN_TITLE))
        boosts.append(Boost((Phrase("title", ("|", *term.tokens, "|")),), _WHOLE_VALUE))
        if any(each.isalpha() and not each.isascii() for each in term.text):
            boosts.append(_as_typed(term))
            boosts.append(Boost((Phrase("typed_title", tuple(tokens_as_typed(term.text))),), _AS_TYPED_IN_TITLE))
        if any(map(str.isdigit, term.text)):
            number = ("|", *(f"identifier={token}" for token in term.tokens), "|")
            boosts.append(Boost((Phrase("fielded", number),), _AS_TYPED + _IN_TITLE + _WHOLE_VALUE))
    return tuple(boosts)
