"""A collection's records as rows that import again unchanged."""

import json
from collections.abc import Iterable
from typing import TextIO

from mappings.records.columns import KEY_COLUMN
from mappings.records.flattening import cells_of
from store.collections.collections import Collection
from store.collections.records import Record


def write_json_lines(file: TextIO, collection: Collection, records: Iterable[Record]) -> None:
    profile = collection.profile
    for record in records:
        named = {KEY_COLUMN: record.key} if profile.spec.inferred else {}
        file.write(json.dumps(named | cells_of(record.tree, profile), ensure_ascii=False) + "\n")
