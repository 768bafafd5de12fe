"""The table that explains each cluster to a person."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._contrast import set_apart_by
from ._exemplars import exemplars
from ._model import Model, Weights
from ._summary import distinct_names, flat_table


def describe(
    model: Model,
    summary: NDArray[np.void],
    rows: Any,
    weights: Weights,
    metric: object,
    names: Sequence[Any] | None,
    counts: tuple[int, int],
) -> NDArray[np.void]:
    """`rows` is None if there are no columns. `counts` are of the exemplars and the columns."""
    masses = np.ones(model.view.n) if weights is None else weights.astype(np.float64)
    typical = exemplars(model, summary["exemplar"], rows, masses, counts[0])
    fields = {"size": summary["size"], "exemplars": np.fromiter(typical, object)}
    if rows is not None:
        titles = distinct_names(names, rows.shape[1])
        apart = set_apart_by(rows, masses, model.labels(), metric, titles, counts[1])
        fields |= {"set_apart_by": np.fromiter(apart, object), "centroid": summary["centroid"]}
    return flat_table(fields, names)
