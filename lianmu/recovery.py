"""Finishes what a crash left between a change, its harvest and its indexing."""

from store.home import Home, is_held
from store.operations.own_sources import own_collection_names
from store.operations.vocabularies.relinking import relink
from store.union.sources import source_lock


def recover(home: Home) -> None:
    """Cheap where nothing is behind, and leaves alone what another process is already seeing to."""
    for name in own_collection_names(home, only_behind=True):
        if not is_held(source_lock(home.database, name)):
            _harvest(home, name)
    home.index.catch_up(wait=0)
    if relink(home, wait=0):
        home.index.catch_up(wait=0)


def _harvest(home: Home, name: str) -> None:
    # The harvester is slow to load, and is seldom needed here.
    from harvester.runs.runner import HarvestOptions
    from lianmu.own_sources import harvest_own

    harvest_own(home, name, HarvestOptions())
