"""Published records, for the collections' own pages."""

import json

from sqlalchemy import select

from mappings.records.view import PublicView, public_view
from store.collections.collections import Collection
from store.database import Reading
from store.tables import publications


def published_view(reading: Reading, collection: Collection, key: str) -> tuple[PublicView, str] | None:
    """The record as the public has it, and its OAI identifier."""
    row = reading.execute(select(publications).filter_by(key=key, collection_id=collection.id)).first()
    if row is None or row.fields is None:
        return None
    return public_view(collection.name, key, json.loads(row.fields), collection.profile), row.oai_identifier
