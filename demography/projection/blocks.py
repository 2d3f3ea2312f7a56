"""Large batches in blocks that fit the processor's cache, on all its cores."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

BUFFER = 128  # cells
BLOCK_CELLS = 205_000  # smaller blocks spend their time in Python, and larger ones in memory
MOST_THREADS = 4  # more would only wait for the interpreter


def threads() -> int:
    """How many threads to use: one for each core that this process may run on."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_THREADS)


def parts(count: int, most: int) -> list[slice]:
    """The fewest slices of nearly equal length, `most` at the longest, that cover `count` items.

    >>> parts(5, 3)
    [slice(0, 2, None), slice(2, 5, None)]
    """
    pieces = -(-count // max(most, 1))
    return [slice(count * k // pieces, count * (k + 1) // pieces) for k in range(pieces)]


@contextmanager
def crew(most: int) -> Iterator[Callable[[Iterable[Callable[[], Any]]], Iterator[Any]]]:
    """A function that shares jobs among up to `most` threads, and yields their results in order."""

    def unbuffered(job: Callable[[], Any]) -> Any:
        # NumPy copies rows shorter than its buffer before it works on them, which doubles the time.
        with np.errstate():
            np.setbufsize(BUFFER)
            return job()

    # Once it has freed one block this large, glibc keeps freed memory instead of handing it back to
    # the system after every step. Nothing is written to the block, so it costs nothing.
    np.empty(30_000_000, dtype=np.uint8)
    if (count := min(most, threads())) < 2:
        yield partial(map, unbuffered)
        return
    pool = ThreadPoolExecutor(count)
    try:
        yield partial(pool.map, unbuffered)
    finally:
        pool.shutdown(cancel_futures=True)
