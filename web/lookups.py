"""The collection or record that an address names, or a 404."""

from flask import abort

from store.collections.collections import Collection, get_collection
from store.collections.records import Record, find_records_by_key
from web.context import home


def get_collection_or_404(name: str) -> Collection:
    with home().database.reading() as reading:
        return get_collection(reading, name)


def get_record_or_404(name: str, key: str) -> tuple[Collection, Record]:
    with home().database.reading() as reading:
        collection = get_collection(reading, name)
        records = find_records_by_key(reading, collection, [key])
    if key not in records:
        abort(404)
    return collection, records[key]
