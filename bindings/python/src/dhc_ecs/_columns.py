"""The names that the user knows the columns by."""

from collections.abc import Iterable
from typing import Any


def own_names(estimator: Any, X: Any) -> list[Any] | None:
    if hasattr(estimator, "feature_names_in_"):
        return list(estimator.feature_names_in_.tolist())
    # scikit-learn keeps only strings, and a frame's columns may be years.
    return list(X.columns.tolist()) if hasattr(X, "iloc") and hasattr(X, "columns") else None


def checked_names(names: Any, count: int) -> list[Any]:
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise ValueError(f"column_names must be a list of names, not {names!r}")
    if len(listed := list(names)) != count:
        raise ValueError(f"column_names has {len(listed)} names, and X has {count} columns")
    return listed
