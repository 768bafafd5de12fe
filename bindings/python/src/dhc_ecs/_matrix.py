"""Fits and predicts from precomputed distances."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from . import _abi, _distances
from ._distances import LEAST_DISTANCE, Dense, Mask, Sparse
from ._graph import Edges, Graph, batch_length
from ._progress import batches
from ._search import Indices, refuse
from ._similarities import refuse_similarities


def to_graph(
    matrix: Any, weights: NDArray[np.float32] | None, config: _abi.Config, verbose: bool
) -> Graph:
    """Equal rows form a pile, which takes one entry of a row however many they are."""
    rows = matrix.shape[0]
    if matrix.shape[1] != rows:
        raise ValueError(f"precomputed distances must be a square matrix, not {matrix.shape}")
    distances = Sparse(matrix) if sparse.issparse(matrix) else Dense(matrix)
    refuse_similarities(distances, matrix.diagonal())
    length = batch_length(matrix.size // rows)

    is_invalid = _blame(distances, list(batches(rows, length)))
    if not config.skip_invalid_rows:
        refuse(np.flatnonzero(is_invalid), _abi.BAD_NEIGHBOR_DISTANCE)
    counted = ~is_invalid if weights is None else ~is_invalid & (weights > 0)

    def from_counted(edges: Edges) -> Edges:
        return edges.take(counted[edges.starts])

    limit = config.split_distance or np.inf
    parts = batches(rows, length, "repeats", verbose)
    heads = _heads(rows, (from_counted(distances.copies(part, counted, limit)) for part in parts))
    graph = Graph.empty(rows, weights, config)
    graph.set_piles(heads, np.flatnonzero(is_invalid))
    for batch in batches(rows, length, "neighbors", verbose):
        graph.set_nearest(distances.to_piles(batch, counted, heads, graph.k))
    if radius := config.join_distance:
        parts = batches(rows, length, "join_distance", verbose)
        graph.set_forest(from_counted(distances.within(part, counted, radius)) for part in parts)
    if sparse.issparse(matrix):
        _warn_of_crowded_piles(matrix, graph, heads)
    return graph


def nearest(matrix: Any, counted: Mask, skips_invalid_rows: bool) -> Indices:
    """The counted column of each row's least distance, or -1 if it has no finite one."""
    rows, columns = matrix.shape
    is_sparse = sparse.issparse(matrix)
    # Among fewer rows, such zeros could well be distances.
    if not is_sparse and rows == columns > 2 and _distances.is_zero_on_one_side(matrix):
        raise ValueError("one triangle of X is all 0; give each row's distance to every fitted row")
    found, is_invalid = np.full(rows, -1), np.zeros(rows, bool)
    for batch in batches(rows, batch_length(matrix.size // rows)):
        block = matrix[batch]
        if is_sparse:
            starts, ends, entries = _distances.stored_entries(block)
            is_invalid[batch][starts[counted[ends] & ~(entries >= LEAST_DISTANCE)]] = True
            edges = Edges(starts, ends, _distances.lengths_of(entries, counted[ends]))
            edges = edges.shortest_by(starts)
        else:
            is_invalid[batch] = (counted & ~(block >= LEAST_DISTANCE)).any(axis=1)
            lengths = _distances.lengths_of(block, counted)
            edges = Edges(np.arange(len(block)), lengths.argmin(axis=1), lengths.min(axis=1))
        found[batch][edges.starts] = np.where(edges.lengths < np.inf, edges.ends, -1)
    if not skips_invalid_rows:
        refuse(np.flatnonzero(is_invalid), _abi.BAD_NEIGHBOR_DISTANCE)
    return np.where(is_invalid, -1, found)


def _blame(distances: Dense | Sparse, parts: list[slice]) -> Mask:
    """Which rows are invalid.

    One point with a NaN puts a NaN in every row. So a bad entry counts against its column if that
    one's row has more of them, and otherwise against its own row.
    """
    rows = parts[-1].stop
    counts = sum(np.bincount(distances.bad_entries(part).starts, minlength=rows) for part in parts)
    counts, is_invalid = np.asarray(counts), np.zeros(rows, bool)
    for part in parts:
        if counts[part].any():
            starts, ends, _ = distances.bad_entries(part)
            is_invalid[np.where(counts[ends] > counts[starts], ends, starts)] = True
    return is_invalid


def _heads(rows: int, parts: Iterable[Edges]) -> Indices:
    """The first row of each row's pile, given edges between equal rows."""
    starts, ends, _ = Edges.joined(parts)
    links = sparse.csr_matrix((np.ones(len(starts)), (starts, ends)), shape=(rows, rows))
    _, pile_of = csgraph.connected_components(links, directed=False)
    heads: Indices = np.unique(pile_of, return_index=True)[1][pile_of]
    return heads


def _warn_of_crowded_piles(matrix: Any, graph: Graph, heads: Indices) -> None:
    """A search for a fixed number of neighbours finds only copies of a row that has that many."""
    is_closed = np.bincount(heads, minlength=len(heads)) > 1
    is_closed[heads[graph.indices[:, 0] >= 0]] = False
    if is_closed.any() and heads.any() and np.ptp(np.diff(matrix.indptr)) == 0:
        warnings.warn(
            f"row {is_closed.argmax()} and its copies list only each other, which can break up "
            "their cluster; remove repeated rows and pass their counts as sample_weight",
            stacklevel=6,
        )
