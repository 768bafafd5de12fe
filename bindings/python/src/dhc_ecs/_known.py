"""Turns what the caller knows of the rows into a dhc_known."""

import ctypes
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi

_LARGEST_LABEL = 2**31 - 1
_ROWS = ctypes.POINTER(ctypes.c_size_t)


class Promises(NamedTuple):
    """As `fit` is given them."""

    must_link: ArrayLike | None
    cannot_link: ArrayLike | None
    known_labels: ArrayLike | None

    def labels(self, rows: int) -> NDArray[np.int32] | None:
        return None if self.known_labels is None else _to_labels(self.known_labels, rows)

    def add_to(self, config: _abi.Config, rows: int) -> _abi.Config:
        """A copy of `config`, which keeps them alive."""
        if all(value is None for value in self):
            return config
        must = _to_pairs("must_link", self.must_link, rows)
        cannot = _to_pairs("cannot_link", self.cannot_link, rows)
        labels = self.labels(rows)
        known = _abi.Known(
            labels=None if labels is None else labels.ctypes.data,
            must_link=must.ctypes.data_as(_ROWS),
            must_link_count=len(must),
            cannot_link=cannot.ctypes.data_as(_ROWS),
            cannot_link_count=len(cannot),
            keeps_alive=(labels, must, cannot),
        )
        fields = {name: getattr(config, name) for name, *_ in config._fields_[1:]}
        return _abi.Config(**fields | {"known": ctypes.pointer(known)}, keeps_alive=known)


def _to_integers(name: str, values: Any, wanted: str) -> NDArray[Any]:
    """Whole numbers may come as floats, as they do from a table."""
    try:
        array = np.asarray(values if hasattr(values, "shape") else list(values))
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be {wanted}") from None
    if array.dtype.kind not in "iuf" or not (np.isfinite(array) & (array == array.round())).all():
        raise ValueError(f"{name} must be {wanted}")
    return array


def _to_pairs(name: str, pairs: ArrayLike | None, rows: int) -> NDArray[np.uintp]:
    wanted = "pairs of row numbers, such as [(0, 5), (2, 7)]"
    array = _to_integers(name, [] if pairs is None else pairs, wanted)
    if array.size and (array.ndim != 2 or array.shape[1] != 2):
        raise ValueError(f"{name} must be {wanted}, not of shape {array.shape}")
    if len(outside := array[(array < 0) | (array >= rows)]):
        raise ValueError(f"{name} names row {outside[0]:.0f}, but the rows are 0 to {rows - 1}")
    return np.array(array.reshape(-1, 2), np.uintp, order="C")


def _to_labels(labels: ArrayLike, rows: int) -> NDArray[np.int32]:
    wanted = "whole numbers, with -1 for none; pandas.factorize makes them of names"
    array = _to_integers("known_labels", labels, wanted)
    if array.shape != (rows,):
        raise ValueError(
            f"known_labels has shape {array.shape}; give one for each of the {rows} rows"
        )
    if len(outside := np.flatnonzero((array < -1) | (array > _LARGEST_LABEL))):
        raise ValueError(
            f"row {outside[0]}: a known label must be from 0 to {_LARGEST_LABEL}, or -1 for none"
        )
    return np.array(array, np.int32)
