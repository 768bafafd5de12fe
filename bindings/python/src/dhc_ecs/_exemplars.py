"""Several typical rows for each cluster."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse

from . import _tree
from ._model import Model


def exemplars(
    model: Model, firsts: NDArray[Any], rows: Any, weights: NDArray[np.float64], count: int
) -> list[list[int]]:
    """Up to `count` for each cluster, from its first on. With `rows`, no two are equal.

    A cluster's densest rows lie together and look alike. So its rows are put in the order of the
    tree, which suits any metric, and each of `count` stretches gives its own densest.
    """
    labels = model.labels()
    places = _tree.spans(model, np.ones(model.view.subclusters))[0]
    order = np.flatnonzero((labels >= 0) & (weights > 0))
    order = order[np.lexsort((places[model.subclusters[order]], labels[order]))]
    bounds = np.searchsorted(labels[order], np.arange(len(firsts) + 1))
    return [
        _of_cluster(model, order[start:stop], first, rows, weights, count)
        for first, start, stop in zip(firsts.tolist(), bounds, bounds[1:], strict=False)
    ]


def _of_cluster(
    model: Model,
    members: NDArray[np.intp],
    first: int,
    rows: Any,
    weights: NDArray[np.float64],
    count: int,
) -> list[int]:
    own = weights[members]
    stretches = ((np.cumsum(own) - own / 2) / own.sum() * min(count, len(own))).astype(np.intp)
    ranked = np.argsort(model.outlier_scores[members], kind="stable")
    members, stretches = members[ranked], stretches[ranked]
    chosen, is_free, is_unseen = [first], *np.ones((2, len(members)), bool)
    while len(chosen) < count:
        is_free &= ~_are_copies(model, members, chosen[-1], rows)
        is_unseen &= ~np.isin(stretches, stretches[members == chosen[-1]])
        if not is_free.any():
            break
        # Where copies or heavy rows fill whole stretches, another gives a second row.
        candidates = is_free & is_unseen if (is_free & is_unseen).any() else is_free
        chosen.append(int(members[candidates.argmax()]))
    return chosen


def _are_copies(model: Model, members: NDArray[np.intp], row: int, rows: Any) -> NDArray[np.bool_]:
    are_equal: NDArray[np.bool_] = members == row
    if rows is not None:
        # Copies share a sub-cluster, so few rows need to be compared.
        near = np.flatnonzero(model.subclusters[members] == model.subclusters[row])
        differ = rows[members[near]] != rows[np.full(len(near), row) if issparse(rows) else [row]]
        are_equal[near] = np.ravel(differ.sum(axis=1)) == 0
    return are_equal
