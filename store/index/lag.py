"""How far the union index is behind the database."""

import time
from typing import TYPE_CHECKING

from sqlalchemy import func, select

from store.tables import changes, union_records

if TYPE_CHECKING:
    from store.home import Home


def seconds_behind(home: "Home") -> int | None:
    """At least 1 while the index lacks any change. None where there is no index that answers."""
    if (reached := home.index.reached()) is None:
        return None
    lacked = select(func.min(union_records.c.change_id)).where(union_records.c.change_id > reached.change)
    with home.database.reading() as reading:
        stamp = reading.number(select(changes.c.stamp).where(changes.c.id == lacked.scalar_subquery()))
    return stamp and max(1, int(time.time()) - stamp)
