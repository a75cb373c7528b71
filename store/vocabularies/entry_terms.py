"""An entry as a term of the vocabulary. Its note, links and coordinates stay behind."""

from mappings.vocabulary.concepts import ConceptKind
from mappings.vocabulary.terms import Term, TermLabel, language_by_script
from store.authorities.models import CONCEPT_KINDS, Authority

# The name of the staff's entries as a vocabulary. No loaded one can have it, as it has a space.
AUTHORITY_FILES = "authority files"


def staff_concept_id(entry_id: int) -> str:
    return f"authority/{entry_id}"


def loaded_concept_id(vocabulary: str, key: str) -> str:
    return f"loaded/{vocabulary}/{key}"


def term_of(entry: Authority, vocabulary: str) -> Term:
    if vocabulary == AUTHORITY_FILES:
        id = staff_concept_id(entry.id)
    else:
        id = loaded_concept_id(vocabulary, entry.key)
    return Term(
        id=id,
        vocabulary=vocabulary,
        labels=entry.labels or _labels_by_script(entry),
        kinds=_possible_kinds(entry, vocabulary),
        broader=entry.broader,
        years=entry.years,
        courtesy_names=entry.courtesy_names,
        art_names=entry.art_names,
        is_sitter=entry.is_sitter,
    )


def _labels_by_script(entry: Authority) -> tuple[TermLabel, ...]:
    return tuple(TermLabel(name, language_by_script(name), is_preferred=name == entry.name) for name in entry.names)


def _possible_kinds(entry: Authority, vocabulary: str) -> tuple[ConceptKind, ...]:
    if entry.concept_kind and not entry.is_sitter:
        return (entry.concept_kind,)
    if vocabulary == AUTHORITY_FILES:
        return CONCEPT_KINDS[entry.kind]
    return (entry.concept_kind or ConceptKind.SUBJECT, *ConceptKind)
