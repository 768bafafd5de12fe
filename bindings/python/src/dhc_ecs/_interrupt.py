"""Lets Ctrl-C stop long calls into the library.

Python runs signal handlers only on the main thread and between bytecodes, so that thread must never
stay long in C.
"""

import ctypes
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from time import perf_counter

from . import _abi

_RESPONSE_SECONDS = 0.1

# A progress callback written in Python would wait for the GIL on each of its thousands of calls.
_CANCEL_IF_SET = ctypes.cast(_abi.library.dhc_cancel_if_set, ctypes.c_void_p).value


def run_cancellable(call: Callable[[], int], config: _abi.Config) -> int:
    """Runs `call`, which uses `config`, and cancels it if a signal handler raises.

    `call` must refer to every buffer in use, as a second Ctrl-C returns before it has ended.
    """
    if threading.current_thread() is not threading.main_thread():
        return call()
    is_cancelled = ctypes.c_int32(0)

    def call_with_callback() -> int:
        config.progress, config.progress_user = _CANCEL_IF_SET, ctypes.addressof(is_cancelled)
        return call()

    with ThreadPoolExecutor(1, "dhc-fit") as worker:
        # Starts the thread first, as the executor never waits for one whose start was interrupted.
        worker.submit(lambda: None)
        try:
            status = worker.submit(call_with_callback)
            # An endless wait misses signals on Windows, and those that reach another thread.
            while not status.done():
                wait([status], _RESPONSE_SECONDS)
            return status.result()
        finally:
            is_cancelled.value = 1


def run_in_slices(work: Callable[[int, int], None], rows: int) -> None:
    """Covers `rows` with short calls of `work(start, stop)`."""
    start, length = 0, 16
    while start < rows:
        stop, began = min(start + length, rows), perf_counter()
        work(start, stop)
        is_quick = perf_counter() - began < _RESPONSE_SECONDS
        # The cap bounds the wait when costly rows follow cheap ones.
        length = min(2 * length, 1 << 16) if is_quick else max(length // 2, 1)
        start = stop
