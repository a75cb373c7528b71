"""Keeps the memory of a long job flat."""

import ctypes
import gc
import sys
from contextlib import suppress

# A setting of glibc's mallopt.
_M_ARENA_MAX = -8


def tune_memory(heaps: int = 2) -> None:
    # Python looks for cycles after every 700 new objects. About once a page is enough, and much less is not: SQLAlchemy
    # leaves the values of an IN in a cycle.
    gc.set_threshold(5000, 20, 20)
    if sys.platform == "linux":
        # Not every C library has mallopt.
        with suppress(OSError, AttributeError):
            # Each index update has new threads, and each of them would fill and keep a heap of its own.
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, heaps)
