"""Distances between sparse rows by their differences, where products are too coarse.

|a - b|² = |a|² + |b|² - 2 a·b loses the gap between two rows that lie far from the origin. The
products still say which rows could be near, so only those are measured again.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics.pairwise import euclidean_distances

from ._graph import Edges, batch_length
from ._progress import batches

# The share of a squared distance by which it may be off, which a float32 hardly shows.
_TOLERANCE = 2.0**-25


class Rows(NamedTuple):
    """As they are, and moved to the origin of the products."""

    exact: Any
    moved: Any

    def take(self, chosen: NDArray[Any]) -> "Rows":
        return Rows(self.exact[chosen], self.moved[chosen])

    def errors(self) -> NDArray[np.float64]:
        """How far products may miss the squared distance from each row to one that is near it."""
        roundings = 8 + 4 * np.sqrt(np.diff(self.moved.indptr))
        errors: NDArray[np.float64] = roundings * np.finfo(float).eps * squares(self.moved)
        return errors

    def are_coarse(self, lengths: NDArray[Any] | float) -> NDArray[np.bool_]:
        return self.errors() > _TOLERANCE * np.square(lengths)


def squares(rows: Any) -> Any:
    return rows.multiply(rows).sum(axis=1).A1


def candidates(rows: Rows, fitted: Rows, reaches: NDArray[Any]) -> Iterator[Edges]:
    """Exact edges to all that lies within each row's reach and a little more, in whole rows."""
    limits, count = reaches**2 * (1 + _TOLERANCE) + 2 * rows.errors(), fitted.exact.shape[0]
    entries = sum(int(np.diff(side.exact.indptr).max()) for side in (rows, fitted))
    for batch in batches(len(limits), batch_length(count)):
        rough = euclidean_distances(rows.moved[batch], fitted.moved, squared=True)
        starts, ends = np.nonzero(rough <= limits[batch, None])
        starts, lengths = starts + batch.start, np.empty(len(starts))
        for part in batches(len(starts), batch_length(entries)):
            lengths[part] = np.sqrt(squares(rows.exact[starts[part]] - fitted.exact[ends[part]]))
        yield Edges(starts, ends, lengths)
