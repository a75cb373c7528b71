"""Sets memory up for work that comes a page of records at a time."""

import gc

_SPARE_BYTES = 8 * 1024 * 1024


def tune_memory() -> None:
    # Python looks for cycles after every 700 new objects. A page is far more than that, and has none.
    gc.set_threshold(50_000, 10, 10)
    # glibc keeps for reuse up to twice the largest block that it has freed. Each page would otherwise be given back to
    # the system and asked for again.
    bytes(_SPARE_BYTES)
