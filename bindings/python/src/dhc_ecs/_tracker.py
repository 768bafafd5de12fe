"""Ids that last from one fit to the next."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import issparse
from sklearn.utils.validation import check_is_fitted

from ._abi import DEFAULT_PATIENCE
from ._config import to_count, to_distance
from ._estimator import DHC
from ._model import Model, Step


class Tracker:
    """Gives clusters ids that last from one frame or day to the next.

    A cluster that persists keeps its id, and a new one gets an id that has never been given. Of a
    split or a merge, the part that shares the most points keeps the id. An id goes back to the rows
    that earned it when a merge parts again, and to an object that was hidden for a few frames. The
    tracker holds its own copy of the previous model, so one estimator can be fitted again and
    again. It can be pickled.

    Parameters
    ----------
    max_move : float, optional
        How far a point may lie from the previous cluster and still count for it, in the unit of
        `join_distance`. None is the typical distance between two points of the narrower of the two
        clusters, and at least `join_distance` and `mean_distance`. Set it for faster objects.
    patience : int, default=10
        The frames for which a hidden cluster is remembered. One that has merged into another is
        remembered for as long as its rows are there, and else for ten times this.

    Attributes
    ----------
    ids_ : ndarray of shape (n_clusters,)
        The id of each cluster of the latest model, by its label.
    next_id_ : int
        The id that the next new cluster gets.
    """

    # For pickles from before 0.4.0, which have neither.
    patience, _memory = DEFAULT_PATIENCE, b""

    def __init__(self, max_move: float | None = None, patience: int = DEFAULT_PATIENCE) -> None:
        self.max_move = max_move
        self.patience = patience
        self.ids_: NDArray[np.int64] = np.empty(0, np.int64)
        self.next_id_ = 0
        self._previous: bytes | None = None

    def start(self, model: DHC) -> None:
        """Give every cluster of a fitted estimator a fresh id. It need only be able to predict."""
        check_is_fitted(model)
        self._move_to(model, None)

    def update(
        self, model: DHC, X: ArrayLike, sample_weight: ArrayLike | None = None
    ) -> NDArray[np.int64]:
        """Move on to an estimator that was fitted on `X`, and return each row's id, or -1.

        On an error nothing changes.
        """
        check_is_fitted(model)
        labels = model._model.labels()
        rows, weights = model._to_fitted_rows(X, sample_weight)
        if issparse(rows):
            raise ValueError("sparse rows cannot be tracked; fit and track X.toarray()")
        max_move = to_distance("max_move", self.max_move)
        patience = to_count("patience", self.patience, least=0)
        if self._previous is None:
            self._move_to(model, None)
        else:
            previous = Model.from_bytes(self._previous)
            self._move_to(model, Step(previous, rows, weights, max_move, patience, self._memory))
        # The label -1 picks the last value.
        ids: NDArray[np.int64] = np.append(self.ids_, -1)[labels]
        return ids

    def _move_to(self, model: DHC, step: Step | None) -> None:
        ids, next_id, memory = model._model.track(self.ids_, self.next_id_, step)
        self._previous, self.ids_, self.next_id_ = model.to_bytes("prediction"), ids, next_id
        self._memory = memory
