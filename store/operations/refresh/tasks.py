"""What is outdated, and the steps that bring it up to date. Each commits a checkpoint, so any may be the last."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from store.authorities.entries import refold_names_if_outdated
from store.database import Database
from store.derived_data import RENDERINGS, UNION_RECORDS, DerivedData, RefreshState
from store.home import Home
from store.index.follower import REBUILD_STEP


@dataclass(frozen=True)
class Pace:
    """How long a step may wait for another writer (None for as long as any command), and how much it indexes."""

    wait_seconds: int | None = None
    index_step: int = REBUILD_STEP


# For whoever has something else to get on with.
IN_PASSING = Pace(wait_seconds=1, index_step=2000)


@dataclass(frozen=True)
class RefreshProgress:
    name: str
    done: int
    total: int | None


def outdated(home: Home) -> list[str]:
    """The names of what other code made. Cheap enough for every command."""
    with home.database.reading() as reading:
        names = [derived.name for derived in (RENDERINGS, UNION_RECORDS) if not derived.state(reading).is_done]
    names += [f"{index.name} index" for index in (home.index, *home.collection_indexes) if index.is_outdated()]
    return names


def count_failed(home: Home) -> dict[str, int]:
    with home.database.reading() as reading:
        return {derived.name: derived.state(reading).failed for derived in (RENDERINGS, UNION_RECORDS)}


def mark_all_outdated(home: Home) -> None:
    with home.lock("refresh"), home.database.writing() as writing:
        for derived in (RENDERINGS, UNION_RECORDS):
            derived.save(writing, derived.nothing_done(writing))


def refresh_steps(home: Home, pace: Pace) -> Iterator[RefreshProgress]:
    """Takes one step each time that it is advanced. Raises filelock's Timeout where another process is at work."""
    refold_names_if_outdated(home.database)
    # Each is made from the one before it.
    yield from _steps_through(home, RENDERINGS, _renderings_step, pace)
    yield from _steps_through(home, UNION_RECORDS, _union_records_step, pace)
    for index in (home.index, *home.collection_indexes):
        while index.is_outdated():
            yield RefreshProgress(f"{index.name} index", index.rebuild_some(pace.index_step), None)


def _steps_through(
    home: Home, derived: DerivedData, step: Callable[[Database, int | None], RefreshState], pace: Pace
) -> Iterator[RefreshProgress]:
    while True:
        with home.lock("refresh").acquire(blocking=False):
            with home.database.reading() as reading:
                if derived.state(reading).is_done:
                    return
            state = step(home.database, pace.wait_seconds)
        yield RefreshProgress(derived.name, state.done_through, state.last_id)


# The writers and readers are slow to load, and most commands find nothing to do.
def _renderings_step(database: Database, wait_seconds: int | None) -> RefreshState:
    from store.operations.refresh.renderings import refresh_renderings

    return refresh_renderings(database, wait_seconds)


def _union_records_step(database: Database, wait_seconds: int | None) -> RefreshState:
    from store.operations.refresh.union_records import refresh_union_records

    return refresh_union_records(database, wait_seconds)
