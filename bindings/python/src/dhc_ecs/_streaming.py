"""The scikit-learn estimator for rows that keep coming."""

from numbers import Integral
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.exceptions import NotFittedError
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _abi
from ._config import _is_number, _require, name_of, number_of, to_config, to_distance
from ._estimator import DHC, _to_weights
from ._model import Floats, Model
from ._stream import Stream
from ._turns import Turns

# Raise it only for a state that earlier releases would misread, and keep reading the older ones.
_STATE_VERSION = 1
_OWN_PARAMETERS = ("capacity", "half_life", "max_move")
_METRICS = ("euclidean", "cosine", "haversine")


class StreamingDHC(ClusterMixin, BaseEstimator):
    """Density-aware hierarchical clustering of rows that keep coming, in fixed memory.

    Up to `capacity` rows it finds what `DHC` does. Beyond, it keeps a weighted summary, in which
    dense regions are thinned first. Its labels are lasting ids: a cluster keeps its own from one
    fit to the next, and a new one gets an id that has never been given.

    Threads can share one. Calls that change or save it take turns, and `predict` answers from the
    latest fit that has ended.

    Parameters
    ----------
    capacity : int, default=4096
        The points of the summary, 128 or more. Allow 20 or more for each cluster.
    half_life : int, optional
        A row's weight halves with every this many rows that follow it. A cluster that gets no row
        for seven half-lives is gone. None forgets nothing.
    max_move : float, optional
        As for `Tracker`. Set it if clusters move by more than their width between two fits.
    metric : {"euclidean", "cosine", "haversine"}
        As for `DHC`.
    skip_invalid_rows : bool, default=False
        Leave invalid rows out and label them -1, instead of raising.
    n_clusters, min_clusters, max_clusters, level, min_cluster_size, mean_distance, threshold, noise
        Choose the cut, as for `DHC`. They may change between fits.
    n_neighbors, n_jobs : int, optional
        As for `DHC`. Only fits use threads.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        The ids of the rows that `fit` or `partial_fit` was last given, or -1.
    ids_ : ndarray of shape (n_clusters_,)
        The id of each cluster, by its label in `model_`.
    model_ : DHC
        The latest fit, with a row for each point of `summary()`.
    n_clusters_ : int
        The number of clusters, not counting noise.
    n_features_in_ : int
        The number of columns.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        The names of the columns, if they had any.

    Examples
    --------
    >>> from dhc_ecs import StreamingDHC
    >>> stream = StreamingDHC().partial_fit([[i] for i in range(50)])
    >>> stream.partial_fit([[1000 + i] for i in range(50)]).predict([[1020], [20]]).tolist()
    [1, 0]
    """

    labels_: NDArray[np.int64]
    ids_: NDArray[np.int64]
    model_: DHC
    n_clusters_: int
    n_features_in_: int
    feature_names_in_: NDArray[np.object_]
    _stream: Stream
    # That of `ids_`, even if the user cuts `model_` again.
    _model: Model

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        capacity: int = 4096,
        half_life: int | None = None,
        max_move: float | None = None,
        metric: Literal["euclidean", "cosine", "haversine"] = "euclidean",
        min_clusters: int | None = None,
        max_clusters: int | None = None,
        level: int = 0,
        min_cluster_size: int | None = None,
        mean_distance: float | None = None,
        threshold: float | None = None,
        noise: bool = False,
        skip_invalid_rows: bool = False,
        n_neighbors: int | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.capacity = capacity
        self.half_life = half_life
        self.max_move = max_move
        self.metric = metric
        self.min_clusters = min_clusters
        self.max_clusters = max_clusters
        self.level = level
        self.min_cluster_size = min_cluster_size
        self.mean_distance = mean_distance
        self.threshold = threshold
        self.noise = noise
        self.skip_invalid_rows = skip_invalid_rows
        self.n_neighbors = n_neighbors
        self.n_jobs = n_jobs
        self._turns = Turns()

    def fit(self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> Self:
        """Forget all rows and ids, and start again with `X`. `y` is ignored.

        A fit that fails or is interrupted changes nothing.
        """
        with self._turns.draft(self) as draft:
            draft.__dict__.pop("_stream", None)
            draft._fit_and_label(draft._add(X, sample_weight, needs_weight=True))
        return self

    def fit_predict(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> NDArray[np.int64]:
        """Start again with `X`, as `fit` does, and return `labels_`."""
        with self._turns.changing:
            return self.fit(X, sample_weight=sample_weight).labels_

    def partial_fit(
        self, X: ArrayLike | None = None, y: object = None, sample_weight: ArrayLike | None = None
    ) -> Self:
        """Add the rows of `X`, fit all rows so far, and label `X`. Without `X`, only fit.

        If the fit fails, as with more `n_clusters` than rows, the rows stay added.
        """
        if X is None and sample_weight is not None:
            raise ValueError("sample_weight needs X too")
        with self._turns.changing:
            with self._turns.draft(self) as draft:
                rows = None if X is None else draft._add(X, sample_weight)
            with self._turns.draft(self) as draft:
                if rows is None:
                    draft._fit()
                else:
                    draft._fit_and_label(rows)
        return self

    def add(self, X: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Add the rows of `X` without a fit, which is quicker. `partial_fit()` then fits.

        A weight of 3 counts as three copies of the row, and a row of weight 0 is left out. A bad
        row is named, and none is added.
        """
        with self._turns.draft(self) as draft:
            draft._add(X, sample_weight)
        return self

    def merge(self, *others: "StreamingDHC") -> Self:
        """Add all that the `others` hold, and fit. The ids stay those of this estimator.

        They need the same columns, `metric` and `half_life`, and are left as they were. One that
        has no rows yet is passed over. On an error nothing changes.
        """
        for other in others:
            _require(isinstance(other, StreamingDHC), "other", "a StreamingDHC", other)
            if other is self:
                _abi.check(_abi.SAME_STREAM)
        with self._turns.draft(self) as draft:
            # Waiting for the others' turns could last for ever, if they merge this one.
            draft._merge([other._turns.snapshot(other) for other in others])
            draft._fit()
        return self

    def predict(
        self, X: ArrayLike, *, far_points: Literal["nearest", "noise"] = "nearest"
    ) -> NDArray[np.int64]:
        """Give each row the id of the nearest point of the latest fit.

        With `far_points="noise"`, a row that is far from every cluster or invalid gets -1.
        """
        latest = self._turns.snapshot(self)
        check_is_fitted(latest)
        return latest._ids_of(latest._to_rows(X, reset=False), far_points)

    def summary(self) -> tuple[NDArray[np.float64], NDArray[np.float32]]:
        """The points that stand for the rows so far, and what each weighs now.

        Just after a fit, `model_.summarize(*summary())` describes the clusters.
        """
        with self._turns.changing:
            return self._started().points()

    def to_bytes(self) -> bytes:
        """Save the stream, with its ids and latest model, in the format that C and Rust load."""
        with self._turns.changing:
            return self._started().to_bytes()

    def set_params(self, **params: Any) -> Self:
        """Set parameters, all at once. A fit that is under way keeps the old ones."""
        with self._turns.attributes:
            super().set_params(**params)
        return self

    @classmethod
    def from_bytes(cls, data: bytes | bytearray | memoryview) -> Self:
        """Go on from a saved stream. Until the next fit, `model_` can only predict.

        Of the parameters, the bytes hold `capacity`, `half_life`, `metric`, `skip_invalid_rows` and
        `mean_distance`.
        """
        stream = Stream.from_bytes(data)
        estimator = cls(**_parameters_of(stream))
        estimator._stream, estimator.n_features_in_ = stream, stream.view.dim
        if latest := stream.latest_fit():
            estimator.mean_distance = latest[0].view.mean_distance or None
            estimator._adopt(*latest)
        return estimator

    @property
    def n_samples_seen_(self) -> int:
        """The rows that have been added or merged, without those that were left out."""
        rows: int = self._started().view.rows
        return rows

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "model_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self.skip_invalid_rows
        return tags

    def __getstate__(self) -> dict[str, Any]:
        with self._turns.changing:
            attributes = self._turns.snapshot(self).__dict__
            stream, model = attributes.pop("_stream", None), attributes.pop("_model", None)
            saved = stream and stream.to_bytes()
        del attributes["_turns"]
        return {
            "version": _STATE_VERSION,
            "attributes": attributes,
            "stream": saved,
            "model": model and model.to_bytes(_abi.CONTENTS["prediction"]),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _STATE_VERSION:
            raise ValueError("the pickle comes from a newer dhc-ecs; upgrade the package")
        # Parameters that are newer than the pickle get their defaults.
        StreamingDHC.__init__(self)
        self.__dict__.update(state["attributes"])
        if state["stream"] is not None:
            self._stream = Stream.from_bytes(state["stream"])
        if state["model"] is not None:
            self._model = Model.from_bytes(state["model"])

    def _started(self) -> Stream:
        if not hasattr(self, "_stream"):
            raise NotFittedError("the stream has no rows yet; add some first")
        return self._stream

    def _to_dhc(self) -> DHC:
        parameters = {name: getattr(self, name) for name in _SHARED_PARAMETERS}
        return DHC(**parameters)

    def _to_config(self) -> _abi.Config:
        """It checks every parameter, so that a bad one fails before any row is added."""
        number_of("metric", self.metric, {name: _abi.METRIC[name] for name in _METRICS})
        _require(_is_count(self.capacity), "capacity", "a positive integer", self.capacity)
        is_valid = self.half_life is None or _is_count(self.half_life)
        _require(is_valid, "half_life", "None or a positive integer of rows", self.half_life)
        to_distance("max_move", self.max_move)
        config = to_config(vars(self._to_dhc()))
        if hasattr(self, "_stream"):
            for name, kept in _parameters_of(self._stream).items():
                wanted = f"{kept!r}, as when the stream started (fit starts a new one)"
                _require(getattr(self, name) == kept, name, wanted, getattr(self, name))
            # The library checks the settings against each other.
            Stream.size_for(int(self.capacity), self._stream.view.dim, config)
        return config

    def _start(self, dim: int, config: _abi.Config) -> Stream:
        return Stream.start(int(self.capacity), dim, int(self.half_life or 0), config)

    def _check_alike(self, other: "StreamingDHC", first: "StreamingDHC") -> None:
        columns = first.n_features_in_
        wanted = {"metric": self.metric, "half_life": self.half_life, "n_features_in_": columns}
        given = _parameters_of(other._stream) | {"n_features_in_": other.n_features_in_}
        for name, value in wanted.items():
            _require(given[name] == value, f"the other's {name}", repr(value), given[name])
        names = [list(vars(each).get("feature_names_in_", [])) for each in (first, other)]
        is_same = not all(names) or names[0] == names[1]
        _require(is_same, "the other's columns", repr(names[0]), names[1])

    def _to_rows(self, X: ArrayLike, *, reset: bool) -> Floats:
        # The library finds non-finite values itself, and names the row.
        dtypes = [np.float64, np.float32]
        rows: Floats = validate_data(self, X, reset=reset, dtype=dtypes, ensure_all_finite=False)
        return rows

    def _add(
        self, X: ArrayLike, sample_weight: ArrayLike | None, needs_weight: bool = False
    ) -> Floats:
        config, is_new = self._to_config(), not hasattr(self, "_stream")
        rows = self._to_rows(X, reset=is_new)
        weights = _to_weights(sample_weight, len(rows))
        if needs_weight and weights is not None and not weights.any():
            _abi.check(_abi.ZERO_WEIGHTS)
        stream = self._start(rows.shape[1], config) if is_new else self._stream
        stream.add(rows, weights)
        self._stream = stream
        return rows

    def _merge(self, others: list["StreamingDHC"]) -> None:
        config = self._to_config()
        started = [other for other in others if hasattr(other, "_stream")]
        first = started[0] if started and not hasattr(self, "_stream") else self
        for other in started:
            self._check_alike(other, first)
        if first is not self:
            self._stream = self._start(first.n_features_in_, config)
            for name in {"n_features_in_", "feature_names_in_"} & vars(first).keys():
                setattr(self, name, getattr(first, name))
        else:
            # A copy, so that a fit that fails leaves nothing merged.
            self._stream = Stream.from_bytes(self._started().to_bytes())
        for other in started:
            self._stream.merge(other._stream)

    def _fit(self) -> Self:
        max_move = to_distance("max_move", self.max_move)
        return self._adopt(*self._started().fit(self._to_config(), max_move))

    def _fit_and_label(self, rows: Floats) -> Self:
        self.labels_ = self._fit()._ids_of(rows, "nearest")
        return self

    def _adopt(self, model: Model, ids: NDArray[np.int64]) -> Self:
        fitted = self._to_dhc()._adopt(model)
        self.__dict__.update(_model=model, model_=fitted, ids_=ids, n_clusters_=len(ids))
        return self

    def _ids_of(self, rows: Floats, far_points: str) -> NDArray[np.int64]:
        labels, _ = self._model.predict(rows, number_of("far_points", far_points, _abi.FAR))
        # The label -1 picks the last value.
        ids: NDArray[np.int64] = np.append(self.ids_, -1)[labels]
        return ids


_SHARED_PARAMETERS = [name for name in StreamingDHC().get_params() if name not in _OWN_PARAMETERS]


def _is_count(value: Any) -> bool:
    return _is_number(value, Integral) and bool(0 < value < 2**63)


def _parameters_of(stream: Stream) -> dict[str, Any]:
    return {
        "capacity": stream.view.capacity,
        "half_life": stream.view.half_life or None,
        "metric": name_of(stream.view.metric, _abi.METRIC),
        "skip_invalid_rows": bool(stream.view.skip_invalid_rows),
    }
