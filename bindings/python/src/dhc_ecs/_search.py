"""Nearest rows under a metric that the library lacks, or by a matrix of distances."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.neighbors import NearestNeighbors

from . import _abi
from ._progress import batches

Indices = NDArray[np.integer[Any]]

# Short enough for Ctrl-C, and long enough for the search to be efficient.
QUERY_BATCH = 4096


class Search:
    """scikit-learn's search among some of the fitted rows, whose numbers are `points`."""

    def __init__(
        self, rows: NDArray[Any], points: Indices, metric: Any, params: Mapping[str, Any], jobs: int
    ) -> None:
        # A pickle holds these, and not the index, whose form changes with scikit-learn.
        self.arguments = rows, points, metric, dict(params), jobs
        self.points = points

    @cached_property
    def index(self) -> Any:
        rows, _, metric, params, jobs = self.arguments
        others = {name: value for name, value in params.items() if name != "p"}
        return NearestNeighbors(
            metric=metric, p=params.get("p", 2), metric_params=others or None, n_jobs=jobs
        ).fit(rows)

    def nearest(self, rows: NDArray[Any], skips_invalid_rows: bool) -> Indices:
        """The nearest fitted row to each, or -1 for an invalid one."""
        valid = valid_rows(rows, self.arguments[2], skips_invalid_rows)
        nearest = np.full(len(rows), -1)
        for batch in batches(len(valid), QUERY_BATCH):
            found = self.index.kneighbors(rows[valid[batch]], 1, return_distance=False)
            nearest[valid[batch]] = self.points[found[:, 0]]
        return nearest


def nearest_in_matrix(matrix: Any) -> Indices:
    """The column of each row's least distance, or -1 if it has no finite one."""
    check_distances(matrix)
    if not sparse.issparse(matrix):
        return np.where(np.isfinite(matrix.min(axis=1)), matrix.argmin(axis=1), -1)
    entries = matrix.tocoo()
    order = np.lexsort((entries.col, entries.data))
    order = order[np.isfinite(entries.data[order])]
    rows, firsts = np.unique(entries.row[order], return_index=True)
    nearest = np.full(matrix.shape[0], -1)
    nearest[rows] = entries.col[order[firsts]]
    return nearest


def check_distances(matrix: Any) -> None:
    if sparse.issparse(matrix):
        bad_rows = np.searchsorted(matrix.indptr, np.flatnonzero(~(matrix.data >= 0)), "right") - 1
    else:
        bad_rows = np.flatnonzero(~(matrix.min(axis=1) >= 0))
    refuse(bad_rows, _abi.BAD_NEIGHBOR_DISTANCE)


def valid_rows(rows: NDArray[Any], metric: object, skips_invalid_rows: bool) -> Indices:
    is_invalid = (np.isinf(rows) if metric == "nan_euclidean" else ~np.isfinite(rows)).any(axis=1)
    if not skips_invalid_rows:
        refuse(np.flatnonzero(is_invalid), _abi.NON_FINITE)
    return np.flatnonzero(~is_invalid)


def refuse(bad_rows: Indices, status: int) -> None:
    """Raises the library's error for the first of `bad_rows`, if there is one."""
    if len(bad_rows):
        _abi.check(status, int(bad_rows[0]))
