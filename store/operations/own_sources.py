"""How far the union catalogue has got with the installation's own collections."""

from store.home import Home
from store.publications.repository import latest_changes
from store.union.own_quarantine import may_show_quarantined
from store.union.sources import own_sources


def own_collection_names(home: Home, *, only_behind: bool = False) -> list[str]:
    """The collections that have ever published; or those of them that the union catalogue has not caught up with."""
    with home.database.reading() as reading:
        sources = [source for source in own_sources(reading) if not may_show_quarantined(reading, source)]
        reached = {source.name: source.state.own_change for source in sources}
        changes = latest_changes(reading)
    return [name for name, change in changes.items() if not only_behind or reached.get(name) != change]
