"""The scikit-learn estimator."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import issparse
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from . import _abi, _description, _graph, _matrix, _sparse_rows, _tree
from ._config import is_verbose, name_of, needs_graph, number_of, to_config, to_count
from ._known import Promises
from ._model import Floats, Model, Weights
from ._names import checked_names, cluster_names, own_names
from ._progress import fit_bar
from ._search import Search
from ._sparse_rows import SparseSearch
from ._suggestion import LEAST_AGREEMENT, Suggestion
from ._summary import Summary
from ._units import warn_of_units

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Method = Literal["adaptive", "paper"]
Metric = Literal["euclidean", "standardized", "mahalanobis", "cosine", "haversine"]

# Raise it only for a state that earlier releases would misread, and keep reading the older ones.
_STATE_VERSION = 1
# What `_adopt` sets. A pickle holds what they are made from instead.
_FROM_MODEL = ("_model", "_search", "labels_", "n_clusters_")

_OWN_METRIC = "a fit to dense rows with one of the library's own metrics"
_ONLY_PREDICTS = "the model was exported for prediction only; export everything"


class DHC(ClusterMixin, BaseEstimator):
    """Density-aware hierarchical clustering.

    Points are merged into small sub-clusters, those are merged into a hierarchy, and the hierarchy
    is cut. A parameter left at None is chosen by the library.

    Parameters
    ----------
    n_clusters : int, optional
        Return exactly this many clusters. It overrides `threshold` and `level`.
    min_clusters, max_clusters : int, optional
        Return the best level whose count is in this range, or else the nearest count that is.
    level : int, default=0
        Which of `levels_` to return. Any but 0 overrides `threshold` and the range.
    min_cluster_size : int, optional
        The fewest rows, or the least weight, in a cluster.
    max_cluster_size : int, optional
        The most rows, or weight, in a cluster. Larger ones are parted at their weakest links, but
        never between identical rows or within `join_distance`.
    join_distance : float, optional
        Points this close or closer share a cluster, and so do chains of them. It is in the metric's
        unit, which is kilometres for "haversine".
    split_distance : float, optional
        Every cluster is connected by steps no longer than this. Equal to `join_distance`, it gives
        DBSCAN with `min_samples=1`.
    mean_distance : float, optional
        Two groups are one cluster while the mean distance between their rows is at most this, as in
        average linkage. For "euclidean" that is the root mean square. `suggest_mean_distance`
        learns it.
    threshold : float, optional
        Merging stops when no pair scores above it. None is the automatic cut for the adaptive
        method, and 0.38 for the paper method.
    noise : bool, default=False
        Label outliers -1.
    metric : str or callable, default="euclidean"
        The library's own are "euclidean", "standardized", "mahalanobis", "cosine" and "haversine",
        which takes latitude then longitude, in degrees. With "precomputed", `X` is a square matrix
        of distances, dense or sparse. Any other goes to scikit-learn's `NearestNeighbors`. Only the
        library's own can be tracked. Sparse rows take "euclidean" or "cosine", and cannot be.
    metric_params : dict, optional
        For a metric of `NearestNeighbors`, such as `{"p": 3}` for "minkowski".
    method : {"adaptive", "paper"}
        "paper" is DHC-ECS as published. It takes quadratic memory and at most 65,536 rows, and
        needs a `threshold` that suits the data.
    skip_invalid_rows : bool, default=False
        Label invalid rows -1 instead of raising: NaN, infinity, a zero vector under the cosine
        metric, an impossible latitude, or a precomputed distance that is NaN or negative.
    n_neighbors : int, optional
        K, the neighbours of each point in the graph. The adaptive method uses at most 32.
    exact_neighbors : bool, default=False
        Find the exact neighbours even among many points of many dimensions, where the adaptive
        method would search approximately.
    n_subclusters : int, optional
        T_n, the number of sub-clusters at which greedy merging stops.
    randomness : float, default=3.0
        r, how strongly uneven edge weights mute the LS and DS terms. Nothing is random.
    greedy_distance : {"geodesic", "direct"}
        The distance that the paper method's greedy stage averages.
    n_jobs : int, optional
        The threads of `fit`: None is one, and -1 is one for each core. Labels do not depend on it.
    verbose : bool, default=False
        Show a progress bar during `fit`.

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
    # For sparse rows or a metric of scikit-learn's, where the model does not hold the rows.
    _search: Search | None

    def __init__(
        self,
        n_clusters: int | None = None,
        *,
        min_clusters: int | None = None,
        max_clusters: int | None = None,
        level: int = 0,
        min_cluster_size: int | None = None,
        max_cluster_size: int | None = None,
        join_distance: float | None = None,
        split_distance: float | None = None,
        mean_distance: float | None = None,
        threshold: float | None = None,
        noise: bool = False,
        metric: Metric | str | Callable[..., float] = "euclidean",
        metric_params: Mapping[str, Any] | None = None,
        method: Method = "adaptive",
        skip_invalid_rows: bool = False,
        n_neighbors: int | None = None,
        exact_neighbors: bool = False,
        n_subclusters: int | None = None,
        randomness: float = 3.0,
        greedy_distance: Literal["geodesic", "direct"] = "geodesic",
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.n_clusters = n_clusters
        self.min_clusters = min_clusters
        self.max_clusters = max_clusters
        self.level = level
        self.min_cluster_size = min_cluster_size
        self.max_cluster_size = max_cluster_size
        self.join_distance = join_distance
        self.split_distance = split_distance
        self.mean_distance = mean_distance
        self.threshold = threshold
        self.noise = noise
        self.metric = metric
        self.metric_params = metric_params
        self.method = method
        self.skip_invalid_rows = skip_invalid_rows
        self.n_neighbors = n_neighbors
        self.exact_neighbors = exact_neighbors
        self.n_subclusters = n_subclusters
        self.randomness = randomness
        self.greedy_distance = greedy_distance
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(
        self,
        X: ArrayLike,
        y: object = None,
        sample_weight: ArrayLike | None = None,
        *,
        must_link: ArrayLike | None = None,
        cannot_link: ArrayLike | None = None,
        known_labels: ArrayLike | None = None,
    ) -> Self:
        """Cluster the rows of `X`. `y` is ignored.

        A weight of 3 counts as three copies of the row. A row of weight 0 takes no part, and gets
        its nearest point's label. A fit that fails or is interrupted changes nothing. There
        is a warning if one column decides the Euclidean distances, as among different units.

        `must_link` and `cannot_link` are pairs of row numbers that do and do not share a cluster.
        `known_labels` has a whole number for each row, or -1 for none: rows with the same one share
        a cluster, and rows with different ones do not. These hold exactly, in every later cut too,
        and also say which level is meant.
        """
        fitted = dict(vars(self))
        try:
            return self._fit(X, sample_weight, Promises(must_link, cannot_link, known_labels))
        except BaseException:
            self.__dict__ = fitted
            raise

    def fit_predict(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None, **known: Any
    ) -> NDArray[np.int32]:
        """Fit, and return `labels_`. It takes the promises that `fit` takes."""
        return self.fit(X, sample_weight=sample_weight, **known).labels_

    def questions(self, count: int = 1) -> NDArray[np.intp]:
        """Up to `count` pairs of rows whose answer would change the most, best first.

        Ask whether the two belong together, and fit again with the pair in `must_link` or
        `cannot_link`. The rows are typical ones, and no answer follows from what the fit was told.
        """
        check_is_fitted(self)
        return self._model.questions(to_count("count", count, least=0))

    def suggest_mean_distance(self, X: ArrayLike | None = None) -> Suggestion:
        """The `mean_distance` whose clusters are most like the current ones.

        It is a float whose `agreement` says how well it does. If no distance reproduces the
        clusters, as for rings, there is a warning too. Only "precomputed" needs `X` again.
        """
        model, graph = self._whole_model(), None
        config = to_config(vars(DHC(mean_distance=1.0, skip_invalid_rows=self.skip_invalid_rows)))
        if self._search:
            graph = _graph.of_search(self._search, model.view.n, config)
            graph = _sparse_rows.for_means(graph, self._search)
        elif not model.view.dim:
            if X is None:
                raise ValueError("give the precomputed distances of the fit again, as X")
            graph = _matrix.to_graph(self._to_values(X, True, reset=False), None, config, False)
        found = model.suggest_mean_distance(graph)
        if found.agreement < LEAST_AGREEMENT:
            warnings.warn(
                f"no mean distance reproduces these clusters; the best, {found:.3g}, has an "
                f"agreement of {found.agreement:.2f}",
                stacklevel=2,
            )
        return found

    def predict_known(
        self, X: ArrayLike, *, far_points: Literal["nearest", "noise"] = "nearest"
    ) -> NDArray[np.int32]:
        """Like `predict`, but give the known label of each row's cluster, or -1 if it has none."""
        labels = self.predict(X, far_points=far_points)
        # The label -1 picks the last value.
        return np.append(self.known_labels_, np.int32(-1))[labels]

    def predict(
        self, X: ArrayLike, *, far_points: Literal["nearest", "noise"] = "nearest"
    ) -> NDArray[np.int32]:
        """Give each row the label of the nearest fitted point.

        With `far_points="noise"`, a row that is far from every cluster or invalid gets -1; this
        needs a fit to dense rows with one of the library's own metrics. After a fit to
        "precomputed" distances, `X` holds each new row's distances to the fitted rows.
        """
        check_is_fitted(self)
        far = number_of("far_points", far_points, _abi.FAR)
        if not self._model.view.dim:
            return self._predict_without_coordinates(X, far_points)
        return self._model.predict(self._to_rows(X, reset=False), far)[0]

    def predict_strengths(
        self, X: ArrayLike, *, far_points: Literal["nearest", "noise"] = "nearest"
    ) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
        """Return the labels of `predict`, and how firmly each row belongs to its cluster.

        The strengths are on the scale of `probabilities_`: a far row has less than 0.25, or 0 as
        noise. This needs a fit to dense rows with one of the library's own metrics.
        """
        check_is_fitted(self)
        far = number_of("far_points", far_points, _abi.FAR)
        if not self._model.view.dim:
            raise ValueError(f"predict_strengths needs {_OWN_METRIC}")
        return self._model.predict(self._to_rows(X, reset=False), far)

    def summarize(
        self, X: ArrayLike | None = None, sample_weight: ArrayLike | None = None
    ) -> Summary:
        """Measure each cluster, as a structured array that labels index.

        Give the rows and weights of the fit again. The fields are `size` (rows or weight),
        `exemplar` (a typical row's index), `centroid`, and the bounding box's `low` and `high`.
        Without `X`, or with "precomputed" distances, there are only the first two.
        `pandas.DataFrame` takes the result, and names the values by the columns of `X`.
        """
        table = self._summarize(*self._to_summarized(X, sample_weight))
        return Summary._of(table, own_names(self, X))

    def describe(
        self,
        X: ArrayLike | None = None,
        sample_weight: ArrayLike | None = None,
        *,
        n_exemplars: int = 3,
        n_columns: int = 3,
        column_names: Iterable[Any] | None = None,
    ) -> NDArray[np.void]:
        """Explain each cluster, as a structured array that labels index and pandas takes.

        Give the rows and weights of the fit again. The fields are `size`, `exemplars` (up to
        `n_exemplars` typical rows' indices, from different parts of the cluster), `set_apart_by`
        (up to `n_columns` columns, best first, each with "high", "low" or "middle") and a
        `<column>_centroid` for each column. Without `X`, or with "precomputed" distances, there are
        only the first two. `column_names` replaces the names of `X`, or else x0, x1 and so on.
        """
        counts = to_count("n_exemplars", n_exemplars, 1), to_count("n_columns", n_columns, 0)
        rows, weights = self._to_summarized(X, sample_weight)
        names = own_names(self, X)
        if column_names is not None:
            names = checked_names("column_names", column_names, self.n_features_in_, "column")
        model, table = self._model, self._summarize(rows, weights)
        # The parameter may have been set since the fit.
        metric = (
            self._search.arguments[2] if self._search else name_of(model.view.metric, _abi.METRIC)
        )
        return _description.describe(model, table, rows, weights, metric, names, counts)

    def cut(
        self,
        n_clusters: int | None = None,
        *,
        level: int = 0,
        min_clusters: int | None = None,
        max_clusters: int | None = None,
        threshold: float | None = None,
    ) -> Self:
        """Cut the hierarchy again without fitting, and return the estimator.

        The arguments replace the parameters of the same names; with none it is the default cut.
        The current `min_cluster_size`, `max_cluster_size`, `noise` and `mean_distance` apply too,
        and the other distances of the fit still hold. On an error nothing changes.
        """
        check_is_fitted(self)
        changes = {
            "n_clusters": n_clusters,
            "level": level,
            "min_clusters": min_clusters,
            "max_clusters": max_clusters,
            "threshold": threshold,
        }
        model = self._cut_model(changes)
        self.__dict__.update(changes)
        return self._adopt(model, self._search)

    def plot_tree(
        self,
        ax: "Axes | None" = None,
        *,
        names: Iterable[Any] | Mapping[int, Any] | None = None,
        sample_weight: ArrayLike | None = None,
    ) -> "Axes":
        """Draw the hierarchy with matplotlib, on `ax` or a new figure, and return the Axes.

        A branch is as wide as its rows, or as their weight if the fit's `sample_weight` is given
        again. Each cluster of the current cut has a colour and a dot. Strips below the tree show
        that cut and the other `levels_`. `names` has a name for each label, or maps some to theirs.
        """
        from . import _tree_plot

        check_is_fitted(self)
        if not self._model.has_hierarchy:
            raise ValueError(_ONLY_PREDICTS)
        model, weights = self._model, _to_weights(sample_weight, self._model.view.n)
        if not model.view.subclusters:
            raise ValueError("there is no tree to plot, as the fit had no valid row")
        if weights is not None and len(
            bad := np.flatnonzero(~np.isfinite(weights) | (weights < 0))
        ):
            raise ValueError(f"row {bad[0]}: sample_weight must be finite and not negative")
        named = cluster_names(names, model.view.clusters)
        free = dict.fromkeys(("n_clusters", "min_clusters", "max_clusters", "threshold"))
        levels = [self._cut_model(free | {"level": it}) for it in range(len(model.levels))]
        return _tree_plot.plot(model, levels, weights, named, ax)

    def to_bytes(self, contents: Literal["everything", "prediction"] = "everything") -> bytes:
        """Export the model in the format that the C library and the command line read.

        "prediction" is smaller: it keeps only what `predict` needs under the current cut.
        """
        check_is_fitted(self)
        return self._model.to_bytes(number_of("contents", contents, _abi.CONTENTS))

    @classmethod
    def from_bytes(cls, data: bytes | bytearray | memoryview) -> Self:
        """Make a fitted estimator from an exported model, with the cut that it was saved with.

        Of the parameters, the bytes hold `method`, `metric`, `noise`, `skip_invalid_rows` and the
        three distances. A fit to sparse rows, or with a metric that is not the library's own, comes
        back as "precomputed".
        """
        model = Model.from_bytes(data)
        estimator = cls()
        estimator.set_params(
            method=name_of(model.view.method, _abi.METHOD),
            metric=name_of(model.view.metric, _abi.METRIC) if model.view.dim else "precomputed",
            join_distance=model.view.join_distance or None,
            split_distance=model.view.split_distance or None,
            mean_distance=model.view.mean_distance or None,
            noise=bool(model.view.noise),
            skip_invalid_rows=bool(model.view.skip_invalid_rows),
        )
        return estimator._adopt(model)

    @property
    def levels_(self) -> NDArray[np.void]:
        """The clearly different cuts that the data supports, best first, as a structured array.

        The fields are `n_clusters`, and a `quality` from 0 to 1. `cut(level=i)` takes one. The
        paper method and models stored by releases before 0.3.0 have none.
        """
        return self._whole_model().levels

    @property
    def known_labels_(self) -> NDArray[np.int32]:
        """The known label that each cluster holds, or -1. The labels of `labels_` index it."""
        check_is_fitted(self)
        return self._model.known_labels

    @property
    def outlier_scores_(self) -> NDArray[np.float32]:
        """How far out each row lies: 1 for a typical member, and above 4 for a stray."""
        return self._whole_model().outlier_scores

    @property
    def probabilities_(self) -> NDArray[np.float32]:
        """How firmly each row belongs to its cluster, up to 1. It is 0 for noise, and only then."""
        return self._whole_model().strengths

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

    @property
    def node_labels_(self) -> NDArray[np.int32]:
        """The cluster of each node of `linkage_`, or -1 if it holds several or only noise."""
        return np.maximum(_tree.node_labels(self._whole_model()), -1)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self.skip_invalid_rows or self.metric == "nan_euclidean"
        tags.input_tags.sparse = self.metric in _sparse_rows.METRICS
        if self.metric == "precomputed":
            tags.input_tags.pairwise = tags.input_tags.sparse = tags.input_tags.positive_only = True
        return tags

    def __getstate__(self) -> dict[str, Any]:
        model, search = vars(self).get("_model"), vars(self).get("_search")
        return {
            "version": _STATE_VERSION,
            "attributes": {k: value for k, value in vars(self).items() if k not in _FROM_MODEL},
            "model": model and model.to_bytes(model.view.contents),
            "search": search and search.arguments,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] > _STATE_VERSION:
            raise ValueError("the pickle comes from a newer dhc-ecs; upgrade the package")
        # Parameters that are newer than the pickle get their defaults.
        DHC.__init__(self)
        self.__dict__.update(state["attributes"])
        if state["model"] is not None:
            search = state.get("search")
            search = search and _sparse_rows.kind_of_search(search[0])(*search)
            self._adopt(Model.from_bytes(state["model"]), search)

    def _adopt(self, model: Model, search: Search | None = None) -> Self:
        if model.has_hierarchy:
            self.labels_ = model.labels()
        self.n_clusters_ = model.view.clusters
        # A model of a graph has no columns, and stands for a square matrix.
        self.__dict__.setdefault("n_features_in_", model.view.dim or model.view.n)
        self._model, self._search = model, search
        return self

    def _cut_model(self, changes: dict[str, Any]) -> Model:
        method = name_of(self._model.view.method, _abi.METHOD)
        config = to_config(vars(self) | changes | {"method": method})
        return self._model.cut(config if self._model.view.dim else _sparse_rows.for_graph(config))

    def _whole_model(self) -> Model:
        check_is_fitted(self)
        if not self._model.has_hierarchy:
            raise AttributeError(_ONLY_PREDICTS)
        return self._model

    def _to_rows(self, X: ArrayLike, *, reset: bool) -> Floats:
        # The library finds non-finite values itself, and names the row.
        dtypes = [np.float64, np.float32]
        rows: Floats = validate_data(
            self,
            _sparse_rows.filled_in(X),
            reset=reset,
            accept_sparse=_sparse_rows.is_sparse(X) and "csr",
            dtype=dtypes,
            ensure_all_finite=False,
        )
        return rows

    def _to_weighted_rows(
        self, X: ArrayLike, sample_weight: ArrayLike | None, *, reset: bool
    ) -> tuple[Floats, Weights]:
        rows = self._to_rows(X, reset=reset)
        return rows, _to_weights(sample_weight, rows.shape[0])

    def _to_fitted_rows(
        self, X: ArrayLike, sample_weight: ArrayLike | None
    ) -> tuple[Floats, Weights]:
        rows, weights = self._to_weighted_rows(X, sample_weight, reset=False)
        if rows.shape[0] != (fitted := self._model.view.n):
            raise ValueError(f"X has {rows.shape[0]} rows; give the {fitted} rows of the fit")
        return rows, weights

    def _to_summarized(
        self, X: ArrayLike | None, sample_weight: ArrayLike | None
    ) -> tuple[Floats | None, Weights]:
        check_is_fitted(self)
        if X is None and sample_weight is not None and self._model.view.dim:
            raise ValueError("sample_weight needs X too")
        if X is None or not (self._model.view.dim or self._search):
            return None, _to_weights(sample_weight, self._model.view.n)
        return self._to_fitted_rows(X, sample_weight)

    def _summarize(self, rows: Floats | None, weights: Weights) -> NDArray[np.void]:
        if issparse(rows):
            return _sparse_rows.summarize(self._model, rows, weights)
        return self._model.summarize(rows, weights)

    def _to_values(self, X: ArrayLike, is_matrix: bool, *, reset: bool) -> Any:
        """A matrix of distances, or rows for a search."""
        _sparse_rows.check_metric(X, self.metric)
        return validate_data(
            self,
            _sparse_rows.filled_in(X),
            reset=reset,
            accept_sparse="csr" if is_matrix or _sparse_rows.is_sparse(X) else False,
            dtype=[np.float64, np.float32, *([] if is_matrix else [np.bool_])],
            ensure_all_finite=False,
        )

    def _fit(self, X: ArrayLike, sample_weight: ArrayLike | None, promises: Promises) -> Self:
        config = to_config(vars(self))
        if needs_graph(self.metric) or _sparse_rows.is_sparse(X):
            return self._fit_graph(X, sample_weight, _sparse_rows.for_graph(config), promises)
        rows, weights = self._to_weighted_rows(X, sample_weight, reset=True)
        config = promises.add_to(config, len(rows))
        warn_of_units(rows, own_names(self, X), config)
        with fit_bar(is_verbose(self.verbose)) as listener:
            return self._adopt(Model.fit(rows, weights, config, listener))

    def _fit_graph(
        self, X: ArrayLike, sample_weight: ArrayLike | None, config: _abi.Config, promises: Promises
    ) -> Self:
        is_matrix, verbose = self.metric == "precomputed", is_verbose(self.verbose)
        values = self._to_values(X, is_matrix, reset=True)
        weights = _to_weights(sample_weight, values.shape[0])
        config = promises.add_to(config, values.shape[0])
        if is_matrix:
            graph, search = _matrix.to_graph(values, weights, config, verbose), None
        else:
            metric = self.metric, self.metric_params or {}
            kind = _sparse_rows.kind_of_search(values)
            labels = promises.labels(values.shape[0])
            graph, search = _graph.of_rows(values, weights, kind, metric, config, verbose, labels)
        if config.mean_distance:
            graph = _sparse_rows.for_means(graph, search)
        with fit_bar(verbose) as listener:
            return self._adopt(Model.fit_graph(graph, config, listener), search)

    def _predict_without_coordinates(self, X: ArrayLike, far_points: str) -> NDArray[np.int32]:
        is_measured = self._model.view.mean_distance and isinstance(self._search, SparseSearch)
        if far_points != "nearest" and not is_measured:
            raise ValueError(f"far_points={far_points!r} needs {_OWN_METRIC}")
        labels = np.append(self._model.labels(), np.int32(-1))
        values = self._to_values(X, self._search is None, reset=False)
        skips = self._model.view.skip_invalid_rows
        if self._search is None:
            return labels[_matrix.nearest(values, self._model.subclusters >= 0, skips)]
        found = labels[self._search.nearest(values, skips or far_points == "noise")]
        if far_points == "noise" and isinstance(self._search, SparseSearch):
            near = np.flatnonzero(found >= 0)
            found[
                near[_sparse_rows.are_far(self._model, self._search, values[near], found[near])]
            ] = -1
        return found


def _to_weights(sample_weight: ArrayLike | None, rows: int) -> Weights:
    if sample_weight is None:
        return None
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
