"""Python's garbage collector, set for a process that holds large libraries."""

import gc


def collect_garbage_seldom() -> None:
    """By default it searches all imported modules for cycles again and again, and once more at the exit."""
    gc.freeze()
    gc.set_threshold(20_000, 5, 5)
