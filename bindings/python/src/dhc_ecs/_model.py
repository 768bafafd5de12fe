"""A fitted model: the library's byte string, with NumPy arrays going in and out."""

import warnings
from ctypes import POINTER, c_size_t
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy import sparse

from . import _abi
from ._abi import check, check_result, library
from ._graph import Graph, batch_length
from ._interrupt import Listener, run_cancellable, run_in_slices
from ._suggestion import Suggestion

Floats = NDArray[np.float32] | NDArray[np.float64]
Weights = NDArray[np.float32] | None

_SUMMARY = ("size", "exemplar", "centroid", "low", "high")
# With more columns that lie apart, one copy is faster than the passes over them.
_MOST_STRIDED_COLUMNS = 8
_LEVEL = np.dtype([("n_clusters", np.intp), ("quality", np.float32)])
_CROWDED = (
    "more groups stand apart than the fit has room for, so the smallest were merged; "
    "min_cluster_size=1 gives room for all"
)
_MERGE = np.dtype(
    [
        ("children", np.intp, 2),
        ("anchors", np.intp, 2),
        ("sizes", np.float32, 2),
        *((name, np.float32) for name in ("score", "similarity", "lc", "ls", "ds")),
        ("is_cut", np.bool_),
    ]
)


class Step(NamedTuple):
    """From the previous model to one that was fitted on `rows`."""

    previous: "Model"
    rows: Floats
    weights: Weights
    max_move: float
    patience: int
    memory: bytes


class Model:
    """Never changes, so threads can share it: a cut makes a new one."""

    def __init__(self, data: NDArray[np.uint8]) -> None:
        """Takes over `data`, an export."""
        self._data = data
        self.view = _abi.Model()
        check(library.dhc_model_open_writable(data.ctypes.data, data.size, self.view))

    @classmethod
    def fit(
        cls, rows: Floats, weights: Weights, config: _abi.Config, listener: Listener | None
    ) -> Self:
        size = c_size_t()
        check(library.dhc_scratch_size(*rows.shape, config, size))
        return cls._fit(library.dhc_fit, _describe(rows, weights), size.value, config, listener)

    @classmethod
    def fit_graph(cls, graph: Graph, config: _abi.Config, listener: Listener | None) -> Self:
        size = c_size_t()
        check(library.dhc_graph_scratch_size(*graph.indices.shape, config, size))
        return cls._fit(library.dhc_fit_graph, _describe_graph(graph), size.value, config, listener)

    @classmethod
    def _fit(
        cls, fit: Any, data: object, size: int, config: _abi.Config, listener: Listener | None
    ) -> Self:
        scratch = np.empty(size, np.uint8)
        view, result = _abi.Model(), _abi.Result()

        def call() -> int:
            status: int = fit(data, config, scratch.ctypes.data, size, view, result)
            return status

        check_result(run_cancellable(call, config, listener), result)
        if result.crowded:
            warnings.warn(_CROWDED, stacklevel=5)
        return cls(_export(view, _abi.CONTENTS["everything"]))

    @classmethod
    def from_bytes(cls, data: bytes | bytearray | memoryview) -> Self:
        return cls(np.frombuffer(data, np.uint8).copy())

    def to_bytes(self, contents: int) -> bytes:
        return _export(self.view, contents).tobytes()

    def cut(self, config: _abi.Config) -> Self:
        copy = type(self)(self._data.copy())
        result = _abi.Result()
        check_result(library.dhc_model_cut(copy.view, config, result), result)
        return copy

    def predict(self, rows: Any, far_points: int) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
        """The labels and their strengths. Sparse rows are made dense a few at a time."""
        count, is_sparse = rows.shape[0], sparse.issparse(rows)
        labels, strengths = np.empty(count, np.int32), np.empty(count, np.float32)

        def label(start: int, stop: int) -> None:
            part = rows[start:stop].toarray() if is_sparse else rows[start:stop]
            points, result = _describe(part), _abi.Result()
            outputs = labels[start:].ctypes.data, strengths[start:].ctypes.data
            status = library.dhc_predict_strengths(self.view, points, far_points, *outputs, result)
            check(status, result.bad_row, start)

        run_in_slices(label, count, batch_length(rows.shape[1]) if is_sparse else count)
        return labels, strengths

    def summarize(self, rows: Floats | None, weights: Weights) -> NDArray[np.void]:
        fields = 2 if rows is None else len(_SUMMARY)
        if rows is None and weights is not None:
            # Weights travel with points, and a model of a graph takes any.
            rows = np.zeros((self.view.n, 1), np.float32)
        points = None if rows is None else _describe(rows, weights)
        count, dim = self.view.clusters, points.dim if points else 0
        sizes, exemplars = np.empty(count), np.empty(count, np.intp)
        centroids, boxes = np.empty((count, dim)), np.empty((count, 2, dim))
        outputs = (
            sizes.ctypes.data,
            exemplars.ctypes.data_as(POINTER(c_size_t)),
            centroids.ctypes.data,
            boxes.ctypes.data,
        )
        check(library.dhc_model_summarize(self.view, points, count, *outputs))
        arrays: list[NDArray[Any]] = [sizes, exemplars, centroids, boxes[:, 0], boxes[:, 1]]
        return to_table(arrays[:fields])

    def suggest_mean_distance(self, graph: Graph | None) -> Suggestion:
        size, described = c_size_t(), graph and _describe_graph(graph)
        check(library.dhc_suggestion_scratch_size(self.view, described, size))
        scratch, found = np.empty(size.value, np.uint8), np.empty(2, np.float32)
        outputs = scratch.ctypes.data, size, found.ctypes.data, found[1:].ctypes.data
        check(library.dhc_model_suggest_mean_distance(self.view, described, *outputs))
        return Suggestion(*found.tolist())

    def questions(self, most: int) -> NDArray[np.intp]:
        size, count = c_size_t(), c_size_t()
        check(library.dhc_question_scratch_size(self.view.subclusters, size))
        scratch = np.empty(size.value, np.uint8)
        pairs = np.empty((min(most, self.view.subclusters), 2), np.intp)
        room = pairs.ctypes.data_as(POINTER(c_size_t)), len(pairs)
        check(library.dhc_model_questions(self.view, scratch.ctypes.data, size, *room, count))
        return pairs[: count.value]

    def track(
        self, ids: NDArray[np.int64], next_id: int, step: Step | None
    ) -> tuple[NDArray[np.int64], int, bytes]:
        """This model's ids, the next id and the memory. Without a step all is fresh."""
        room = np.zeros(max(len(ids), self.view.clusters), np.int64)
        room[: len(ids)] = ids
        tracks = _abi.Tracks(
            ids=room.ctypes.data, capacity=len(room), clusters=len(ids), next_id=next_id
        )
        call = library.dhc_track_with_memory
        if step is None:
            check(call(None, self.view, None, 0, None, 0, tracks, _abi.TrackMemory()))
            return room[: tracks.clusters], tracks.next_id, b""
        size, used, dim = c_size_t(), len(step.memory), self.view.dim
        stored = used // (_memory_size(1, dim) - _memory_size(0, dim))
        store = np.empty(max(used, _memory_size(stored + len(ids), dim)), np.uint8)
        store[:used] = np.frombuffer(step.memory, np.uint8)
        memory = _abi.TrackMemory(
            bytes=store.ctypes.data, size=len(store), used=used, patience=step.patience
        )
        most = max(len(room), stored)
        check(library.dhc_track_memory_scratch_size(self.view.n, most, dim, size))
        scratch = np.empty(size.value, np.uint8)
        inputs = step.previous.view, self.view, _describe(step.rows, step.weights)
        check(call(*inputs, step.max_move, scratch.ctypes.data, size, tracks, memory))
        return room[: tracks.clusters], tracks.next_id, store[: memory.used].tobytes()

    @property
    def has_hierarchy(self) -> bool:
        return bool(self.view.contents == _abi.CONTENTS["everything"])

    def labels(self) -> NDArray[np.int32]:
        return self._per_row(library.dhc_model_labels, np.int32)

    @cached_property
    def subclusters(self) -> NDArray[np.int32]:
        return self._per_row(library.dhc_model_subclusters, np.int32)

    @cached_property
    def outlier_scores(self) -> NDArray[np.float32]:
        return self._per_row(library.dhc_model_outlier_scores, np.float32)

    @cached_property
    def strengths(self) -> NDArray[np.float32]:
        return self._per_row(library.dhc_model_strengths, np.float32)

    @cached_property
    def known_labels(self) -> NDArray[np.int32]:
        labels = np.empty(self.view.clusters, np.int32)
        check(library.dhc_model_known_labels(self.view, labels.ctypes.data, len(labels)))
        return labels

    @cached_property
    def levels(self) -> NDArray[np.void]:
        room, count = (_abi.Level * _abi.MAX_LEVELS)(), c_size_t()
        check(library.dhc_model_levels(self.view, room, len(room), count))
        levels = [(level.n_clusters, level.quality) for level in room[: count.value]]
        return np.array(levels, _LEVEL).view(np.recarray)

    @cached_property
    def merges(self) -> NDArray[np.void]:
        merges = np.empty(max(self.view.subclusters - 1, 0), _MERGE)
        merge = _abi.Merge()
        for index in range(len(merges)):
            check(_abi.library_holding_gil.dhc_model_merge(self.view, index, merge))
            merges[index] = tuple(getattr(merge, name) for name in _MERGE.names or ())
        return merges

    @cached_property
    def linkage(self) -> NDArray[np.float64]:
        children = self.merges["children"]
        # A threshold stops at the first score that is too low, so the lowest so far is what counts.
        lowest_scores = np.minimum.accumulate(self.merges["score"], dtype=np.float64)
        leaves = [1] * (len(children) + 1)
        for left, right in children.tolist():
            leaves.append(leaves[left] + leaves[right])
        return np.column_stack([children, 1 / (1 + lowest_scores), leaves[len(children) + 1 :]])

    def _per_row(self, write: Any, dtype: DTypeLike) -> NDArray[Any]:
        values = np.empty(self.view.n, dtype)
        check(write(self.view, values.ctypes.data, len(values)))
        return values


def to_table(arrays: list[NDArray[Any]]) -> NDArray[np.void]:
    """A summary with as many of its fields as there are arrays."""
    columns = dict(zip(_SUMMARY, arrays, strict=False))
    table = np.empty(len(arrays[0]), [(name, a.dtype, a.shape[1:]) for name, a in columns.items()])
    for name, column in columns.items():
        table[name] = column
    return table


def _with_readable_strides(rows: Floats) -> Floats:
    """Copies only a layout that dhc_points cannot describe, or that is slower to read."""
    (count, columns), size = rows.shape, rows.itemsize
    stride, column_stride = rows.strides[0], _column_stride(rows)
    is_apart = min(stride, column_stride) >= size and (
        stride >= (columns - 1) * column_stride + size
        or column_stride >= (count - 1) * stride + size
    )
    if is_apart and (column_stride == size or columns <= _MOST_STRIDED_COLUMNS):
        return rows
    return rows.copy(order="C")


def _column_stride(rows: Floats) -> int:
    """NumPy gives a single column any stride."""
    return rows.strides[1] if rows.shape[1] > 1 else rows.itemsize


def _describe(rows: Floats, weights: Weights = None) -> _abi.Points:
    rows = _with_readable_strides(rows)
    return _abi.Points(
        data=rows.ctypes.data,
        n=rows.shape[0],
        dim=rows.shape[1],
        stride=rows.strides[0],
        column_stride=_column_stride(rows),
        weights=_address(weights),
        element=_abi.ELEMENT[f"f{8 * rows.itemsize}"],
        keeps_alive=(rows, weights),
    )


def _address(weights: Weights) -> int | None:
    return None if weights is None else weights.ctypes.data


def _export(view: _abi.Model, contents: int) -> NDArray[np.uint8]:
    size = c_size_t()
    check(library.dhc_model_export_size(view, contents, size))
    data = np.empty(size.value, np.uint8)
    check(library.dhc_model_export(view, contents, data.ctypes.data, data.size))
    return data


def _memory_size(ids: int, dim: int) -> int:
    size = c_size_t()
    check(library.dhc_track_memory_size(ids, dim, size))
    return size.value


def _describe_graph(graph: Graph) -> _abi.Graph:
    return _abi.Graph(
        indices=graph.indices.ctypes.data,
        distances=graph.distances.ctypes.data,
        n=graph.indices.shape[0],
        k=graph.indices.shape[1],
        weights=_address(graph.weights),
        index_type=_abi.INDEX["i32"],
        squared=graph.is_squared,
        keeps_alive=graph,
    )
