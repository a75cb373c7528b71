"""How far the union catalogue has got with the installation's own collections."""

from store.home import Home
from store.publications.repository import latest_changes
from store.union.sources import all_sources


def own_collection_names(home: Home, *, only_behind: bool = False) -> list[str]:
    """The collections that have ever published; or those of them that the union catalogue has not caught up with."""
    with home.database.reading() as reading:
        reached = {source.name: source.state.own_change for source in all_sources(reading) if source.is_own}
        changes = latest_changes(reading)
    return [name for name, change in changes.items() if not only_behind or reached.get(name) != change]
