"""What one word or phrase of a query can mean, taken whole."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from mappings.characters import fold
from mappings.dates import Years, read_years
from mappings.enrichment.enricher import Enricher
from mappings.enrichment.people import unlisted_person
from mappings.names.readings import name_readings
from mappings.names.romanisation import romanised_readings
from mappings.names.surnames import is_han
from mappings.understanding.parts import NameSound, QueryPart
from mappings.vocabulary.concepts import Concept
from mappings.vocabulary.concepts import ConceptKind as Kind
from mappings.vocabulary.label_keys import label_key

# Whether any record has the part.
IsInCatalogue = Callable[[QueryPart], bool]

# The kinds of concept that a term in each field may be. In any other field it is literal.
_KINDS_BY_FIELD: dict[str | None, Sequence[Kind]] = {
    None: tuple(Kind),
    "creator": (Kind.PERSON,),
    "subject": (Kind.SUBJECT, Kind.PERSON, Kind.PLACE, Kind.CULTURE),
    "type": (Kind.OBJECT, Kind.FORMAT, Kind.WARE),
    "material": (Kind.MATERIAL, Kind.TECHNIQUE, Kind.WARE),
    "place": (Kind.PLACE,),
}
_MAX_MEANINGS = 8
_MAX_HAN_NAME = 4
_IGNORED = (
    "a an and the of with in on from by for dynasty period reign era design pattern motif decoration decorated shaped "
    "的 之 與 及 和 紋 紋飾 紋樣 圖 圖案 形 式 代 朝 年間 時期 時代 作品"
)
_IGNORED_KEYS = {label_key(word) for word in _IGNORED.split()}
_SAYS_WHEN = re.compile(fold(r"世紀|.年|[早中晚前後初末]期|^[^\d]{1,3}[初末]$|centur|\d0s\b|^(?:early|mid|late) "))
_YEAR_OF_REIGN = re.compile(fold(r"(?:[\d元一二三四五六七八九十廿卅]+年|年間)$"))
_LATIN = re.compile("[a-z]")


class Meanings:
    def __init__(self, enricher: Enricher, is_in_catalogue: IsInCatalogue) -> None:
        self._enricher = enricher
        self._is_in_catalogue = is_in_catalogue

    def listed(self, text: str, field: str | None) -> QueryPart | None:
        """As a label in the vocabulary."""
        concepts = self._concepts(text, field)
        if not concepts:
            return None
        sounds: tuple[NameSound, ...] = ()
        for person in concepts:
            if person.kind is Kind.PERSON:
                sounds += _sounds_of_person(person, text)
        return QueryPart(text, field, concepts, tuple(dict.fromkeys(sounds)))

    def name(self, text: str, field: str | None) -> QueryPart | None:
        """Almost any two syllables may be a name, so only one that some record has is taken for it."""
        if Kind.PERSON not in _KINDS_BY_FIELD.get(field, ()):
            return None
        part = QueryPart(text, field, sounds=_sounds(text))
        if is_han(text):
            part = replace(part, concepts=(unlisted_person(text),))
        if part.sounds and self._is_in_catalogue(part):
            return part
        return None

    def date(self, text: str, field: str | None) -> QueryPart | None:
        """乾隆三十年, 18th century, or a reign that the vocabulary lacks. A bare number is no date here."""
        folded = fold(text)
        is_reign = is_han(text) and len(text) in (2, 4)
        if field or not (is_reign or _SAYS_WHEN.search(folded)) or not self._is_wholly_date(folded):
            return None
        years = read_years(text)
        if years is None:
            return None
        return QueryPart(text, years=_with_margin(years, folded))

    def ignored(self, text: str, field: str | None) -> QueryPart | None:
        if label_key(text) in _IGNORED_KEYS and field in _KINDS_BY_FIELD:
            return QueryPart(text, field, is_ignored=True)
        return None

    def _is_wholly_date(self, folded: str) -> bool:
        """The date reader passes over words that it does not know, which a query must not lose."""
        if _LATIN.search(folded):
            rest = re.sub(r"\b(?:early|mid|late|centur(?:y|ies)|bce?|ce|ad|\d+(?:st|nd|rd|th|s)?)\b|\W", "", folded)
            return not rest or any(concept.kind is Kind.PERIOD for concept in self._concepts(rest, None))
        if self._enricher.periods.is_only_a_date(folded):
            return True
        return self._enricher.periods.is_reign(_YEAR_OF_REIGN.sub("", folded))

    def _concepts(self, text: str, field: str | None) -> tuple[Concept, ...]:
        kinds = _KINDS_BY_FIELD.get(field, ())
        concepts = [concept for concept in self._enricher.vocabulary.labelled(text) if concept.kind in kinds]
        if Kind.PERSON in kinds and (" " in text or not concepts):
            concepts += self._enricher.people.named(text)
        if Kind.PERSON in kinds and not concepts:
            concepts += self._enricher.people.styled(text)
        # One whose own name it is comes before one whose 字 it is.
        key = label_key(text)
        concepts.sort(key=lambda concept: all(label_key(label.text) != key for label in concept.labels))
        return tuple(dict.fromkeys(concepts))[:_MAX_MEANINGS]


def _sounds(text: str) -> tuple[NameSound, ...]:
    """Characters are sought only among romanised names, since those that sound alike are other people."""
    if is_han(text):
        if not 2 <= len(text) <= _MAX_HAN_NAME:
            return ()
        return tuple(NameSound(reading, True) for reading in name_readings(text))
    return tuple(NameSound(reading, kind) for reading in romanised_readings(text) for kind in (False, True))


def _sounds_of_person(person: Concept, typed: str) -> tuple[NameSound, ...]:
    """For records that have the name and could not be linked: it may be shared, or oddly spelt."""
    if not is_han(typed):
        return _sounds(typed)
    usual = tuple(NameSound(reading, True) for reading in romanised_readings(person.label("en"))[:1])
    if fold(typed) == fold(person.label("zh")) or len(typed) > 2:
        return usual + _sounds(typed)
    return usual


def _with_margin(years: Years, folded: str) -> Years:
    """Museums begin a century in its year 0 or its year 1."""
    if "centur" in folded or fold("世紀") in folded:
        return Years(years.first - 1, years.last + 1)
    return years
