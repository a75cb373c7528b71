"""How far the union catalogue has got with the installation's own collections."""

from sqlalchemy import func, select

from store.database.tables import collections, renderings
from store.home import Home
from store.publications.repository import latest_changes
from store.union.backlog import OWN_PREFIX
from store.union.own_quarantine import may_show_quarantined
from store.union.sources import own_sources


def own_collection_names(home: Home, *, only_behind: bool = False) -> list[str]:
    """The collections that have ever published; or those of them that the union catalogue has not caught up with."""
    with home.database.reading() as reading:
        sources = [source for source in own_sources(reading) if not may_show_quarantined(reading, source)]
        reached = {source.name: source.state.own_change for source in sources}
        changes = latest_changes(reading)
    return [name for name, change in changes.items() if not only_behind or reached.get(name) != change]


def has_unharvested(home: Home, count: int) -> bool:
    """Whether the union catalogue lacks at least so many changes of one collection."""
    behind = own_collection_names(home, only_behind=True)
    with home.database.reading() as reading:
        reached = {source.name: source.state.own_change for source in own_sources(reading)}
        for name in behind:
            collection_id = select(collections.c.id).filter_by(name=name).scalar_subquery()
            changed = select(renderings.c.publication_id).filter_by(prefix=OWN_PREFIX, collection_id=collection_id)
            changed = changed.where(renderings.c.change_id > reached.get(name, 0)).limit(count)
            if reading.number(select(func.count()).select_from(changed.subquery())) == count:
                return True
    return False
