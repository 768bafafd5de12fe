"""The neighbour graph that the library is given, where it cannot measure the rows itself.

Each row lists its nearest others, and has two more entries. One ties it to its copies. The other is
for `join_distance`, which must also hold beyond the nearest: it is the row's edge to its parent, in
a spanning forest of all the pairs within that distance.
"""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from . import _abi
from ._progress import batches
from ._search import QUERY_BATCH, Indices, Search, refuse

# The most that the paper method takes by default.
_PAPER_NEIGHBORS = 16
# The most that the adaptive method can take. Those beyond its K stand in for near copies, and
# measure the gaps between groups.
_ADAPTIVE_NEIGHBORS = 32
# A mean distance is exact only over listed pairs, so its graph lists as many as this holds.
_ENTRIES_FOR_MEANS, _NEIGHBORS_FOR_MEANS = 1 << 22, 64
# Bounds the memory of a batch of distances.
_BATCH_ENTRIES = 1 << 22


class Edges(NamedTuple):
    starts: Indices
    ends: Indices
    lengths: NDArray[Any]

    @staticmethod
    def joined(parts: Iterable["Edges"]) -> "Edges":
        return Edges(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, chosen: NDArray[Any] | slice) -> "Edges":
        return Edges(self.starts[chosen], self.ends[chosen], self.lengths[chosen])

    def shortest_by(self, keys: Indices) -> "Edges":
        """One edge for each key. Ties go to the lowest end."""
        order = np.lexsort((self.ends, self.lengths, keys))
        return self.take(order[np.unique(keys[order], return_index=True)[1]])

    def shortest_of_each(self, k: int) -> tuple["Edges", Indices]:
        """The `k` shortest from each start, and their ranks."""
        edges = self.take(np.lexsort((self.lengths, self.starts)))
        ranks = np.arange(len(edges.starts)) - np.searchsorted(edges.starts, edges.starts)
        return edges.take(ranks < k), ranks[ranks < k]


class Graph(NamedTuple):
    """As dhc_graph takes it."""

    indices: NDArray[np.int32]
    distances: NDArray[np.float32]
    weights: NDArray[np.float32] | None
    is_squared: bool = False

    @staticmethod
    def empty(rows: int, weights: NDArray[np.float32] | None, config: _abi.Config) -> "Graph":
        k = min(config.neighbors or _PAPER_NEIGHBORS, rows)
        if config.method == _abi.METHOD["adaptive"]:
            k = min(_ADAPTIVE_NEIGHBORS, rows)
        if config.mean_distance:
            k = min(max(_ENTRIES_FOR_MEANS // rows, _NEIGHBORS_FOR_MEANS), rows)
        shape = rows, k + 2
        return Graph(np.full(shape, -1, np.int32), np.zeros(shape, np.float32), weights)

    @property
    def k(self) -> int:
        return int(self.indices.shape[1]) - 2

    def set_nearest(self, edges: Edges) -> None:
        """Fills the first `k` columns with each row's shortest edges."""
        self.set_ranked(*edges.shortest_of_each(self.k))

    def set_ranked(self, edges: Edges, ranks: Indices) -> None:
        """Writes each edge in the row of its start and the column of its rank."""
        self.indices[edges.starts, ranks] = edges.ends
        self.distances[edges.starts, ranks] = edges.lengths

    def set_piles(self, heads: Indices, invalid: Indices) -> None:
        """Puts each row at 0 from its head. An invalid row gets a NaN, for the library to skip."""
        self.indices[:, self.k] = heads
        self.indices[invalid, self.k] = (invalid + 1) % len(heads)
        self.distances[invalid, self.k] = np.nan

    def set_forest(self, parts: Iterable[Edges]) -> None:
        """Fills the last column with edges that connect whatever all of `parts` connect."""
        rows = len(self.indices)

        def numbered(starts: Indices, ends: Indices) -> Any:
            """A matrix of the edges' numbers from 1, as SciPy takes a length of 0 for no edge."""
            numbers = np.arange(1.0, len(starts) + 1)
            places = starts.astype(np.int32), ends.astype(np.int32)
            return sparse.csr_matrix((numbers, places), shape=(rows + 1, rows + 1))

        forest = Edges(np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0))
        tree_of = np.arange(rows + 1)
        for edges in parts:
            edges = edges.take(tree_of[edges.starts] != tree_of[edges.ends])
            forest = Edges.joined([forest, edges])
            # A matrix that lists an edge twice would add up its numbers.
            keys = forest.starts * rows + forest.ends
            forest = forest.take(np.unique(keys, return_index=True)[1])
            kept = csgraph.minimum_spanning_tree(numbered(forest.starts, forest.ends))
            forest = forest.take(kept.data.astype(np.intp) - 1)
            _, tree_of = csgraph.connected_components(kept, directed=False)

        # One search from an added root, above a row of each tree, finds every row's parent.
        _, tops = np.unique(tree_of[:rows], return_index=True)
        rooted = numbered(
            np.append(forest.starts, tops), np.append(forest.ends, [rows] * len(tops))
        )
        _, parents = csgraph.breadth_first_order(rooted, rows, directed=False)
        children = np.where(parents[forest.starts] == forest.ends, forest.starts, forest.ends)
        # An entry for the same pair may be longer, if the distances are not symmetric.
        is_shorter = self.distances[children] <= forest.lengths.astype(np.float32)[:, None]
        is_new = ~(is_shorter & (self.indices[children] == parents[children, None])).any(axis=1)
        self.indices[children[is_new], -1] = parents[children[is_new]]
        self.distances[children[is_new], -1] = forest.lengths[is_new]


def of_rows(
    rows: Any,
    weights: NDArray[np.float32] | None,
    kind: type[Search],
    metric: tuple[Any, Mapping[str, Any]],
    config: _abi.Config,
    verbose: bool,
    known_labels: NDArray[np.int32] | None,
) -> tuple[Graph, Search]:
    """The library labels a row without weight as its nearest neighbour, or -1 if it has none.

    The first of some equal rows takes the weight of them all, or they would be each other's only
    neighbours. The others have one edge, to that row.
    """
    valid = kind.valid_rows(rows, metric[0], config.skip_invalid_rows)
    weights = np.ones(rows.shape[0], np.float32) if weights is None else weights
    refuse(np.flatnonzero(~(np.isfinite(weights) & (weights >= 0))), _abi.BAD_WEIGHT)
    counted = valid[weights[valid] > 0]
    firsts, copies = kind.distinct(rows[counted], metric[0])
    points, totals = counted[firsts], np.zeros_like(weights)
    dissenters: Indices = np.empty(0, np.intp)
    if known_labels is not None and sparse.issparse(rows):
        dissenters = _part_by_labels(known_labels, counted, copies, points)
    totals[points] = np.bincount(copies, weights[counted] * ~np.isin(counted, dissenters))
    totals[dissenters] = weights[dissenters]
    graph = Graph.empty(len(weights), totals, config)
    heads = np.arange(len(weights))
    heads[counted] = points[copies]
    graph.set_piles(heads, np.setdiff1d(np.arange(len(weights)), valid))
    valid = valid[heads[valid] == valid]
    search = kind(rows[points], points, *metric, config.threads)

    _list_nearest(graph, search, rows[valid], valid, verbose)
    lengths = graph.distances[graph.distances > 0]
    graph.distances[dissenters, graph.k] = lengths.min() if len(lengths) else 1

    def within_reach(batch: slice) -> Edges:
        found = search.within(rows[points[batch]], config.join_distance)
        return Edges(points[batch][found.row], points[found.col], found.data)

    if config.join_distance:
        length = max(batch_length(len(points)), 256)
        parts = batches(len(points), length, "join_distance", verbose)
        graph.set_forest(map(within_reach, parts))
    return graph, search


def of_search(search: Search, rows: int, config: _abi.Config) -> Graph:
    """The same for the rows that a fit has kept. Their copies have no entries."""
    graph = Graph.empty(rows, None, config)
    _list_nearest(graph, search, search.arguments[0], search.points, verbose=False)
    return graph


def _list_nearest(graph: Graph, search: Search, rows: Any, numbers: Indices, verbose: bool) -> None:
    # One more than K, as a point finds itself.
    k = min(graph.k + 1, len(search.points))
    length = min(QUERY_BATCH, batch_length(8 * k))
    for batch in batches(len(numbers) if k else 0, length, "neighbors", verbose):
        lengths, ends = search.neighbors(rows[batch], k)
        is_other = ends != numbers[batch, None]
        ranks = is_other.cumsum(axis=1) - 1
        # A distance that is not defined is no edge. A row that has no other is invalid.
        is_listed = is_other & (ranks < graph.k) & ((ranks == 0) | ~np.isnan(lengths))
        starts = np.repeat(numbers[batch], is_listed.sum(axis=1))
        graph.set_ranked(Edges(starts, ends[is_listed], lengths[is_listed]), ranks[is_listed])


def _part_by_labels(
    labels: NDArray[np.int32], rows: Indices, pile_of: Indices, heads: Indices
) -> Indices:
    """Returns the rows whose label is not the commonest of their pile, and moves its head to that.

    Sparse rows mostly count words, and different texts often have the same counts. So unlike dense
    rows, equal ones can be parted.
    """
    is_labelled = labels[rows] >= 0
    rows, piles = rows[is_labelled], pile_of[is_labelled]
    votes, firsts, counts = np.unique([piles, labels[rows]], True, False, True, axis=1)
    order = np.lexsort((-counts, votes[0]))
    voted, starts, rivals = np.unique(votes[0, order], True, False, True)
    heads[voted[rivals > 1]] = rows[firsts[order[starts[rivals > 1]]]]
    is_parted = np.isin(piles, voted[rivals > 1]) & (labels[rows] != labels[heads[piles]])
    if is_parted.any():
        pair = heads[piles[is_parted][0]], rows[is_parted][0]
        warnings.warn(
            f"rows {min(pair)} and {max(pair)} are equal but have different known labels; they are "
            "kept apart, and their unlabelled copies go with the commonest label",
            stacklevel=6,
        )
    parted: Indices = rows[is_parted]
    return parted


def batch_length(entries_in_a_row: int) -> int:
    return max(_BATCH_ENTRIES // max(entries_in_a_row, 1), 1)
