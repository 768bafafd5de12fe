"""Builds the neighbour graph for a matrix of distances, or for a metric that the library lacks.

Each row lists its nearest others. `join_distance` must also hold beyond those, so one more column
holds a spanning forest of all the pairs within it: each row's edge to its parent.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from . import _abi
from ._progress import batches
from ._search import QUERY_BATCH, Indices, Search, check_distances, refuse, valid_rows

# The most that either method takes by default.
_DEFAULT_NEIGHBORS = 16
_ADAPTIVE_NEIGHBORS = 32
# Bounds the memory of a batch of distances.
_BATCH_ENTRIES = 1 << 22


class Graph(NamedTuple):
    """As dhc_graph takes it."""

    indices: NDArray[np.int32]
    distances: NDArray[np.float32]
    weights: NDArray[np.float32] | None


class _Edges(NamedTuple):
    starts: Indices
    ends: Indices
    lengths: NDArray[Any]

    def take(self, chosen: NDArray[Any]) -> "_Edges":
        return _Edges(self.starts[chosen], self.ends[chosen], self.lengths[chosen])


def of_matrix(
    matrix: Any, weights: NDArray[np.float32] | None, config: _abi.Config, verbose: bool
) -> Graph:
    """In a sparse matrix the stored entries are the edges, even those that are 0."""
    rows = matrix.shape[0]
    if matrix.shape[1] != rows:
        raise ValueError(f"precomputed distances must be a square matrix, not {matrix.shape}")
    check_distances(matrix)
    graph = _empty_graph(rows, weights, config)
    has_weight = np.ones(rows, bool) if weights is None else weights > 0
    k, length = graph.indices.shape[1] - 1, _batch_length(matrix.size // rows)

    def edges_of(batch: slice, radius: float | None) -> _Edges:
        """Those to other rows that have weight: all within `radius`, or at least the nearest."""
        block = matrix[batch]
        if sparse.issparse(block):
            block = block.tocoo()
            edges = _Edges(block.row + batch.start, block.col, block.data)
            is_kept = has_weight[edges.ends] & (edges.lengths <= (radius or np.inf))
            return edges.take(is_kept & (edges.starts != edges.ends))
        block = np.where(has_weight, block, np.inf)
        np.fill_diagonal(block[:, batch], np.inf)
        limits = radius or np.partition(block, k - 1)[:, k - 1, None]
        starts, ends = np.nonzero((block <= limits) & (block < np.inf))
        return _Edges(starts + batch.start, ends, block[starts, ends])

    for batch in batches(rows, length, "neighbors", verbose):
        _set_nearest(graph, edges_of(batch, None))
    if config.join_distance:
        parts = batches(rows, length, "join_distance", verbose)
        within = (edges_of(batch, config.join_distance) for batch in parts)
        _set_forest(graph, (edges.take(has_weight[edges.starts]) for edges in within))
    return graph


def of_rows(
    rows: NDArray[Any],
    weights: NDArray[np.float32] | None,
    metric: tuple[Any, Mapping[str, Any]],
    config: _abi.Config,
    verbose: bool,
) -> tuple[Graph, Search]:
    """The library labels a row without weight as its nearest neighbour, or -1 if it has none.

    So an invalid row gets no weight and no edges. The first of some equal rows takes the weight of
    them all, or they would be each other's only neighbours.
    """
    valid = valid_rows(rows, metric[0], config.skip_invalid_rows)
    weights = np.ones(len(rows), np.float32) if weights is None else weights
    refuse(np.flatnonzero(~(np.isfinite(weights) & (weights >= 0))), _abi.BAD_WEIGHT)
    counted = valid[weights[valid] > 0]
    _, firsts, copies = np.unique(rows[counted], return_index=True, return_inverse=True, axis=0)
    points, totals = counted[firsts], np.zeros_like(weights)
    totals[points] = np.bincount(copies.ravel(), weights[counted])
    graph = _empty_graph(len(rows), totals, config)
    search = Search(rows[points], points, *metric, config.threads)

    # One more than K, as a point finds itself.
    k = min(graph.indices.shape[1], len(points))
    for batch in batches(len(valid) if k else 0, QUERY_BATCH, "neighbors", verbose):
        lengths, ends = search.index.kneighbors(rows[valid[batch]], k)
        edges = _Edges(np.repeat(valid[batch], k), points[ends.ravel()], lengths.ravel())
        _set_nearest(graph, edges.take(edges.starts != edges.ends))

    def within_reach(batch: slice) -> _Edges:
        queries, radius = rows[points[batch]], config.join_distance
        found = search.index.radius_neighbors_graph(queries, radius, "distance").tocoo()
        return _Edges(points[batch][found.row], points[found.col], found.data)

    if config.join_distance:
        length = max(_batch_length(len(points)), 256)
        parts = batches(len(points), length, "join_distance", verbose)
        _set_forest(graph, map(within_reach, parts))
    return graph, search


def _empty_graph(rows: int, weights: NDArray[np.float32] | None, config: _abi.Config) -> Graph:
    k = min(config.neighbors or _DEFAULT_NEIGHBORS, rows)
    if config.method == _abi.METHOD["adaptive"]:
        k = min(k, _ADAPTIVE_NEIGHBORS)
    return Graph(np.full((rows, k + 1), -1, np.int32), np.zeros((rows, k + 1), np.float32), weights)


def _batch_length(entries_in_a_row: int) -> int:
    return max(_BATCH_ENTRIES // max(entries_in_a_row, 1), 1)


def _set_nearest(graph: Graph, edges: _Edges) -> None:
    """Fills all but the last column with each row's shortest edges."""
    edges = edges.take(np.lexsort((edges.lengths, edges.starts)))
    ranks = np.arange(len(edges.starts)) - np.searchsorted(edges.starts, edges.starts)
    fits = ranks < graph.indices.shape[1] - 1
    graph.indices[edges.starts[fits], ranks[fits]] = edges.ends[fits]
    graph.distances[edges.starts[fits], ranks[fits]] = edges.lengths[fits]


def _set_forest(graph: Graph, parts: Iterable[_Edges]) -> None:
    """Fills the last column with edges that connect whatever all of `parts` connect."""
    rows = len(graph.indices)

    def numbered(starts: Indices, ends: Indices) -> Any:
        """A matrix of the edges' numbers from 1, as SciPy takes a length of 0 for no edge."""
        numbers = np.arange(1.0, len(starts) + 1)
        places = starts.astype(np.int32), ends.astype(np.int32)
        return sparse.csr_matrix((numbers, places), shape=(rows + 1, rows + 1))

    forest = _Edges(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
    tree_of = np.arange(rows + 1)
    for edges in parts:
        edges = edges.take(tree_of[edges.starts] != tree_of[edges.ends])
        forest = _Edges(*map(np.concatenate, zip(forest, edges, strict=True)))
        # A matrix that lists an edge twice would add up its numbers.
        keys = forest.starts * rows + forest.ends
        forest = forest.take(np.unique(keys, return_index=True)[1])
        kept = csgraph.minimum_spanning_tree(numbered(forest.starts, forest.ends))
        forest = forest.take(kept.data.astype(np.intp) - 1)
        _, tree_of = csgraph.connected_components(kept, directed=False)

    # One search from an added root, above a row of each tree, finds every row's parent.
    _, tops = np.unique(tree_of[:rows], return_index=True)
    rooted = numbered(np.append(forest.starts, tops), np.append(forest.ends, [rows] * len(tops)))
    _, parents = csgraph.breadth_first_order(rooted, rows, directed=False)
    children = np.where(parents[forest.starts] == forest.ends, forest.starts, forest.ends)
    is_new = (graph.indices[children] != parents[children, None]).all(axis=1)
    graph.indices[children[is_new], -1] = parents[children[is_new]]
    graph.distances[children[is_new], -1] = forest.lengths[is_new]
