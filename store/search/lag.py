"""How far the union index is behind the database."""

import time

from sqlalchemy import func, select

from store.database import Database
from store.database.tables import changes, union_records
from store.search.union_index import UnionIndex


def seconds_behind(database: Database, index: UnionIndex) -> int | None:
    """At least 1 while the index lacks any change. None where there is no index that answers."""
    indexed = index.position()
    if indexed is None:
        return None
    first_lacking = select(func.min(union_records.c.change_id)).where(union_records.c.change_id > indexed.change)
    with database.reading() as reading:
        stamp = reading.number(select(changes.c.stamp).where(changes.c.id == first_lacking.scalar_subquery()))
    if not stamp:
        return 0
    return max(1, int(time.time()) - stamp)
