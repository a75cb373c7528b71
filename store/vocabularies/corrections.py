"""The corrections that operators have made. They name a record by its public id, which no harvest changes."""

import time
from dataclasses import dataclass, replace

from sqlalchemy import select

from mappings.enrichment.corrections import Correction
from mappings.names.attributions import Qualifier
from mappings.vocabulary.vocabulary import Vocabulary
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import corrections
from store.vocabularies.relinkings import Scope, queue_relinking
from store.vocabularies.revision import Part, next_serial, note_revision


@dataclass(frozen=True)
class StoredCorrection:
    id: int
    correction: Correction
    made_by: str
    made_at: int

    def with_current_id(self, vocabulary: Vocabulary) -> Correction:
        """Its concept may have joined another since."""
        concept = vocabulary.get(self.correction.concept_id)
        if concept is None:
            return self.correction
        return replace(self.correction, concept_id=concept.id)


def list_corrections(reading: ReadTransaction) -> list[StoredCorrection]:
    """The oldest first."""
    found = []
    for row in reading.execute(select(corrections).order_by("id")):
        qualifier = Qualifier(row.qualifier) if row.qualifier else None
        correction = Correction(row.concept_id, row.is_linked, row.record_id, row.value, qualifier)
        found.append(StoredCorrection(row.id, correction, row.made_by, row.made_at))
    return found


def store_correction(writing: WriteTransaction, correction: Correction, made_by: str) -> StoredCorrection:
    stored = StoredCorrection(next_serial(writing, "correction"), correction, made_by, int(time.time()))
    row = {
        "id": stored.id,
        "record_id": correction.record_id,
        "value": correction.value,
        "concept_id": correction.concept_id,
        "is_linked": correction.is_linked,
        "qualifier": correction.qualifier.value if correction.qualifier else None,
        "made_by": made_by,
        "made_at": stored.made_at,
    }
    writing.insert(corrections, [row])
    _note_change(writing, correction)
    return stored


def erase_correction(writing: WriteTransaction, stored: StoredCorrection) -> None:
    writing.execute(corrections.delete().filter_by(id=stored.id))
    _note_change(writing, stored.correction)


def _note_change(writing: WriteTransaction, correction: Correction) -> None:
    note_revision(writing, Part.CORRECTIONS)
    if correction.record_id:
        queue_relinking(writing, Scope(record_ids=(correction.record_id,)))
    else:
        queue_relinking(writing, Scope(values=(correction.value,)))
