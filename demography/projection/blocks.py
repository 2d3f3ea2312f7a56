"""Large batches in blocks that fit the processor's cache, on all its cores."""

import os
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

Job = TypeVar("Job")
Done = TypeVar("Done")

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


def side_by_side(
    work: Callable[[Job], Done], jobs: Iterable[Job], most: int = 0
) -> Generator[Done, None, None]:
    """The results of `work` on each job, in order, from up to `most` threads if that is given."""

    def unbuffered(job: Job) -> Done:
        # NumPy copies rows shorter than its buffer before it works on them, which doubles the time.
        with np.errstate():
            np.setbufsize(128)
            return work(job)

    # Once it has freed one block this large, glibc keeps freed memory instead of handing it back to
    # the system after every step. Nothing is written to the block, so it costs nothing.
    np.empty(30_000_000, dtype=np.uint8)
    waiting = list(jobs)
    count = min(threads(), len(waiting), most or MOST_THREADS)
    if count < 2:
        yield from map(unbuffered, waiting)
        return
    with ThreadPoolExecutor(count) as pool:
        yield from pool.map(unbuffered, waiting)
