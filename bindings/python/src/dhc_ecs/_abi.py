"""dhc.h in ctypes."""

import ctypes
import sys
from ctypes import (
    POINTER,
    c_char_p,
    c_double,
    c_float,
    c_int32,
    c_int64,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
)
from pathlib import Path
from typing import Any

OK = 0
NON_FINITE, BAD_WEIGHT, ZERO_VECTOR, BAD_NEIGHBOR_DISTANCE = 10, 11, 13, 43
ZERO_WEIGHTS, SAME_STREAM, SIMILARITIES = 12, 61, 77
NO_ROW = c_size_t(-1).value
MAX_LEVELS = 5
DEFAULT_PATIENCE = 10

METHOD = {"adaptive": 0, "paper": 1}
METRIC = {"euclidean": 0, "standardized": 1, "mahalanobis": 2, "cosine": 3, "haversine": 4}
GREEDY_DISTANCE = {"geodesic": 0, "direct": 1}
ELEMENT = {"f32": 0, "f64": 1}
INDEX = {"i32": 0, "i64": 1}
STAGE = {"prepare": 0, "neighbors": 1, "greedy": 2, "merge": 3, "cut": 4}
FAR = {"nearest": 0, "noise": 1}
CONTENTS = {"prediction": 0, "everything": 1}


class _Sized(ctypes.Structure):
    """Starts as DHC_STRUCT_INIT does. `keeps_alive` is whatever its pointers point into."""

    def __init__(self, keeps_alive: object = None, **fields: Any) -> None:
        super().__init__(struct_size=ctypes.sizeof(self), **fields)
        self._keeps_alive = keeps_alive


def _fields(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


class Known(_Sized):
    _fields_ = (
        ("struct_size", c_size_t),
        ("labels", c_void_p),
        ("must_link", POINTER(c_size_t)),
        ("must_link_count", c_size_t),
        ("cannot_link", POINTER(c_size_t)),
        ("cannot_link_count", c_size_t),
    )


class Config(_Sized):
    _fields_ = (
        ("struct_size", c_size_t),
        *_fields(c_uint32, "method metric greedy_distance neighbors subclusters clusters"),
        *_fields(c_uint32, "min_cluster_size threads"),
        *_fields(c_float, "threshold randomness"),
        *_fields(c_uint32, "noise skip_invalid_rows"),
        *_fields(c_void_p, "progress progress_user parallel_for parallel_for_user"),
        *_fields(c_float, "join_distance split_distance"),
        *_fields(c_uint32, "max_cluster_size exact_neighbors"),
        *_fields(c_uint32, "min_clusters max_clusters level reserved"),
        ("known", POINTER(Known)),
        ("mean_distance", c_float),
        ("reserved_2", c_uint32),
    )


class Result(_Sized):
    _fields_ = _fields(
        c_size_t, "struct_size clusters subclusters noise_rows bad_row crowded other_row"
    )


class Points(_Sized):
    _fields_ = (
        ("struct_size", c_size_t),
        ("data", c_void_p),
        *_fields(c_size_t, "n dim stride"),
        ("weights", c_void_p),
        *_fields(c_uint32, "element reserved"),
        ("column_stride", c_size_t),
    )


class Graph(_Sized):
    _fields_ = (
        ("struct_size", c_size_t),
        *_fields(c_void_p, "indices distances"),
        *_fields(c_size_t, "n k"),
        ("weights", c_void_p),
        *_fields(c_uint32, "index_type squared"),
    )


class Model(_Sized):
    _fields_ = (
        ("struct_size", c_size_t),
        ("bytes", c_void_p),
        *_fields(c_size_t, "size n dim clusters subclusters"),
        *_fields(c_uint32, "method metric contents writable noise skip_invalid_rows"),
        *_fields(c_float, "join_distance split_distance mean_distance"),
        ("reserved", c_uint32),
    )


class Merge(_Sized):
    _fields_ = (
        ("struct_size", c_size_t),
        *_fields(c_uint32 * 2, "children anchors"),
        ("sizes", c_float * 2),
        *_fields(c_float, "score similarity lc ls ds"),
        ("is_cut", c_uint32),
    )


class Level(ctypes.Structure):
    _fields_ = (("n_clusters", c_uint32), ("quality", c_float))


class Tracks(_Sized):
    _fields_ = (
        ("struct_size", c_size_t),
        ("ids", c_void_p),
        *_fields(c_size_t, "capacity clusters"),
        ("next_id", c_int64),
    )


class TrackMemory(_Sized):
    _fields_ = (
        ("struct_size", c_size_t),
        ("bytes", c_void_p),
        *_fields(c_size_t, "size used patience"),
    )


class Stream(_Sized):
    _fields_ = (
        ("struct_size", c_size_t),
        ("bytes", c_void_p),
        *_fields(c_size_t, "size capacity dim clusters"),
        ("ids", c_void_p),
        ("saved_size", c_size_t),
        ("next_id", c_int64),
        *_fields(c_uint64, "rows half_life"),
        *_fields(c_uint32, "metric skip_invalid_rows"),
    )


class Scores(_Sized):
    _fields_ = (
        *_fields(c_size_t, "struct_size reserved"),
        *_fields(c_double, "nmi ari fmi purity"),
    )


Progress = ctypes.CFUNCTYPE(c_int32, c_void_p, c_uint32, c_float)

_config, _result, _size = POINTER(Config), POINTER(Result), POINTER(c_size_t)
_points, _model, _stream = POINTER(Points), POINTER(Model), POINTER(Stream)
_tracks = POINTER(Tracks), POINTER(TrackMemory)
# An array's address and its length.
_array = (c_void_p, c_size_t)

# The result, then the arguments.
SIGNATURES: dict[str, tuple[Any, ...]] = {
    "dhc_scratch_size": (c_int32, c_size_t, c_size_t, _config, _size),
    "dhc_cluster": (c_int32, *_array, c_size_t, _config, *_array, c_void_p, _result),
    "dhc_config_init": (c_int32, _config, c_size_t, c_uint32),
    "dhc_cancel_if_set": (c_int32, c_void_p, c_uint32, c_float),
    "dhc_cancel": (c_int32, c_void_p),
    "dhc_fit": (c_int32, _points, _config, *_array, _model, _result),
    "dhc_graph_scratch_size": (c_int32, c_size_t, c_size_t, _config, _size),
    "dhc_fit_graph": (c_int32, POINTER(Graph), _config, *_array, _model, _result),
    "dhc_model_cut": (c_int32, _model, _config, _result),
    "dhc_model_labels": (c_int32, _model, *_array),
    "dhc_model_levels": (c_int32, _model, POINTER(Level), c_size_t, _size),
    "dhc_model_subclusters": (c_int32, _model, *_array),
    "dhc_model_outlier_scores": (c_int32, _model, *_array),
    "dhc_model_strengths": (c_int32, _model, *_array),
    "dhc_model_summarize": (c_int32, _model, _points, c_size_t, c_void_p, _size, *[c_void_p] * 2),
    "dhc_model_known_labels": (c_int32, _model, *_array),
    "dhc_question_scratch_size": (c_int32, c_size_t, _size),
    "dhc_model_questions": (c_int32, _model, *_array, _size, c_size_t, _size),
    "dhc_suggestion_scratch_size": (c_int32, _model, POINTER(Graph), _size),
    "dhc_model_suggest_mean_distance": (c_int32, _model, POINTER(Graph), *_array, *[c_void_p] * 2),
    "dhc_track_memory_size": (c_int32, c_size_t, c_size_t, _size),
    "dhc_track_memory_scratch_size": (c_int32, c_size_t, c_size_t, c_size_t, _size),
    "dhc_track_with_memory": (c_int32, _model, _model, _points, c_float, *_array, *_tracks),
    "dhc_model_merge": (c_int32, _model, c_size_t, POINTER(Merge)),
    "dhc_predict_strengths": (c_int32, _model, _points, c_uint32, c_void_p, c_void_p, _result),
    "dhc_model_export_size": (c_int32, _model, c_uint32, _size),
    "dhc_model_export": (c_int32, _model, c_uint32, *_array),
    "dhc_model_open_writable": (c_int32, *_array, _model),
    "dhc_stream_size": (c_int32, c_size_t, c_size_t, _config, _size),
    "dhc_stream_init": (c_int32, c_size_t, c_size_t, c_uint64, _config, *_array, _stream),
    "dhc_stream_add": (c_int32, _stream, _points, _result),
    "dhc_stream_merge": (c_int32, _stream, _stream),
    "dhc_stream_fit": (c_int32, _stream, _config, c_float, *_array, _model, _result),
    "dhc_stream_model": (c_int32, _stream, _model),
    "dhc_stream_points": (c_int32, _stream, _points),
    "dhc_stream_save": (c_int32, _stream, *_array),
    "dhc_stream_load_size": (c_int32, *_array, _size),
    "dhc_stream_load": (c_int32, *_array, *_array, _stream),
    "dhc_status_message": (c_char_p, c_int32),
    "dhc_version": (c_char_p,),
    "dhc_score_scratch_size": (c_int32, c_size_t, _size),
    "dhc_score": (c_int32, c_void_p, *_array, *_array, POINTER(Scores)),
}


def _load(loader: type[ctypes.CDLL]) -> ctypes.CDLL:
    suffix = {"win32": "dll", "darwin": "dylib"}.get(sys.platform, "so")
    path = Path(__file__).with_name(f"libdhc.{suffix}")
    try:
        loaded = loader(str(path))
    except OSError as error:
        raise ImportError(f"cannot load {path}; install dhc-ecs with pip: {error}") from error
    for name, (result, *arguments) in SIGNATURES.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, arguments
    return loaded


# Its calls release the GIL.
library = _load(ctypes.CDLL)
# For many short calls: beside a busy thread, winning the GIL back takes milliseconds each time.
library_holding_gil = _load(ctypes.PyDLL)


def message(status: int) -> str:
    text: bytes = library_holding_gil.dhc_status_message(status)
    return text.decode()


def check(status: int, bad_row: int = NO_ROW, first_row: int = 0) -> None:
    """Turns a failure into a ValueError with the library's message."""
    if status != OK:
        place = "" if bad_row == NO_ROW else f"row {first_row + bad_row}: "
        raise ValueError(place + message(status))


def check_result(status: int, result: Result) -> None:
    """Like `check`, for a call that can name two rows."""
    if status != OK and result.other_row != NO_ROW:
        raise ValueError(f"rows {result.bad_row} and {result.other_row}: {message(status)}")
    check(status, result.bad_row)
