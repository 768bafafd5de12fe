"""The share of a fit's time that no other thread can take.

The fit gets a pool that runs each task on the calling thread and times them. The rest is serial.
"""

import ctypes
from time import perf_counter

from contenders import dhc_cluster
from inputs import Points

RUNS = 9
_Task = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_size_t)
_ParallelFor = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 3, ctypes.c_size_t)


def _run(points: Points) -> tuple[float, float]:
    """The seconds of a fit, and those of its tasks."""
    in_tasks = 0.0

    def parallel_for(_user: int, task: int, context: int, count: int) -> None:
        nonlocal in_tasks
        call, start = _Task(task), perf_counter()
        for index in range(count):
            call(context, index)
        in_tasks += perf_counter() - start

    pool = _ParallelFor(parallel_for)
    fit = dhc_cluster(points, 2, "adaptive", parallel_for=ctypes.cast(pool, ctypes.c_void_p).value)
    start = perf_counter()
    fit()
    return perf_counter() - start, in_tasks


def serial_share(points: Points) -> float:
    whole, in_tasks = min(_run(points) for _ in range(RUNS))
    return 1 - in_tasks / whole
