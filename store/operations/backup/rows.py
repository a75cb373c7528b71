"""Tables as JSON Lines, the same from any database. They are reflected, since a backup may be of an older schema."""

import json
from base64 import b64decode, b64encode
from collections.abc import Iterator
from typing import IO

from sqlalchemy import LargeBinary, MetaData, Table, select

from store.database import ReadTransaction, WriteTransaction, batched
from store.settings import MEGABYTE

_PART_BYTES = 4 * MEGABYTE
_ROWS_AT_A_TIME = 100
_encode = json.JSONEncoder(
    ensure_ascii=False, separators=(",", ":"), default=lambda raw: b64encode(raw).decode()
).encode


def tables_in(reading: ReadTransaction) -> dict[str, Table]:
    """Each table comes after those that it refers to."""
    found = MetaData()
    found.reflect(reading.connection)
    return {table.name: table for table in found.sorted_tables if table.name != "alembic_version"}


def parts_of(reading: ReadTransaction, table: Table) -> Iterator[tuple[bytes, int]]:
    """Each part, with its number of rows. Its first line names the columns."""
    heading = f"{_encode([str(column.name) for column in table.columns])}\n".encode()
    query = select(table).order_by(*table.primary_key).execution_options(yield_per=_ROWS_AT_A_TIME)
    part, count = bytearray(heading), 0
    for row in reading.execute(query):
        part += f"{_encode(tuple(row))}\n".encode()
        count += 1
        if len(part) >= _PART_BYTES:
            yield bytes(part), count
            part, count = bytearray(heading), 0
    if count:
        yield bytes(part), count


def load_part(writing: WriteTransaction, table: Table, part: IO[bytes]) -> int:
    heading, *lines = part.read().splitlines()
    names = json.loads(heading)
    binary = [name for name in names if isinstance(table.c[name].type, LargeBinary)]
    for batch in batched(lines):
        rows = [dict(zip(names, values, strict=True)) for values in json.loads(b"[%s]" % b",".join(batch))]
        for row in rows:
            row.update({name: b64decode(row[name]) for name in binary if row[name] is not None})
        writing.insert(table, rows)
    return len(lines)
