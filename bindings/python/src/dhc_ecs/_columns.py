"""The names that the user knows the columns by."""

from typing import Any


def own_names(estimator: Any, X: Any) -> list[Any] | None:
    if hasattr(estimator, "feature_names_in_"):
        return list(estimator.feature_names_in_.tolist())
    # scikit-learn keeps only strings, and a frame's columns may be years.
    return list(X.columns.tolist()) if hasattr(X, "iloc") and hasattr(X, "columns") else None
