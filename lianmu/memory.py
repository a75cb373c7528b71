"""Sets memory up for work that comes a page of records at a time."""

import ctypes
import gc
import sys
from contextlib import suppress

# The settings of glibc's mallopt.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_PAGE_BYTES = 4 * 1024 * 1024


def tune_memory(heaps: int = 2) -> None:
    # Python looks for cycles after every 700 new objects. About once a page is enough, and much less is not: SQLAlchemy
    # leaves the values of an IN in a cycle.
    gc.set_threshold(5000, 20, 20)
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            choose = ctypes.CDLL(None).mallopt
            # Each page's memory would be given back to the system and asked for again.
            choose(_M_MMAP_THRESHOLD, _PAGE_BYTES)
            choose(_M_TRIM_THRESHOLD, 4 * _PAGE_BYTES)
            # Each index update has new threads, and each of them would fill and keep a heap of its own.
            choose(_M_ARENA_MAX, heaps)
