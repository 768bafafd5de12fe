"""Tells a matrix of similarities from one of distances.

A row's similarity to itself is its largest, but so is a distance that was masked. What settles it
is whether the row that it gives the most is its like, or the farthest from it.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._distances import Dense, Sparse

_SAMPLED_ROWS = 128
# A row's entry for itself that is more than this many times any other only masks it.
_MASK_RATIO = 100
# The share by which a copy's similarity may pass the row's own.
_ROUNDING = 1e-3
# How far the votes must lie from a tie, in the standard deviations of chance.
_DEVIATIONS = 3


def refuse_similarities(entries: Dense | Sparse, diagonal: NDArray[Any]) -> None:
    count = min(len(diagonal), _SAMPLED_ROWS)
    sample = np.sort(np.random.default_rng(0).choice(len(diagonal), count, replace=False))
    sample = sample[(diagonal[sample] > 0) & (diagonal[sample] < np.inf)]
    with np.errstate(all="ignore"):
        usual = _column_means(entries, sample, len(diagonal))
        votes = np.array([_vote(entries, row, float(diagonal[row]), usual) for row in sample])
    if votes.sum() > _DEVIATIONS * np.sqrt(np.count_nonzero(votes)):
        _abi.check(_abi.SIMILARITIES, int(sample[votes.argmax()]))


def _column_means(entries: Dense | Sparse, sample: NDArray[Any], columns: int) -> NDArray[Any]:
    """An outlier's column is high or low in every row. A sparse one has too few entries to tell."""
    sums, counts = np.zeros((2, columns))
    for row in map(entries.row, sample if isinstance(entries, Dense) else ()):
        sums += np.where(np.isfinite(row), row, 0)
        counts += np.isfinite(row)
    means: NDArray[Any] = sums / np.maximum(counts, 1)
    return means


def _vote(entries: Dense | Sparse, number: int, own: float, usual: NDArray[Any]) -> int:
    """1 for similarities, -1 for distances, and 0 if the row does not tell."""
    row = entries.row(number).astype(np.float64)
    listed = np.flatnonzero(np.isfinite(row))
    if not len(listed) or np.ptp(row[listed]) == 0:
        return 0
    most, least = listed[row[listed].argmax()], listed[row[listed].argmin()]
    if own <= row[least] or own > _MASK_RATIO * row[most] > 0:
        return -1
    if own < row[most] * (1 - _ROUNDING):
        return 0
    of_most, of_least = entries.row(most), entries.row(least)
    # A search leaves out what is worse than all that it lists.
    if of_most[number] == np.inf and row[most] > of_most.max(where=of_most < np.inf, initial=0):
        return -1
    if of_least[number] == np.inf and row[least] < of_least.min() < np.inf:
        return 1
    contrast = of_most - of_least
    shared = listed[np.isfinite(contrast[listed])]
    if len(shared) < 2:
        return 0
    covariance = np.cov((row - usual)[shared], contrast[shared])[0, 1]
    return int(covariance > 0) - int(covariance < 0)
