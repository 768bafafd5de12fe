"""Nearest rows under a metric that the library lacks."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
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

    @staticmethod
    def valid_rows(rows: Any, metric: object, skips_invalid_rows: bool) -> Indices:
        is_bad = np.isinf(rows) if metric == "nan_euclidean" else ~np.isfinite(rows)
        is_invalid = is_bad.any(axis=1)
        if not skips_invalid_rows:
            refuse(np.flatnonzero(is_invalid), _abi.NON_FINITE)
        return np.flatnonzero(~is_invalid)

    @staticmethod
    def distinct(rows: Any, metric: object) -> tuple[Indices, Indices]:
        """The first of each set of equal rows, in an order of their values, and each row's set."""
        _, firsts, copies = np.unique(rows, return_index=True, return_inverse=True, axis=0)
        return firsts, copies.ravel()

    def neighbors(self, rows: Any, k: int) -> tuple[NDArray[Any], Indices]:
        """The distances to each row's `k` nearest fitted rows, in order, and their numbers."""
        lengths, found = self.index.kneighbors(rows, k)
        return lengths, self.points[found]

    def within(self, rows: Any, radius: float) -> Any:
        """A COO matrix of distances, with a column for each of `points`."""
        return self.index.radius_neighbors_graph(rows, radius, "distance").tocoo()

    def nearest(self, rows: Any, skips_invalid_rows: bool) -> Indices:
        """The nearest fitted row to each, or -1 for an invalid one."""
        valid = self.valid_rows(rows, self.arguments[2], skips_invalid_rows)
        nearest = np.full(rows.shape[0], -1)
        for batch in batches(len(valid), QUERY_BATCH):
            nearest[valid[batch]] = self.neighbors(rows[valid[batch]], 1)[1][:, 0]
        return nearest


def refuse(bad_rows: Indices, status: int) -> None:
    """Raises the library's error for the first of `bad_rows`, if there is one."""
    if len(bad_rows):
        _abi.check(status, int(bad_rows[0]))
