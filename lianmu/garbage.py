"""Python looks for cycles after every 700 new objects. A page of records is far more than that, and has none."""

import gc


def collect_garbage_seldom() -> None:
    gc.set_threshold(50_000, 10, 10)
