"""Where the parts of the plot of the tree go. Across, the unit is rows or weight."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _tree
from ._model import Model, Weights
from ._tree import MIXED, NOISE

Doubles = NDArray[np.float64]

# Within a cluster, a branch below this share of all rows is too thin to see.
_THINNEST = 1 / 150
# Groups that never meet under a mean distance are drawn this far above the last that do.
_HEADROOM = 1.1


class Strip(NamedTuple):
    """One cut, as pieces in the order of the leaves. A piece's noise lies at its right end."""

    labels: NDArray[np.int32]
    starts: Doubles
    widths: Doubles
    # Of each cluster, which can be in several pieces.
    sizes: Doubles

    def widest_pieces(self) -> NDArray[np.intp]:
        """One for each cluster."""
        order = np.argsort(-self.widths, kind="stable")
        return order[np.unique(self.labels[order], return_index=True)[1]]


class Layout:
    def __init__(self, model: Model, weights: Weights) -> None:
        self.model, self._leaves = model, model.view.subclusters
        self._weights = np.ones(model.view.n) if weights is None else weights.astype(np.float64)
        self.starts, self.widths = _tree.spans(model, self._weigh(model.subclusters, self._leaves))
        self.labels = _tree.node_labels(model)
        self.heights = np.concatenate([np.zeros(self._leaves), _heights(model)])
        # Heights from scores keep their whole range, or a lone cloud would seem to have parts.
        distance = model.view.mean_distance
        self.top = float(max(self.heights[-1], distance) if distance else 1)
        self._members = _tree.spans(model, self._kept_by(model))[1]

    def branches(self) -> tuple[Doubles, NDArray[np.int32]]:
        """Lines of three corners and their labels, which are MIXED above the clusters' roots."""
        children = self.model.merges["children"].ravel()
        parents = self._leaves + np.arange(len(children)) // 2
        is_wide = self.widths[children] >= _THINNEST * self.widths[-1]
        is_above = (self.labels[parents] == MIXED) | self._is_at_or_above_a_root()[children]
        is_above &= self.labels[children] != NOISE
        is_shown, labels = is_wide | is_above, np.where(is_above, MIXED, self.labels[children])
        children, parents = children[is_shown], parents[is_shown]
        x, y = self.starts + self.widths / 2, self.heights
        arms = [(x[children], y[children]), (x[children], y[parents]), (x[parents], y[parents])]
        # A node whose branches are all too thin reaches down to its rows.
        ends = np.setdiff1d(np.append(children, len(x) - 1), parents)
        feet = [(x[ends], y[ends]), *[(x[ends], 0 * y[ends])] * 2]
        lines = np.concatenate([arms, feet], axis=2).transpose(2, 0, 1)
        return lines, np.concatenate([labels[is_shown], self.labels[ends]])

    def roots(self) -> NDArray[np.intp]:
        """For each cluster, the lowest node with the most of its rows and none of another's."""
        order = np.argsort(-self._members, kind="stable")
        order = order[self.labels[order] >= 0]
        return order[np.unique(self.labels[order], return_index=True)[1]]

    def strip(self, cut: Model) -> Strip:
        kept, of_leaf = self._kept_by(cut), _tree.leaf_labels(cut)
        order = np.lexsort((self.widths[: self._leaves], self.starts[: self._leaves]))
        order = order[of_leaf[order] != NOISE]
        # A piece also ends at noise that can be seen, so that it stays below its branches.
        noise = np.diff(self.starts[order] - np.cumsum(kept[order]) + kept[order], prepend=0)
        is_new = np.diff(of_leaf[order], prepend=NOISE) != 0
        firsts = np.flatnonzero(is_new | (noise > _THINNEST * self.widths[-1]))
        leaves, widths = order[firsts], np.add.reduceat(kept[order], firsts)
        sizes = self._weigh(cut.labels(), cut.view.clusters)
        return Strip(of_leaf[leaves], self.starts[leaves], widths, sizes)

    def _is_at_or_above_a_root(self) -> NDArray[np.bool_]:
        # The label NOISE picks the last value, and MIXED the one before.
        most = np.append(self._members[self.roots()], [-np.inf, np.inf])
        found: NDArray[np.bool_] = self._members >= most[self.labels]
        return found

    def _kept_by(self, cut: Model) -> Doubles:
        """What each leaf weighs without its noise."""
        return self._weigh(np.where(cut.labels() >= 0, self.model.subclusters, -1), self._leaves)

    def _weigh(self, groups: NDArray[np.int32], count: int) -> Doubles:
        has_group = groups >= 0
        return np.bincount(groups[has_group], self._weights[has_group], count).astype(np.float64)


def _heights(model: Model) -> Doubles:
    heights = model.linkage[:, 2]
    if not model.view.mean_distance:
        return heights
    with np.errstate(divide="ignore"):
        distances = 1 / np.minimum.accumulate(model.merges["score"], dtype=np.float64)
    highest = distances[np.isfinite(distances)].max(initial=model.view.mean_distance)
    limited: Doubles = np.minimum(distances, _HEADROOM * highest)
    return limited
