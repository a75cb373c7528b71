"""The collection or record that an address names, or a 404."""

from flask import abort

from store.collections.collections import Collection, get_collection
from store.collections.records import Record, with_keys
from web.context import home


def collection_named(name: str) -> Collection:
    with home().database.reading() as reading:
        return get_collection(reading, name)


def record_named(name: str, key: str) -> tuple[Collection, Record]:
    with home().database.reading() as reading:
        collection = get_collection(reading, name)
        records = with_keys(reading, collection, [key])
    if key not in records:
        abort(404)
    return collection, records[key]
