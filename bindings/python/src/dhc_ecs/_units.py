"""Notices columns in such different units that Euclidean distance hardly sees half of them.

The rule is that of the command line, in cli/src/units.rs.
"""

import inspect
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._progress import batches

# How many times the widest column may spread as far as the narrower half of the columns together.
_MOST_RATIO = 10.0
# Up to three columns may be a position, and a scanned road is far longer than it is wide.
_MOST_RATIO_OF_POSITIONS = 500.0
# The rows are read in place, so only this many values are copied at a time.
_VALUES_AT_ONCE = 1 << 16


def warn_of_units(rows: NDArray[Any], names: list[Any] | None, config: _abi.Config) -> None:
    # A distance says that the columns share a unit.
    has_distance = config.join_distance or config.split_distance or config.mean_distance
    if config.metric != _abi.METRIC["euclidean"] or has_distance:
        return
    with np.errstate(all="ignore"):
        found = _unequal_columns(*_moments(rows))
    if found:
        *columns, ratio = found
        widest, middle = columns if names is None else (repr(names[it]) for it in columns)
        warnings.warn(
            f"column {widest} decides the distances, as it spreads {ratio:.0f} times as far as "
            f'column {middle}; if the columns are in different units, pass metric="standardized"',
            stacklevel=_level_of_caller(),
        )


def _moments(rows: NDArray[Any]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each column's mean and deviation, over the rows without gaps."""
    count, (origin, sums, squares) = 0, np.zeros((3, rows.shape[1]))
    for batch in batches(len(rows), max(_VALUES_AT_ONCE // rows.shape[1], 1)):
        part = rows[batch]
        if not np.isfinite(part).all():
            part = part[np.isfinite(part).all(axis=1)]
        if len(part) and not count:
            # Measured from a row, a constant column's deviation is exactly 0.
            origin = part[0].astype(np.float64)
        part = part - origin
        count += len(part)
        sums += np.einsum("ij->j", part)
        squares += np.einsum("ij,ij->j", part, part)
    return origin + sums / count, np.sqrt(squares / count - (sums / count) ** 2)


def _unequal_columns(
    means: NDArray[np.float64], deviations: NDArray[np.float64]
) -> tuple[int, int, float] | None:
    """The widest column, the widest of the narrower half and their ratio, if it is too large."""
    varying = np.flatnonzero((deviations > 0) & (deviations < np.inf))
    if not len(varying):
        return None
    order = varying[np.argsort(-deviations[varying], kind="stable")]
    widest, narrower = order[0], order[len(order) // 2 :]
    most = _MOST_RATIO_OF_POSITIONS if len(order) <= 3 else _MOST_RATIO
    # Principal components share a unit, however unequal they are.
    are_components = widest == varying[0] and (abs(means) <= deviations / 2)[varying].all()
    if are_components or deviations[widest] <= most * np.linalg.norm(deviations[narrower]):
        return None
    return int(widest), int(narrower[0]), float(deviations[widest] / deviations[narrower[0]])


def _level_of_caller() -> int:
    """The first frame outside the package, as `fit_predict` is one deeper than `fit`."""
    level, frame = 0, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level
