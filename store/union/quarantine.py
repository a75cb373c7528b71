"""The records of a source that could not be read."""

from sqlalchemy import func, select

from store.database import ReadTransaction
from store.database.tables import quarantine
from store.union.public_ids import public_id
from store.union.sources import Source

_MAX_KEY_CHARACTERS = 600


def quarantine_key(identifier: str) -> str:
    """PostgreSQL cannot index more than some 2,600 bytes, and one such record must not stop its page."""
    if len(identifier) <= _MAX_KEY_CHARACTERS:
        return identifier
    digest = public_id("", identifier)
    return f"{identifier[:_MAX_KEY_CHARACTERS]}… {digest}"


def count_quarantined(reading: ReadTransaction, source: Source) -> int:
    return reading.number(select(func.count()).where(quarantine.c.source_id == source.id))


def has_quarantine(reading: ReadTransaction, source: Source) -> bool:
    return reading.scalar(select(quarantine.c.walk).where(quarantine.c.source_id == source.id).limit(1)) is not None
