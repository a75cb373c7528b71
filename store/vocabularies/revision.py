"""The one fact that tells whether anything that an enricher is made of has changed."""

import secrets
from enum import IntEnum

from store.database import ReadTransaction, WriteTransaction

_FACT = "vocabulary_revision"
NEVER_CHANGED = "-"

Revision = tuple[str, ...]


class Part(IntEnum):
    """Each is laid over those before it."""

    LOADED = 0
    STAFF_ENTRIES = 1
    CORRECTIONS = 2


def read_revision(reading: ReadTransaction) -> Revision:
    """A word for each part."""
    stored = reading.fact(_FACT)
    if stored is None:
        return (NEVER_CHANGED,) * len(Part)
    return tuple(stored.split())


def note_revision(writing: WriteTransaction, part: Part) -> None:
    """The word is random, since a count would come again after a restore, or a transaction that was undone."""
    words = list(read_revision(writing))
    words[part] = secrets.token_hex(8)
    writing.set_fact(_FACT, " ".join(words))


def next_serial(writing: WriteTransaction, name: str) -> int:
    """A number that is never given again, though the row that had it is gone."""
    fact = f"{name}_serial"
    number = int(writing.fact(fact) or 0) + 1
    writing.set_fact(fact, str(number))
    return number
