"""A stream: the library's buffer, with NumPy arrays going in and out."""

import ctypes
import threading
from collections.abc import Callable
from ctypes import c_size_t
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _abi
from ._abi import check, library
from ._interrupt import run_in_slices
from ._model import Floats, Model, Weights, _describe

# A batch of up to this many values is added in one call, which is short enough for Ctrl-C.
_VALUES_AT_ONCE = 1 << 16


class Stream:
    """The library's calls release the GIL, so a lock keeps two threads out of one buffer."""

    def __init__(self, size: int, start: Callable[[int, int, _abi.Stream], int]) -> None:
        """`start` takes a buffer's address, its size and the view to fill in."""
        buffer = np.empty(size, np.uint8)
        self.view, self._lock = _abi.Stream(keeps_alive=buffer), threading.Lock()
        check(start(buffer.ctypes.data, size, self.view))

    @staticmethod
    def size_for(capacity: int, dim: int, config: _abi.Config) -> int:
        size = c_size_t()
        check(library.dhc_stream_size(capacity, dim, config, size))
        return size.value

    @classmethod
    def start(cls, capacity: int, dim: int, half_life: int, config: _abi.Config) -> Self:
        size, arguments = cls.size_for(capacity, dim, config), (capacity, dim, half_life, config)
        return cls(size, lambda *rest: library.dhc_stream_init(*arguments, *rest))

    @classmethod
    def from_bytes(cls, data: bytes | bytearray | memoryview) -> Self:
        saved, size = np.frombuffer(data, np.uint8), c_size_t()
        arguments = saved.ctypes.data, saved.size
        check(library.dhc_stream_load_size(*arguments, size))
        return cls(size.value, lambda *rest: library.dhc_stream_load(*arguments, *rest))

    def to_bytes(self) -> bytes:
        with self._lock:
            saved = np.empty(self.view.saved_size, np.uint8)
            check(library.dhc_stream_save(self.view, saved.ctypes.data, saved.size))
        return saved.tobytes()

    def add(self, rows: Floats, weights: Weights) -> None:
        """A bad row adds nothing. Ctrl-C leaves the rows before some point added."""

        def add_slice(start: int, stop: int, weights: Weights) -> None:
            points, result = _describe(rows[start:stop], weights), _abi.Result()
            check(library.dhc_stream_add(self.view, points, result), result.bad_row, start)

        def check_slice(start: int, stop: int) -> None:
            # Rows of weight 0 are checked and left out. Bad weights stay, to be reported.
            given = np.zeros(stop - start, np.float32) if weights is None else weights[start:stop]
            add_slice(start, stop, np.where(np.isfinite(given) & (given > 0), np.float32(0), given))

        def take_slice(start: int, stop: int) -> None:
            add_slice(start, stop, None if weights is None else weights[start:stop])

        with self._lock:
            if rows.size <= _VALUES_AT_ONCE:
                return take_slice(0, len(rows))
            # Most rows are only stored, so a quick slice says little about the next.
            most = max(_VALUES_AT_ONCE // rows.shape[1], self.view.capacity)
            run_in_slices(check_slice, len(rows), most)
            run_in_slices(take_slice, len(rows), most)

    def merge(self, other: "Stream") -> None:
        # One order of locks, so that two threads cannot wait for each other.
        first, second = sorted((self, other), key=id)
        with first._lock, second._lock:
            check(library.dhc_stream_merge(self.view, other.view))

    def fit(self, config: _abi.Config, max_move: float) -> tuple[Model, NDArray[np.int64]]:
        """The model, and the id of each of its clusters."""
        size, ids = c_size_t(), []
        check(library.dhc_scratch_size(self.view.capacity, self.view.dim, config, size))

        def call(view: _abi.Stream, config: _abi.Config, *rest: object) -> int:
            with self._lock:
                status: int = library.dhc_stream_fit(view, config, max_move, *rest)
                ids.append(_copy(view.ids, view.clusters, np.int64))
            return status

        return Model._fit(call, self.view, size.value, config, None), ids[0]

    def latest_fit(self) -> tuple[Model, NDArray[np.int64]] | None:
        """The same from the stream's own copy, which can only predict."""
        model = _abi.Model()
        with self._lock:
            if library.dhc_stream_model(self.view, model) != _abi.OK:
                return None
            ids = _copy(self.view.ids, self.view.clusters, np.int64)
            return Model(_copy(model.bytes, model.size, np.uint8)), ids

    def points(self) -> tuple[NDArray[np.float64], NDArray[np.float32]]:
        points = _abi.Points()
        with self._lock:
            check(library.dhc_stream_points(self.view, points))
            rows = _copy(points.data, points.n * points.dim, np.float64)
            return rows.reshape(-1, points.dim), _copy(points.weights, points.n, np.float32)


def _copy(address: int, count: int, dtype: DTypeLike) -> NDArray[Any]:
    values = np.empty(count, dtype)
    ctypes.memmove(values.ctypes.data, address, values.nbytes)
    return values
