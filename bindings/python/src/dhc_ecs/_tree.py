"""Walks over a model's hierarchy. Nodes are numbered as in a SciPy linkage matrix."""

import numpy as np
from numpy.typing import NDArray

from ._model import Model

NOISE, MIXED = -1, -2


def leaf_labels(model: Model) -> NDArray[np.int32]:
    """Each sub-cluster's cluster, or NOISE if all its rows are noise."""
    labels, is_fitted = np.full(model.view.subclusters, NOISE, np.int32), model.subclusters >= 0
    np.maximum.at(labels, model.subclusters[is_fitted], model.labels()[is_fitted])
    return labels


def node_labels(model: Model) -> NDArray[np.int32]:
    """The one cluster that has rows below each node, or else NOISE or MIXED."""
    labels = leaf_labels(model).tolist()
    for left, right in model.merges["children"].tolist():
        found = {labels[left], labels[right]} - {NOISE}
        labels.append(MIXED if len(found) > 1 else max(found, default=NOISE))
    return np.array(labels, np.int32)


def spans(model: Model, widths: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each node's start and width, if the leaves lie side by side with the wider branch first."""
    children, sizes = model.merges["children"].tolist(), widths.tolist()
    for left, right in children:
        sizes.append(sizes[left] + sizes[right])
    starts = [0.0] * len(sizes)
    for node, pair in reversed(list(enumerate(children, len(widths)))):
        first, second = sorted(pair, key=lambda child: -sizes[child])
        starts[first], starts[second] = starts[node], starts[node] + sizes[first]
    return np.array([starts, sizes], np.float64)
