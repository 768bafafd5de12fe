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

# Hears a stage's number, and the fraction of the run that is done.
Listener = Callable[[int, float], None]


def run_cancellable(call: Callable[[], int], config: _abi.Config, listener: Listener | None) -> int:
    """Runs `call`, which uses `config`, and cancels it if a signal handler or `listener` raises.

    `call` must refer to every buffer in use, as a second Ctrl-C returns before it has ended.
    """
    is_cancelled = ctypes.c_int32(0)
    raised: list[BaseException] = []

    def report(_user: object, stage: int, fraction: float) -> int:
        try:
            if listener:
                listener(stage, fraction)
        except BaseException as error:  # ctypes would print it and go on
            raised.append(error)
        return bool(raised or is_cancelled.value)

    # A callback in Python waits for the GIL on each of its many calls, so the usual one is in C.
    callback = _abi.Progress(report) if listener else _abi.library.dhc_cancel_if_set

    def call_with_callback() -> int:
        config.progress = ctypes.cast(callback, ctypes.c_void_p)
        config.progress_user = ctypes.addressof(is_cancelled)
        return call()

    def cancel() -> None:
        _abi.library_holding_gil.dhc_cancel(ctypes.addressof(is_cancelled))

    status = _run_off_main_thread(call_with_callback, cancel)
    if raised:
        raise raised[0]
    return status


def _run_off_main_thread(call: Callable[[], int], cancel: Callable[[], None]) -> int:
    if threading.current_thread() is not threading.main_thread():
        return call()
    with ThreadPoolExecutor(1, "dhc-fit") as worker:
        try:
            # Starts the thread now, as the executor never waits for one whose start is interrupted.
            worker.submit(lambda: None)
        except RuntimeError:
            # No thread can be started during exit, or at the limit of processes.
            return call()
        try:
            status = worker.submit(call)
            # An endless wait misses signals on Windows, and those that reach another thread.
            while not status.done():
                wait([status], _RESPONSE_SECONDS)
            return status.result()
        finally:
            cancel()


def run_in_slices(work: Callable[[int, int], None], rows: int, most: int) -> None:
    """Covers `rows` with short calls of `work(start, stop)`, each for at most `most`."""
    start, length = 0, 16
    while start < rows:
        stop, began = min(start + min(length, most), rows), perf_counter()
        work(start, stop)
        is_quick = perf_counter() - began < _RESPONSE_SECONDS
        # The cap bounds the wait when costly rows follow cheap ones.
        length = min(2 * length, 1 << 16) if is_quick else max(length // 2, 1)
        start = stop
