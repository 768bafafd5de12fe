"""SciPy's sparse rows, which the library is given as a neighbour graph."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn import config_context
from sklearn.neighbors import NearestNeighbors
from sklearn.preprocessing import normalize

from . import _abi
from ._config import to_distance
from ._graph import Edges, Graph
from ._model import Model, Weights, to_table
from ._remeasure import Rows, candidates, squares
from ._search import Indices, Search, refuse

METRICS = ("euclidean", "cosine")
# Bounds a chunk of the products between rows, in MiB.
_WORKING_MEMORY = 128
# It keeps a pair at exactly the radius, and is too little to change a float32.
_RADIUS_SLACK = 1 + 2.0**-26


class SparseSearch(Search):
    """Measures as the library does: the cosine metric is the chord between directions."""

    @staticmethod
    def valid_rows(rows: Any, metric: object, skips_invalid_rows: bool) -> Indices:
        entries = _canonical(rows).tocoo()
        faults = np.full(rows.shape[0], _abi.ZERO_VECTOR if metric == "cosine" else _abi.OK)
        faults[entries.row] = _abi.OK
        faults[entries.row[~np.isfinite(entries.data)]] = _abi.NON_FINITE
        invalid = np.flatnonzero(faults != _abi.OK)
        if len(invalid) and not skips_invalid_rows:
            refuse(invalid, int(faults[invalid[0]]))
        return np.flatnonzero(faults == _abi.OK)

    @staticmethod
    def distinct(rows: Any, metric: object) -> tuple[Indices, Indices]:
        # The last digits of a direction depend on the length that it came from.
        rows = _directions(rows).astype(np.float32) if metric == "cosine" else _canonical(rows)
        spans = map(slice, rows.indptr[:-1], rows.indptr[1:])
        keys = [rows.data[span].tobytes() + rows.indices[span].tobytes() for span in spans]
        _, firsts, copies = np.unique(np.array(keys, object), True, True)
        return firsts, copies

    @cached_property
    def index(self) -> Any:
        return NearestNeighbors(algorithm="brute", n_jobs=self.arguments[4]).fit(self.fitted.moved)

    @cached_property
    def fitted(self) -> Rows:
        return self.embed(self.arguments[0])

    def neighbors(self, rows: Any, k: int) -> tuple[NDArray[Any], Indices]:
        rows = self.embed(rows)
        with config_context(working_memory=_WORKING_MEMORY):
            lengths, found = self.index.kneighbors(rows.moved, min(max(k, 2), len(self.points)))
        # The products are judged by the second nearest, as the first may be the row itself.
        if len(coarse := np.flatnonzero(rows.are_coarse(lengths[:, :2].max(axis=1)))):
            for edges in candidates(rows.take(coarse), self.fitted, lengths[coarse, -1]):
                edges, ranks = edges.shortest_of_each(k)
                places = coarse[edges.starts], ranks
                lengths[places], found[places] = edges.lengths, edges.ends
        return lengths[:, :k], self.points[found[:, :k]]

    def within(self, rows: Any, radius: float) -> Any:
        rows, radius = self.embed(rows), radius * _RADIUS_SLACK
        if not rows.are_coarse(radius).any():
            with config_context(working_memory=_WORKING_MEMORY):
                return super().within(rows.moved, radius)
        shape = rows.exact.shape[0], len(self.points)
        parts = candidates(rows, self.fitted, np.full(shape[0], radius))
        edges = Edges.joined(part.take(part.lengths <= radius) for part in parts)
        return sparse.coo_matrix((edges.lengths, (edges.starts, edges.ends)), shape)

    def embed(self, rows: Any) -> Rows:
        if self.arguments[2] == "cosine":
            return Rows(*[_directions(rows)] * 2)
        rows = _canonical(rows)
        return Rows(rows, rows - sparse.csr_matrix(np.ones((rows.shape[0], 1))) @ self._origin)

    @cached_property
    def _origin(self) -> Any:
        """The median of each column, which spares most rows a second measuring.

        It is 0 unless half of the column is filled, so the rows stay about as sparse as they are.
        """
        rows = _canonical(self.arguments[0])
        columns, counts = np.unique(rows.indices, return_counts=True)
        columns = columns[2 * counts > rows.shape[0]]
        filled = rows[:, columns].toarray()
        medians = np.partition(filled, len(filled) // 2, axis=0)[len(filled) // 2]
        return _canonical(
            sparse.csr_matrix((medians, columns, [0, len(columns)]), (1, rows.shape[1]))
        )


def kind_of_search(rows: Any) -> type[Search]:
    return SparseSearch if sparse.issparse(rows) else Search


def is_sparse(rows: Any) -> bool:
    """SciPy's, or a pandas frame whose columns all leave out their zeros."""
    return sparse.issparse(rows) or (_is_sparse_frame(rows) and not _hides_values(rows))


def filled_in(rows: Any) -> Any:
    """A sparse frame that leaves out another value than 0 has no sparse matrix."""
    return rows.sparse.to_dense() if _is_sparse_frame(rows) and _hides_values(rows) else rows


def _is_sparse_frame(rows: Any) -> bool:
    # Not by `rows.sparse`, which may as well be a column.
    return (
        hasattr(rows, "columns")
        and hasattr(rows, "iloc")
        and all(hasattr(dtype, "fill_value") for dtype in rows.dtypes)
    )


def _hides_values(frame: Any) -> bool:
    return any(dtype.fill_value != 0 for dtype in frame.dtypes)


def check_metric(rows: object, metric: object) -> None:
    if is_sparse(rows) and metric not in (*METRICS, "precomputed"):
        dense = "X.toarray()" if sparse.issparse(rows) else "X.sparse.to_dense()"
        raise ValueError(
            f"sparse rows need the metric 'euclidean' or 'cosine', not {metric!r}; "
            f"choose one of those, or pass {dense}"
        )


def for_graph(config: _abi.Config) -> _abi.Config:
    """A graph has no metric, so distances in one minus the cosine become its chords."""
    if config.metric != _abi.METRIC["cosine"]:
        return config
    config = _abi.Config.from_buffer_copy(config)
    config.metric = _abi.METRIC["euclidean"]
    for name in ("join_distance", "split_distance"):
        setattr(config, name, to_distance(name, (2 * getattr(config, name)) ** 0.5 or None))
    return config


def for_means(graph: Graph, search: Search | None) -> Graph:
    """A graph's mean is that of its entries, and that of sparse rows is one of squares."""
    if not isinstance(search, SparseSearch):
        return graph
    if search.arguments[2] == "cosine":
        return graph._replace(distances=(graph.distances**2 / 2).astype(np.float32))
    return graph._replace(distances=graph.distances**2, is_squared=True)


def are_far(model: Model, search: SparseSearch, rows: Any, labels: NDArray[np.int32]) -> Any:
    """Whether each row is beyond the mean distance from the cluster with its label."""
    own, leaves = model.labels()[search.points], model.subclusters
    # Each cluster is measured from one of its rows, as products lose precision far from the origin.
    members = np.zeros(model.view.clusters + 1, np.intp)
    members[own] = np.arange(len(own))
    fitted = search.fitted.exact
    fitted, rows = fitted - fitted[members[own]], search.embed(rows).exact - fitted[members[labels]]
    in_leaf = np.bincount(leaves[leaves >= 0])[leaves[search.points]]
    copies = in_leaf / np.bincount(leaves[search.points])[leaves[search.points]]
    # Noise is a last cluster, which the label -1 picks.
    places = own % (model.view.clusters + 1), np.arange(len(own))
    shares = sparse.csr_matrix((copies, places), (model.view.clusters + 1, len(own)))
    shares = normalize(shares, "l1")
    products = (shares @ fitted)[labels].multiply(rows).sum(axis=1).A1
    means = (shares @ squares(fitted))[labels] + squares(rows) - 2 * products
    distance = model.view.mean_distance
    return means > (2 * distance if search.arguments[2] == "cosine" else distance**2)


def summarize(model: Model, rows: Any, weights: Weights) -> NDArray[np.void]:
    if model.view.dim:
        # The model holds as many values already.
        return model.summarize(rows.toarray(), weights)
    table, labels, rows = model.summarize(None, weights), model.labels(), _canonical(rows)
    weights = np.ones(len(labels), np.float32) if weights is None else weights
    centroids, lows, highs = np.empty((3, len(table), rows.shape[1]))
    for label, size in enumerate(table["size"]):
        members = np.flatnonzero((labels == label) & (weights > 0))
        own = rows[members].tocsc()
        centroids[label] = own.T @ (weights[members] / size)
        lows[label], highs[label] = own.min(axis=0).toarray(), own.max(axis=0).toarray()
    return to_table([table["size"], table["exemplar"], centroids, lows, highs])


def _canonical(rows: Any) -> Any:
    """A copy in which equal rows store the same."""
    rows = sparse.csr_matrix(rows, dtype=np.float64, copy=True)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    return rows


def _directions(rows: Any) -> Any:
    """Dividing in two steps keeps the squares in range."""
    rows = _canonical(rows)
    if not rows.shape[0]:
        return rows
    largest = np.maximum.reduceat(np.abs(rows.data), rows.indptr[:-1])
    rows.data /= np.repeat(largest, np.diff(rows.indptr))
    return normalize(rows, copy=False)
