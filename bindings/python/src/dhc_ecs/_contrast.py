"""The columns that set each cluster apart from the others."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.preprocessing import normalize

Doubles = NDArray[np.float64]

# In standard deviations of the column. Below it, clusters mostly overlap.
_LEAST_GAP = 0.5
# A cluster is high or low if this share of its gap is to one side, and else in the middle.
_ONE_SIDED = 0.75


def set_apart_by(
    rows: Any,
    weights: Doubles,
    labels: NDArray[np.int32],
    metric: object,
    names: list[str],
    count: int,
) -> list[dict[str, str]]:
    """For each cluster, up to `count` columns with the side that it is on, widest gap first.

    The gap is the mean distance from the cluster's mean to those of the other clusters. Unlike the
    distance to the mean of the rest, it also finds a cluster that lies between two others.
    """
    clusters, members = labels.max() + 1, np.flatnonzero((labels >= 0) & (weights > 0))
    found: list[dict[str, str]] = [{} for _ in range(clusters)]
    present, own = np.unique(labels[members], return_inverse=True)
    if len(present) < 2:
        return found
    values = _as_measured(rows[members].astype(np.float64), metric)
    shares = weights[members] / weights[members].sum()
    sizes = np.bincount(own, shares).astype(np.float64)
    means = sparse.csr_matrix((shares / sizes[own], (own, np.arange(len(own))))) @ values
    means = means.toarray() if sparse.issparse(means) else means
    deviations = _deviations(values, shares)
    scale = np.divide(1, deviations, out=np.zeros_like(deviations), where=deviations > 0)
    above, below = _distances_down(means * scale, sizes), _distances_down(-means * scale, sizes)
    for label, size, up, down in zip(present, sizes, above, below, strict=True):
        gaps = up + down
        clear = np.flatnonzero(gaps > _LEAST_GAP * max(1 - size, np.finfo(float).eps))
        for column in clear[np.argsort(-gaps[clear], kind="stable")[:count]]:
            bar = _ONE_SIDED * gaps[column]
            side = "high" if up[column] >= bar else "low" if down[column] >= bar else "middle"
            found[label][names[column]] = side
    return found


def _as_measured(values: Any, metric: object) -> Any:
    """Without what the metric ignores, and scaled so that no square overflows."""
    if metric == "cosine":
        values = normalize(normalize(values, norm="max"))
    elif metric == "haversine" and not sparse.issparse(values):
        # Longitudes are counted from the widest empty stretch, wherever the date line is.
        taken = np.unique(values[:, 1] % 360)
        start = taken[np.diff(taken, prepend=taken[-1] - 360).argmax()]
        values[:, 1] = (values[:, 1] % 360 - start) % 360
    if sparse.issparse(values):
        values = sparse.csr_matrix(values)
        values.sum_duplicates()
        low, high = (it.toarray()[0] for it in (values.min(axis=0), values.max(axis=0)))
    else:
        low, high = values.min(axis=0), values.max(axis=0)
    # A constant column becomes 0, or rounding alone would set clusters apart.
    scale = np.divide(1, np.maximum(-low, high), out=np.zeros_like(low), where=low < high)
    return values @ sparse.diags(scale) if sparse.issparse(values) else values * scale


def _deviations(values: Any, shares: Doubles) -> Doubles:
    means = values.T @ shares
    if sparse.issparse(values):
        entries, columns = values.tocoo(), values.shape[1]
        of_entry = shares[entries.row]
        stored = np.bincount(
            entries.col, of_entry * (entries.data - means[entries.col]) ** 2, columns
        )
        is_full = np.bincount(entries.col, minlength=columns) == len(shares)
        zeros = np.where(is_full, 0, 1 - np.bincount(entries.col, of_entry, columns)).clip(0)
        variances = stored + zeros * means**2
    else:
        variances = shares @ (values - means) ** 2
    deviations: Doubles = np.sqrt(variances)
    return deviations


def _distances_down(means: Doubles, sizes: Doubles) -> Doubles:
    """In each column, the sum over the lower clusters of their size times their distance."""
    order = np.argsort(means, axis=0)
    steps = np.diff(np.take_along_axis(means, order, 0), axis=0)
    sums = np.zeros_like(means)
    np.put_along_axis(sums, order[1:], np.cumsum(steps * np.cumsum(sizes[order[:-1]], 0), 0), 0)
    return sums
