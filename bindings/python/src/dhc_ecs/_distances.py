"""Reads a square matrix of distances as edges, some rows at a time. The diagonal is no edge."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._graph import Edges, batch_length
from ._progress import batches
from ._search import Indices

Mask = NDArray[np.bool_]

# As in dhc_graph: from here to 0, a distance is rounding.
LEAST_DISTANCE = -1e-5
# Distances from dot products leave equal rows up to this share of the longest apart.
_COPY_DISTANCE = 1e-4
# What two equal rows' distances to a third may differ by, in units of the last place of 1.
_COPY_ROUNDINGS = 16


class Dense:
    """If only one triangle is filled, it stands for the other too."""

    def __init__(self, matrix: NDArray[Any]) -> None:
        has_upper, has_lower = _has_upper(matrix), _has_upper(matrix.T)
        self._matrix = matrix.T if has_lower and not has_upper else matrix
        self._is_triangle = has_upper != has_lower
        self._numbers = np.arange(len(matrix))

    def row(self, number: int) -> NDArray[Any]:
        """With infinity on the diagonal, and where there is no edge."""
        row: NDArray[Any] = self._read(np.array([number]))[0]
        return row

    def bad_entries(self, batch: slice) -> Edges:
        block = self._read(self._numbers[batch])
        return _edges_where(~(block >= LEAST_DISTANCE), block, batch)

    def within(self, batch: slice, counted: Mask, radius: float) -> Edges:
        block = self._lengths(self._numbers[batch], counted)
        return _edges_where(block <= radius, block, batch)

    def copies(self, batch: slice, counted: Mask, limit: float) -> Edges:
        """To each row's nearest, if that is at 0, or if only rounding tells the two apart."""
        starts = self._numbers[batch]
        block = self._lengths(starts, counted)
        edges = Edges(starts, block.argmin(axis=1), block.min(axis=1))
        longest = block.max(axis=1, where=block < np.inf, initial=0)
        is_copy = edges.lengths == 0
        close = np.flatnonzero(
            ~is_copy & (edges.lengths <= np.minimum(_COPY_DISTANCE * longest, limit))
        )
        own, others = block[close], self._lengths(edges.ends[close], counted)
        rounding = _COPY_ROUNDINGS * _precision(own) * np.minimum(longest[close, None], 1)
        differs = (own > others + rounding) | (others > own + rounding)
        # They do differ in each other's column, as their own is the diagonal.
        is_copy[close] = differs.sum(axis=1) <= 2
        return edges.take(is_copy)

    def to_piles(self, batch: slice, counted: Mask, heads: Indices, k: int) -> Edges:
        """To the heads of at least the `k` nearest other piles."""
        block = self._lengths(self._numbers[batch], counted)
        order = np.argsort(heads)
        piles, firsts = np.unique(heads[order], return_index=True)
        if len(piles) < len(heads):
            block = np.minimum.reduceat(block[:, order], firsts, axis=1)
            block[piles == heads[batch, None]] = np.inf
        last = min(k, len(piles)) - 1
        limits = np.partition(block, last)[:, last, None]
        edges = _edges_where((block <= limits) & (block < np.inf), block, batch)
        return edges._replace(ends=piles[edges.ends])

    def _read(self, rows: Indices) -> NDArray[Any]:
        block = self._matrix[rows]
        if self._is_triangle:
            np.copyto(block, self._matrix.T[rows], where=self._numbers < rows[:, None])
        block[np.arange(len(rows)), rows] = np.inf
        return block

    def _lengths(self, rows: Indices, counted: Mask) -> NDArray[Any]:
        return lengths_of(self._read(rows), counted)


class Sparse:
    """The stored entries are the edges, even those that are 0. It has the methods of `Dense`."""

    def __init__(self, matrix: Any) -> None:
        edges, rows = stored_entries(matrix), matrix.shape[0]
        edges = edges.take(edges.starts != edges.ends)
        is_upper, is_filled = edges.starts < edges.ends, _is_filled(edges.lengths)
        for side in (is_upper, ~is_upper):
            # A few zeros are distances. A whole triangle of them is not.
            is_blank = side.sum() in (0, rows * (rows - 1) // 2) and not is_filled[side].any()
            if is_blank and is_filled.any():
                edges = edges.take(~side)
                edges = Edges.joined([edges, Edges(edges.ends, edges.starts, edges.lengths)])
                edges = edges.take(np.argsort(edges.starts, kind="stable"))
                break
        self._edges, self._rows = edges, rows

    def row(self, number: int) -> NDArray[Any]:
        edges, row = self._read(slice(number, number + 1)), np.full(self._rows, np.inf)
        row[edges.ends] = edges.lengths
        return row

    def bad_entries(self, batch: slice) -> Edges:
        edges = self._read(batch)
        return edges.take(~(edges.lengths >= LEAST_DISTANCE))

    def within(self, batch: slice, counted: Mask, radius: float) -> Edges:
        edges = self._read(batch)
        edges = edges._replace(lengths=lengths_of(edges.lengths, counted[edges.ends]))
        return edges.take((edges.lengths <= radius) & (edges.lengths < np.inf))

    def copies(self, batch: slice, counted: Mask, limit: float) -> Edges:
        return self.within(batch, counted, 0)

    def to_piles(self, batch: slice, counted: Mask, heads: Indices, k: int) -> Edges:
        edges = self.within(batch, counted, np.inf)
        edges = edges._replace(ends=heads[edges.ends])
        edges = edges.take(edges.ends != heads[edges.starts])
        return edges.shortest_by(edges.starts * len(heads) + edges.ends)

    def _read(self, batch: slice) -> Edges:
        start, stop = np.searchsorted(self._edges.starts, [batch.start, batch.stop])
        return self._edges.take(slice(start, stop))


def stored_entries(matrix: Any) -> Edges:
    """Those of a CSR matrix, row by row. As in SciPy, one that is stored in parts is their sum."""
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    entries = matrix.tocoo()
    return Edges(entries.row.astype(np.intp), entries.col.astype(np.intp), entries.data)


def lengths_of(entries: NDArray[Any], is_counted: Mask) -> NDArray[Any]:
    """Rounding becomes 0, and what is bad or does not count becomes infinity."""
    return np.where(is_counted & (entries >= LEAST_DISTANCE), np.maximum(entries, 0), np.inf)


def is_zero_on_one_side(matrix: NDArray[Any]) -> bool:
    has_upper, has_lower = (
        any(block.any() for block in _upper_blocks(side)) for side in (matrix, matrix.T)
    )
    return has_upper != has_lower


def _precision(block: NDArray[Any]) -> NDArray[Any]:
    """That of each row, since distances computed as floats are often passed as doubles."""
    with np.errstate(over="ignore", under="ignore"):
        is_single = (block == block.astype(np.float32)).all(axis=1, keepdims=True)
    return np.where(is_single, np.finfo(np.float32).eps, np.finfo(np.float64).eps)


def _upper_blocks(matrix: NDArray[Any]) -> Iterator[NDArray[Any]]:
    for batch in batches(len(matrix), batch_length(len(matrix))):
        yield np.triu(matrix[batch], batch.start + 1)


def _has_upper(matrix: NDArray[Any]) -> bool:
    return any(_is_filled(block).any() for block in _upper_blocks(matrix))


def _is_filled(entries: NDArray[Any]) -> Mask:
    """A triangle that was left out holds 0, NaN or infinity."""
    is_filled: Mask = (entries != 0) & (entries < np.inf)
    return is_filled


def _edges_where(is_chosen: Mask, block: NDArray[Any], batch: slice) -> Edges:
    starts, ends = np.nonzero(is_chosen)
    return Edges(starts + batch.start, ends, block[starts, ends])
