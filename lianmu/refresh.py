"""Runs the refresh of derived data: to its end, or for a moment beside other work."""

import time
from collections.abc import Callable

from filelock import Timeout

from store.home import Home
from store.index.follower import REBUILD_STEP
from store.operations.refresh.tasks import IN_PASSING, Pace, RefreshProgress, count_failed, refresh_steps
from store.operations.vocabularies.relinking import awaits_replacement, relink

_SECONDS_BETWEEN_TRIES = 0.5


def refresh_to_end(home: Home, on_progress: Callable[[RefreshProgress], None] = lambda _: None) -> None:
    """Takes turns with any other process that is at it."""
    while True:
        try:
            for progress in refresh_steps(home, Pace()):
                on_progress(progress)
        except Timeout:
            time.sleep(_SECONDS_BETWEEN_TRIES)
        else:
            relink_to_end(home)
            return


def relink_to_end(home: Home, on_progress: Callable[[int], None] = lambda _: None) -> None:
    """Until the union index has every change to the vocabulary and the corrections, though it must be replaced."""
    relink(home)
    while awaits_replacement(home):
        try:
            on_progress(home.index.rebuild_some(REBUILD_STEP))
        except Timeout:
            time.sleep(_SECONDS_BETWEEN_TRIES)
    relink(home)
    home.index.catch_up()


def refresh_briefly(home: Home, seconds: float) -> bool:
    """Says whether all is done. What another process is at is left to that one."""
    deadline = time.monotonic() + seconds
    try:
        for _ in refresh_steps(home, IN_PASSING):
            if time.monotonic() > deadline:
                return False
    except Timeout:
        return False
    return True


def describe_failures(home: Home) -> str:
    """Empty where there were none."""
    counts = [f"{name}: {count:,}" for name, count in count_failed(home).items() if count]
    if not counts:
        return ""
    return (
        f"Some records could not be made again by this version ({', '.join(counts)}), and are served as they were. "
        '"lianmu refresh --all" tries again, and names each.'
    )
