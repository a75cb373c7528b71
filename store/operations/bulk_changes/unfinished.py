"""Which collections have a bulk change that is not finished. Every command asks, so this loads little."""

from store.collections.bulk_queue import collections_awaiting, collections_with_plans
from store.database.backend import Lock
from store.home import Home, is_held


def collection_lock(home: Home, name: str) -> Lock:
    """Held from the planning of a bulk change to its end."""
    # Some file systems take Tate and tate for one name.
    encoded_name = name.encode(errors="replace").hex()
    return home.lock(f"collection-{encoded_name[:140]}")


def abandoned_collections(home: Home) -> list[str]:
    """Those with a change, or a plan for one, that no process is working on."""
    with home.database.reading() as reading:
        names = {*collections_awaiting(reading), *collections_with_plans(reading)}
    return [name for name in sorted(names) if not is_held(collection_lock(home, name))]
