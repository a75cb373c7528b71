"""Brings together the rows that have one id, wherever they stand in the file, without holding the file in memory."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from sqlalchemy import Column, Integer, MetaData, Table, Text, func, select

from store.database import WriteTransaction, batched

_staged = Table(
    "staged_rows",
    MetaData(),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("stem", Text, nullable=False),
    Column("sheet", Integer, nullable=False),
    Column("number", Integer, nullable=False),
    Column("cells", Text, nullable=False),
    prefixes=["TEMPORARY"],
)


@dataclass(frozen=True, slots=True)
class StagedRow:
    stem: str
    sheet: int
    number: int
    cells: list[str]


def is_staged(writing: WriteTransaction, stem: str) -> bool:
    return writing.scalar(select(_staged.c.position).where(_staged.c.stem == stem).limit(1)) is not None


def grouped_by_stem(writing: WriteTransaction, rows: Iterable[StagedRow]) -> Iterator[list[StagedRow]]:
    """The groups, in the order of their first rows."""
    _staged.create(writing.connection)
    # A B-tree of PostgreSQL's would refuse a long id before its row could be rejected for it.
    kind = "USING hash" if writing.connection.dialect.name == "postgresql" else ""
    writing.connection.exec_driver_sql(f"CREATE INDEX ix_staged_rows_stem ON staged_rows {kind} (stem)")
    for batch in batched(enumerate(rows), 2000):
        writing.insert(_staged, [_stored(position, row) for position, row in batch])
    first = func.min(_staged.c.position).over(partition_by=_staged.c.stem)
    ordered = select(_staged).order_by(first, _staged.c.position).execution_options(yield_per=1000)
    with writing.execute(ordered) as found:
        for stem, group in groupby(found, key=lambda row: row.stem):
            yield [StagedRow(stem, row.sheet, row.number, json.loads(row.cells)) for row in group]


def clear_staging(writing: WriteTransaction) -> None:
    _staged.drop(writing.connection, checkfirst=True)


def _stored(position: int, row: StagedRow) -> dict[str, object]:
    cells = json.dumps(row.cells, ensure_ascii=False)
    return {"position": position, "stem": row.stem, "sheet": row.sheet, "number": row.number, "cells": cells}
