"""The names that the user knows the columns and the clusters by."""

from collections.abc import Iterable
from typing import Any


def own_names(estimator: Any, X: Any) -> list[Any] | None:
    if hasattr(estimator, "feature_names_in_"):
        return list(estimator.feature_names_in_.tolist())
    # scikit-learn keeps only strings, and a frame's columns may be years.
    return list(X.columns.tolist()) if hasattr(X, "iloc") and hasattr(X, "columns") else None


def checked_names(argument: str, names: Any, count: int, kind: str) -> list[Any]:
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise ValueError(f"{argument} must be a list of names, not {names!r}")
    if len(listed := list(names)) != count:
        raise ValueError(f"{argument} has {len(listed)} names; give {count}, one for each {kind}")
    return listed


def cluster_names(names: Any, count: int) -> dict[int, str]:
    """From a name for each label, or from a mapping or a pandas series of some of them."""
    if names is None:
        return {}
    if not hasattr(names, "items"):
        names = dict(enumerate(checked_names("names", names, count, "cluster")))
    for label, _ in names.items():
        if label not in range(count):
            raise ValueError(f"names has the label {label!r}, and there are {count} clusters")
    return {int(label): str(name) for label, name in names.items()}
