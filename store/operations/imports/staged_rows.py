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
    # An index into the sheets that are imported.
    sheet: int
    number: int
    cells: list[str]


def is_staged(writing: WriteTransaction, stem: str) -> bool:
    query = select(_staged.c.position).where(_staged.c.stem == stem).limit(1)
    return writing.scalar(query) is not None


def stage_rows(writing: WriteTransaction, rows: Iterable[StagedRow]) -> None:
    _staged.create(writing.connection)
    index_method = ""
    if writing.connection.dialect.name == "postgresql":
        # A B-tree of PostgreSQL's would refuse a long id before its row could be rejected for it.
        index_method = "USING hash"
    writing.connection.exec_driver_sql(f"CREATE INDEX ix_staged_rows_stem ON staged_rows {index_method} (stem)")
    for batch in batched(enumerate(rows), 2000):
        writing.insert(_staged, [_to_columns(position, row) for position, row in batch])


def group_by_stem(writing: WriteTransaction) -> Iterator[list[StagedRow]]:
    """The groups, in the order of their first rows."""
    first_position = func.min(_staged.c.position).over(partition_by=_staged.c.stem)
    query = select(_staged).order_by(first_position, _staged.c.position).execution_options(yield_per=1000)
    with writing.execute(query) as result:
        for stem, group in groupby(result, key=lambda row: row.stem):
            yield [StagedRow(stem, sheet=row.sheet, number=row.number, cells=json.loads(row.cells)) for row in group]


def clear_staging(writing: WriteTransaction) -> None:
    _staged.drop(writing.connection, checkfirst=True)


def _to_columns(position: int, row: StagedRow) -> dict[str, object]:
    cells = json.dumps(row.cells, ensure_ascii=False)
    return {"position": position, "stem": row.stem, "sheet": row.sheet, "number": row.number, "cells": cells}
