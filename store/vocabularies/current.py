"""The enricher that an installation's vocabulary and corrections make."""

from collections.abc import Callable
from threading import Lock
from typing import Generic, TypeVar

from mappings.enrichment.corrections import Corrections
from mappings.enrichment.enricher import Enricher
from mappings.enrichment.extended_enricher import ExtendedEnricher
from mappings.vocabulary.merging import extend
from mappings.vocabulary.vocabulary import Vocabulary, builtin_vocabulary
from store.authorities.entries import STAFF, all_entries
from store.database import ReadTransaction
from store.vocabularies.corrections import list_corrections
from store.vocabularies.entry_terms import AUTHORITY_FILES, term_of
from store.vocabularies.loaded import list_vocabularies
from store.vocabularies.revision import NEVER_CHANGED, Part, Revision, read_revision

# A reader that began before a change needs the revision before it.
_REVISIONS_KEPT = 2

T = TypeVar("T")


class _ByRevision(Generic[T]):
    """Makes a value once for a revision, however many threads ask for it."""

    def __init__(self, make: Callable[[ReadTransaction, Revision], T]) -> None:
        self._make = make
        self._values: dict[Revision, T] = {}
        self._making = Lock()

    def get(self, reading: ReadTransaction, revision: Revision) -> T:
        value = self._values.get(revision)
        if value is not None:
            return value
        with self._making:
            if revision not in self._values:
                self._values[revision] = self._make(reading, revision)
                for oldest in list(self._values)[:-_REVISIONS_KEPT]:
                    del self._values[oldest]
            return self._values[revision]


def current_enricher(reading: ReadTransaction) -> Enricher:
    """One look-up of a fact, where nothing has changed."""
    return _enrichers.get(reading, read_revision(reading))


def _make_enricher(reading: ReadTransaction, revision: Revision) -> Enricher:
    vocabulary = _with_staff_entries.get(reading, revision[: Part.CORRECTIONS])
    corrections = Corrections()
    if revision[Part.CORRECTIONS] != NEVER_CHANGED:
        corrections = Corrections(stored.with_current_id(vocabulary) for stored in list_corrections(reading))
    if vocabulary is builtin_vocabulary():
        return Enricher(vocabulary, corrections)
    return ExtendedEnricher(vocabulary, corrections)


def _add_staff_entries(reading: ReadTransaction, revision: Revision) -> Vocabulary:
    vocabulary = _with_loaded.get(reading, revision[: Part.STAFF_ENTRIES])
    if revision[Part.STAFF_ENTRIES] == NEVER_CHANGED:
        return vocabulary
    return extend(vocabulary, [term_of(entry, AUTHORITY_FILES) for entry in all_entries(reading, STAFF)])


def _add_loaded(reading: ReadTransaction, revision: Revision) -> Vocabulary:
    vocabulary = builtin_vocabulary()
    if revision[Part.LOADED] == NEVER_CHANGED:
        return vocabulary
    for loaded in list_vocabularies(reading):
        vocabulary = extend(vocabulary, [term_of(entry, loaded.name) for entry in all_entries(reading, loaded.id)])
    return vocabulary


_with_loaded = _ByRevision(_add_loaded)
_with_staff_entries = _ByRevision(_add_staff_entries)
_enrichers = _ByRevision(_make_enricher)
