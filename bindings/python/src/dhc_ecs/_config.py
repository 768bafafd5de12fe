"""Turns the estimator's parameters into a dhc_config.

ctypes wraps a number that does not fit its field, so types and ranges are checked here.
"""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from sklearn.neighbors import VALID_METRICS

from . import _abi

_MAX_COUNT = 2**32 - 1
_LARGEST_FLOAT = float(np.finfo(np.float32).max)
_SMALLEST_FLOAT = float(np.finfo(np.float32).smallest_normal)


def to_config(parameters: Mapping[str, Any]) -> _abi.Config:
    def count(name: str, least: int = 1) -> int:
        return (
            0 if parameters[name] is None else to_count(name, parameters[name], least, "None or ")
        )

    def amount(name: str) -> float:
        value = parameters[name]
        _require(_is_number(value, Real), name, "a number", value)
        return float(value)

    def flag(name: str) -> bool:
        value = parameters[name]
        _require(isinstance(value, bool | np.bool_), name, "True or False", value)
        return bool(value)

    def choice(name: str, numbers: Mapping[str, int]) -> int:
        return number_of(name, parameters[name], numbers)

    config = _abi.Config()
    method = choice("method", _abi.METHOD)
    _abi.check(_abi.library_holding_gil.dhc_config_init(config, config.struct_size, method))
    if not needs_graph(parameters["metric"]):
        config.metric = choice("metric", _abi.METRIC)
    _check_metric_params(parameters["metric"], parameters["metric_params"])
    config.greedy_distance = choice("greedy_distance", _abi.GREEDY_DISTANCE)
    config.clusters = count("n_clusters")
    config.min_clusters = count("min_clusters")
    config.max_clusters = count("max_clusters")
    config.level = count("level", least=0)
    config.min_cluster_size = count("min_cluster_size")
    config.max_cluster_size = count("max_cluster_size")
    config.join_distance = to_distance("join_distance", parameters["join_distance"])
    config.split_distance = to_distance("split_distance", parameters["split_distance"])
    config.mean_distance = to_distance("mean_distance", parameters["mean_distance"])
    config.exact_neighbors = flag("exact_neighbors")
    config.neighbors = count("n_neighbors", least=2)
    config.subclusters = count("n_subclusters")
    config.randomness = amount("randomness")
    config.noise = flag("noise")
    config.skip_invalid_rows = flag("skip_invalid_rows")
    config.threads = _threads(parameters["n_jobs"])
    if parameters["threshold"] is not None:
        config.threshold = amount("threshold")
        # In C, 0 asks the adaptive method for its automatic cut; here None does.
        config.threshold = config.threshold or _SMALLEST_FLOAT
    return config


def needs_graph(metric: object) -> bool:
    """Whether the library lacks the metric, so that it is given a neighbour graph instead."""
    if isinstance(metric, str) and metric in _abi.METRIC:
        return False
    is_known = isinstance(metric, str) and any(metric in names for names in VALID_METRICS.values())
    wanted = ", ".join(map(repr, _abi.METRIC)) + ", 'precomputed' or a metric of NearestNeighbors"
    _require(is_known or callable(metric), "metric", f"one of {wanted}", metric)
    return True


def to_count(name: str, value: Any, least: int, or_else: str = "") -> int:
    is_valid = _is_number(value, Integral) and least <= value <= _MAX_COUNT
    _require(is_valid, name, f"{or_else}an integer from {least} to {_MAX_COUNT}", value)
    return int(value)


def to_distance(name: str, value: Any) -> float:
    """Rounds up to a float32, so that points at exactly this distance are still within it."""
    if value is None:
        return 0.0
    is_valid = _is_number(value, Real) and 0 < value <= _LARGEST_FLOAT
    _require(is_valid, name, "None or a positive, finite number", value)
    nearest = np.float32(value)
    return float(nearest if float(nearest) >= value else np.nextafter(nearest, np.float32("inf")))


def is_verbose(verbose: Any) -> bool:
    _require(isinstance(verbose, Integral | np.bool_), "verbose", "True or False", verbose)
    return bool(verbose > 0)


def number_of(name: str, value: object, numbers: Mapping[str, int]) -> int:
    is_known = isinstance(value, str) and value in numbers
    _require(is_known, name, "one of " + ", ".join(map(repr, numbers)), value)
    return numbers[str(value)]


def name_of(number: int, numbers: Mapping[str, int]) -> str:
    return next(name for name in numbers if numbers[name] == number)


def _check_metric_params(metric: object, params: object) -> None:
    _require(params is None or isinstance(params, Mapping), "metric_params", "a dict", params)
    takes_params = needs_graph(metric) and metric != "precomputed"
    _require(takes_params or not params, "metric_params", f"None for metric={metric!r}", params)


def _threads(n_jobs: Any) -> int:
    is_valid = n_jobs is None or (_is_number(n_jobs, Integral) and n_jobs != 0)
    _require(is_valid, "n_jobs", "None or an integer other than 0", n_jobs)
    return min(int(effective_n_jobs(n_jobs)), _MAX_COUNT)


def _is_number(value: object, kind: type) -> bool:
    return isinstance(value, kind) and not isinstance(value, bool)


def _require(is_valid: bool, name: str, wanted: str, value: object) -> None:
    if not is_valid:
        raise ValueError(f"{name} must be {wanted}, not {value!r}")
