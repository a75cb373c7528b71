"""What an operator or the staff say of a concept, before it has found its place in the vocabulary."""

import re
from dataclasses import dataclass
from typing import NamedTuple
from unicodedata import normalize

from mappings.dates import Years, read_years
from mappings.languages import language_of
from mappings.vocabulary.concepts import ConceptKind

_RANGE = re.compile(r"(-?\d{1,6})\s*\.\.\s*(-?\d{1,6})")


class TermLabel(NamedTuple):
    text: str
    language: str
    is_preferred: bool = False
    # It is searched for and never shown.
    is_hidden: bool = False


@dataclass(frozen=True)
class Term:
    # The id of its concept, unless it proves to be one that the vocabulary has.
    id: str
    vocabulary: str
    # The first is its name.
    labels: tuple[TermLabel, ...]
    # All that it may be. The first is taken where nothing else tells.
    kinds: tuple[ConceptKind, ...]
    # The ids of other terms or of concepts, or the labels of concepts.
    broader: tuple[str, ...] = ()
    years: Years | None = None
    courtesy_names: tuple[str, ...] = ()
    art_names: tuple[str, ...] = ()
    is_sitter: bool = False


def language_by_script(text: str) -> str:
    return language_of(text)[:2]


def read_term_years(text: str) -> Years | None:
    """A written date, or a range as the built-in vocabulary has it: -221..-206."""
    numbers = _RANGE.fullmatch(normalize("NFKC", text).strip())
    if numbers is None:
        return read_years(text)
    first, last = map(int, numbers.groups())
    if first > last:
        return None
    return Years(first, last)
