"""The scikit-learn estimator."""

from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from . import _abi
from ._config import name_of, number_of, to_config
from ._model import Floats, Model

Method = Literal["adaptive", "paper"]
Metric = Literal["euclidean", "standardized", "mahalanobis", "cosine", "haversine"]

# Raise it only for a state that earlier releases would misread, and keep reading the older ones.
_STATE_VERSION = 1
# What `_adopt` sets. The model's bytes hold all of it, so a pickle does not.
_FROM_MODEL = ("_model", "labels_", "n_clusters_", "n_features_in_")


class DHC(ClusterMixin, BaseEstimator):
    """Density-aware hierarchical clustering.

    Points are merged into small sub-clusters, those are merged into a hierarchy, and the hierarchy
    is cut. A parameter left at None is chosen by the library.

    Parameters
    ----------
    n_clusters : int, optional
        Return exactly this many clusters. It overrides `threshold`.
    min_cluster_size : int, optional
        The fewest rows, or the least weight, in a cluster.
    threshold : float, optional
        Merging stops when no pair scores above it. None is the automatic cut for the adaptive
        method, and 0.38 for the paper method.
    noise : bool, default=False
        Label outliers -1.
    metric : {"euclidean", "standardized", "mahalanobis", "cosine", "haversine"}
        "haversine" takes latitude then longitude, in degrees.
    method : {"adaptive", "paper"}
        "paper" is DHC-ECS as published. It takes quadratic memory and at most 65,536 rows, and
        needs a `threshold` that suits the data.
    skip_invalid_rows : bool, default=False
        Label invalid rows -1 instead of raising: NaN, infinity, a zero vector under the cosine
        metric, or an impossible latitude.
    n_neighbors : int, optional
        K, the neighbours of each point in the graph.
    n_subclusters : int, optional
        T_n, the number of sub-clusters at which greedy merging stops.
    randomness : float, default=3.0
        r, how strongly uneven edge weights mute the LS and DS terms. Nothing is random.
    greedy_distance : {"geodesic", "direct"}
        The distance that the paper method's greedy stage averages.
    n_jobs : int, optional
        The threads of `fit`: None is one, and -1 is one for each core. Labels do not depend on it.

    Attributes
    ----------
    labels_ : ndarray of shape (n_samples,)
        From 0 in order of first appearance, or -1.
    n_clusters_ : int
        The number of clusters, not counting noise.
    n_features_in_ : int
        The number of columns.
    feature_names_in_ : ndarray of shape (n_features_in_,)
        The names of the columns, if they had any.

    Examples
    --------
    >>> from dhc_ecs import DHC
    >>> DHC(n_clusters=2).fit_predict([[0, 0], [0, 1], [1, 0], [9, 9], [9, 8], [8, 9]]).tolist()
    [0, 0, 0, 1, 1, 1]
    """

    labels_: NDArray[np.int32]
    n_clusters_: int
    n_features_in_: int
    feature_names_in_: NDArray[np.object_]
    _model: Model

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        min_cluster_size: int | None = None,
        threshold: float | None = None,
        noise: bool = False,
        metric: Metric = "euclidean",
        method: Method = "adaptive",
        skip_invalid_rows: bool = False,
        n_neighbors: int | None = None,
        n_subclusters: int | None = None,
        randomness: float = 3.0,
        greedy_distance: Literal["geodesic", "direct"] = "geodesic",
        n_jobs: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.min_cluster_size = min_cluster_size
        self.threshold = threshold
        self.noise = noise
        self.metric = metric
        self.method = method
        self.skip_invalid_rows = skip_invalid_rows
        self.n_neighbors = n_neighbors
        self.n_subclusters = n_subclusters
        self.randomness = randomness
        self.greedy_distance = greedy_distance
        self.n_jobs = n_jobs

    def fit(self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None) -> Self:
        """Cluster the rows of `X`. `y` is ignored.

        A weight of 3 counts as three copies of the row. A row of weight 0 takes no part, and gets
        its nearest point's label. A fit that fails or is interrupted leaves the estimator unfitted.
        """
        for name in _FROM_MODEL:
            self.__dict__.pop(name, None)
        config = to_config(vars(self))
        rows = self._to_rows(X, reset=True)
        weights = None if sample_weight is None else _to_weights(sample_weight, len(rows))
        return self._adopt(Model.fit(rows, weights, config))

    def fit_predict(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> NDArray[np.int32]:
        """Fit, and return `labels_`."""
        return self.fit(X, sample_weight=sample_weight).labels_

    def predict(
        self, X: ArrayLike, *, far_points: Literal["nearest", "noise"] = "nearest"
    ) -> NDArray[np.int32]:
        """Give each row the label of the nearest fitted point.

        With `far_points="noise"`, a row that is far from every cluster or invalid gets -1.
        """
        check_is_fitted(self)
        far = number_of("far_points", far_points, _abi.FAR)
        return self._model.predict(self._to_rows(X, reset=False), far)

    def cut(self, n_clusters: int | None = None, *, threshold: float | None = None) -> Self:
        """Cut the hierarchy again without fitting, and return the estimator.

        The arguments replace the parameters of the same names; with neither it is the default cut.
        The current `min_cluster_size` and `noise` apply too. On an error nothing changes.
        """
        check_is_fitted(self)
        method = name_of(self._model.view.method, _abi.METHOD)
        changes = {"n_clusters": n_clusters, "threshold": threshold, "method": method}
        model = self._model.cut(to_config(vars(self) | changes))
        self.n_clusters, self.threshold = n_clusters, threshold
        return self._adopt(model)

    def to_bytes(self, contents: Literal["everything", "prediction"] = "everything") -> bytes:
        """Export the model in the format that the C library and the command line read.

        "prediction" is smaller: it keeps only what `predict` needs under the current cut.
        """
        check_is_fitted(self)
        return self._model.to_bytes(number_of("contents", contents, _abi.CONTENTS))

    @classmethod
    def from_bytes(cls, data: bytes | bytearray | memoryview) -> Self:
        """Make a fitted estimator from an exported model, with the cut that it was saved with.

        Of the parameters, the bytes hold `method`, `metric`, `noise` and `skip_invalid_rows`.
        """
        model = Model.from_bytes(data)
        estimator = cls()
        estimator.set_params(
            method=name_of(model.view.method, _abi.METHOD),
            metric=name_of(model.view.metric, _abi.METRIC),
            noise=bool(model.view.noise),
            skip_invalid_rows=bool(model.view.skip_invalid_rows),
        )
        return estimator._adopt(model)

    @property
    def outlier_scores_(self) -> NDArray[np.float32]:
        """Each row's distance from its neighbours, over the usual one where it belongs."""
        return self._whole_model().outlier_scores

    @property
    def subclusters_(self) -> NDArray[np.int32]:
        """Each row's sub-cluster, which is a leaf of the hierarchy, or -1 for a skipped row."""
        return self._whole_model().subclusters

    @property
    def merges_(self) -> NDArray[np.void]:
        """The merges in order, as a structured array.

        The fields are those of `dhc_merge`: children, anchors, sizes, score, similarity, lc, ls, ds
        and is_cut.
        """
        return self._whole_model().merges

    @property
    def linkage_(self) -> NDArray[np.float64]:
        """The hierarchy as a SciPy linkage matrix whose leaves are the sub-clusters.

        A merge's height is 1 / (1 + s), where s is the lowest score up to and including its own.
        """
        return self._whole_model().linkage

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self.skip_invalid_rows
        return tags

    def __getstate__(self) -> dict[str, Any]:
        model = vars(self).get("_model")
        return {
            "version": _STATE_VERSION,
            "attributes": {k: value for k, value in vars(self).items() if k not in _FROM_MODEL},
            "model": model and model.to_bytes(model.view.contents),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _STATE_VERSION:
            raise ValueError("the pickle comes from a newer dhc-ecs; upgrade the package")
        # Parameters that are newer than the pickle get their defaults.
        DHC.__init__(self)
        self.__dict__.update(state["attributes"])
        if state["model"] is not None:
            self._adopt(Model.from_bytes(state["model"]))

    def _adopt(self, model: Model) -> Self:
        if model.has_hierarchy:
            self.labels_ = model.labels()
        self.n_clusters_, self.n_features_in_ = model.view.clusters, model.view.dim
        self._model = model
        return self

    def _whole_model(self) -> Model:
        check_is_fitted(self)
        if not self._model.has_hierarchy:
            raise AttributeError("the model was exported for prediction only; export everything")
        return self._model

    def _to_rows(self, X: ArrayLike, *, reset: bool) -> Floats:
        # The library finds non-finite values itself, and names the row.
        rows: Floats = validate_data(
            self, X, reset=reset, dtype=[np.float64, np.float32], ensure_all_finite=False
        )
        return rows


def _to_weights(sample_weight: ArrayLike, rows: int) -> NDArray[np.float32]:
    given = np.asarray(sample_weight)
    if given.shape not in ((), (rows,)):
        raise ValueError(
            f"sample_weight has shape {given.shape}; give one weight for each of the {rows} rows"
        )
    weights = check_array(
        np.broadcast_to(given, rows), dtype=np.float64, ensure_2d=False, ensure_all_finite=False
    )
    try:
        with np.errstate(over="raise"):
            return np.array(weights, np.float32)
    except FloatingPointError:
        raise ValueError("sample_weight is too large for float32; scale it down") from None
