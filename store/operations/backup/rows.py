"""Tables as JSON Lines, the same from any database. They are reflected, since a backup may be of an older schema."""

import json
from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator
from typing import IO

from sqlalchemy import LargeBinary, MetaData, Table, select

from store.database import ReadTransaction, WriteTransaction, batched
from store.settings import MEGABYTE

_PART_BYTES = 4 * MEGABYTE
_ROWS_AT_A_TIME = 100


def _as_base64(binary: bytes) -> str:
    return b64encode(binary).decode()


_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=_as_base64)


def _json_line(values: Iterable[object]) -> bytes:
    return f"{_ENCODER.encode(tuple(values))}\n".encode()


def reflect_tables(reading: ReadTransaction) -> dict[str, Table]:
    """Each table comes after those that it refers to."""
    metadata = MetaData()
    metadata.reflect(reading.connection)
    return {table.name: table for table in metadata.sorted_tables if table.name != "alembic_version"}


def dump_parts(reading: ReadTransaction, table: Table) -> Iterator[tuple[bytes, int]]:
    """Each part, with its number of rows. Its first line names the columns."""
    heading = _json_line(str(column.name) for column in table.columns)
    query = select(table).order_by(*table.primary_key).execution_options(yield_per=_ROWS_AT_A_TIME)
    part = bytearray(heading)
    row_count = 0
    for row in reading.execute(query):
        part += _json_line(row)
        row_count += 1
        if len(part) >= _PART_BYTES:
            yield bytes(part), row_count
            part = bytearray(heading)
            row_count = 0
    if row_count:
        yield bytes(part), row_count


def load_part(writing: WriteTransaction, table: Table, part: IO[bytes]) -> int:
    """Gives the number of rows."""
    heading, *lines = part.read().splitlines()
    columns = json.loads(heading)
    binary_columns = [name for name in columns if isinstance(table.c[name].type, LargeBinary)]
    for batch in batched(lines):
        # Parsed as one array, which is faster than line by line.
        array = b"[" + b",".join(batch) + b"]"
        rows = []
        for values in json.loads(array):
            row = dict(zip(columns, values, strict=True))
            for name in binary_columns:
                if row[name] is not None:
                    row[name] = b64decode(row[name])
            rows.append(row)
        writing.insert(table, rows)
    return len(lines)
