"""Finishes what a crash left between a change, its harvest and its indexing."""

from store.home import Home, is_held
from store.publications.listing import latest_changes
from store.union.sources import all_sources, source_lock


def own_names(home: Home, *, only_behind: bool = False) -> list[str]:
    """The collections that have ever published; or those of them that the union catalogue has not caught up with."""
    with home.database.reading() as reading:
        reached = {each.name: each.progress.own_change for each in all_sources(reading) if each.is_own}
        changes = latest_changes(reading)
    return [name for name, change in changes.items() if not only_behind or reached.get(name) != change]


def recover(home: Home) -> None:
    """Cheap where nothing is behind, and leaves alone what another process is already seeing to."""
    for name in own_names(home, only_behind=True):
        if not is_held(source_lock(home, name)):
            from harvester.running import Wishes
            from lianmu.own_sources import harvest_own

            harvest_own(home, name, Wishes())
    home.index.catch_up(wait=0)
