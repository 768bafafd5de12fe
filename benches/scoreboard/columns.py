"""What each column of the scoreboard asks of a method. docs/quality.md defines them."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.cluster import HDBSCAN
from sklearn.neighbors import KNeighborsClassifier

from dhc_ecs import DHC
from tasks import Integers, Task

# From a set and the pieces that it is to give, to the score of each.
Column = Callable[[Task, int], Iterable[float]]

_QUESTIONS, _KNOWN_SHARE = 20, 0.05
# The peers refuse fewer rows than they take neighbours, so those count as noise.
_LEAST_FOR_PEERS = 6
# Each set of these comes from one embedding, in which one distance parts all classes.
_ONE_SCALE = {"identities", "speakers", "logs", "records"}


def _unaided(task: Task, **settings: Any) -> Integers:
    return DHC(metric=task.metric, **settings).fit_predict(task.rows)


def _on_whole(method: Callable[[Task], Integers]) -> Column:
    return lambda task, _: [task.whole().score(method(task.whole()))]


def _on_pieces(kind: str, method: Callable[[Task], Integers]) -> Column:
    return lambda task, count: (it.score(method(it)) for it in task.pieces(kind, count))


def _asked(task: Task, _: int) -> list[float]:
    task = task.whole()
    task = task.take(np.flatnonzero(task.truth))
    model = DHC(metric=task.metric).fit(task.rows)
    same: list[list[int]] = []
    different: list[list[int]] = []
    for _ in range(_QUESTIONS):
        for a, b in model.questions(1):
            (same if task.truth[a] == task.truth[b] else different).append([a, b])
        model.fit(task.rows, must_link=same, cannot_link=different)
    return [task.score(model.labels_)]


def _carried(task: Task, count: int, *, has_distance: bool = True) -> Iterator[float]:
    if task.family not in _ONE_SCALE:
        return
    classes = task.random("half").permutation(np.unique(task.truth[task.truth > 0]))
    is_example = np.isin(task.truth, classes[::2])
    example, rest = task.take(np.flatnonzero(is_example)), task.take(np.flatnonzero(~is_example))
    distance = _teach(example, example.truth).suggest_mean_distance() if has_distance else None
    for kind in ("few", "sample", "one"):
        for piece in rest.pieces(kind, count):
            yield piece.score(_unaided(piece, mean_distance=distance))


def _with_known_labels(method: Callable[[Task, Integers], Integers]) -> Column:
    def column(task: Task, _: int) -> list[float]:
        task = task.whole()
        is_given = (task.random("known").random(len(task.truth)) < _KNOWN_SHARE) & (task.truth > 0)
        found = method(task, np.where(is_given, task.truth, -1))
        return [replace(task, truth=task.truth * ~is_given).score(found)]

    return column


def _teach(task: Task, labels: Integers) -> DHC:
    with warnings.catch_warnings():
        # Some log lines have the same words and different templates.
        warnings.filterwarnings("ignore", "rows .* are equal")
        return DHC(metric=task.metric).fit(task.rows, known_labels=labels)


def _nearest_known_row(task: Task, labels: Integers) -> Integers:
    if not (is_given := labels >= 0).any():
        return np.zeros_like(labels)
    classifier = KNeighborsClassifier(1, metric=task.metric)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The number of unique classes")
        found: Integers = classifier.fit(task.rows[is_given], labels[is_given]).predict(task.rows)
    return found


def _dense(task: Task) -> Any:
    """The sparse rows are of unit length, so Euclidean distances rank as the cosine does."""
    rows = task.rows
    return rows[:, np.unique(rows.indices)].toarray() if sparse.issparse(rows) else rows


@cache
def _mend_fast_hdbscan() -> None:
    """Numba cannot compile a call in version 0.3 that leaves out two unused trees."""
    from fast_hdbscan import cluster_trees
    from numba import njit

    original = cluster_trees.get_condensed_tree_clusters_bcubed

    def call(tree: Any, labels: Any, a: Any = None, b: Any = None, virtual: bool = False) -> Any:
        return original(tree, labels, tree if a is None else a, tree if b is None else b, virtual)

    cluster_trees.get_condensed_tree_clusters_bcubed = njit(call)


def _fast_hdbscan(task: Task, labels: Integers) -> Integers:
    import fast_hdbscan

    _mend_fast_hdbscan()
    rows = _dense(task)
    # With no label, and on a few sets where it raises, it gets its answer without labels.
    if (labels >= 0).any():
        with suppress(KeyError):
            return np.asarray(fast_hdbscan.HDBSCAN(semi_supervised=True).fit(rows, labels).labels_)
    return np.asarray(fast_hdbscan.HDBSCAN().fit(rows).labels_)


def _hdbscan(task: Task) -> Integers:
    if len(task.truth) < _LEAST_FOR_PEERS:
        return np.full(len(task.truth), -1)
    return np.asarray(HDBSCAN(metric=task.metric, copy=True).fit_predict(task.rows))


def _plscan(task: Task) -> Integers:
    from fast_plscan import PLSCAN

    if len(task.truth) < _LEAST_FOR_PEERS:
        return np.full(len(task.truth), -1)
    # It raises if all rows are equal, and then has found no cluster.
    with suppress(ValueError):
        return np.asarray(PLSCAN().fit_predict(_dense(task)))
    return np.full(len(task.truth), -1)


def _without_knowledge(method: Callable[[Task], Integers], suffix: str = "") -> dict[str, Column]:
    kinds = "few", "sample", "one", "excerpt"
    columns = {"whole": _on_whole(method)} | {kind: _on_pieces(kind, method) for kind in kinds}
    return {name + suffix: column for name, column in columns.items()}


COLUMNS: dict[str, Column] = {
    **_without_knowledge(_unaided),
    "asked": _asked,
    "known": _with_known_labels(lambda task, labels: _teach(task, labels).labels_),
    "carried": _carried,
}

PEERS: dict[str, Column] = {
    **_without_knowledge(_hdbscan, ":hdbscan"),
    **_without_knowledge(_plscan, ":plscan"),
    "carried:unaided": partial(_carried, has_distance=False),
    "known:nearest": _with_known_labels(_nearest_known_row),
    "known:hdbscan": _with_known_labels(_fast_hdbscan),
}
