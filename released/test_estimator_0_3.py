"""Uses everything that release 0.3.0 added to the Python package."""

import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.base import clone
from test_estimator import LABELS, NEW, X

import dhc_ecs
from dhc_ecs import DHC, StreamingDHC

DEFAULTS = {"min_clusters": None, "max_clusters": None, "level": 0}
STREAM_DEFAULTS = DEFAULTS | {
    "n_clusters": None,
    "capacity": 4096,
    "half_life": None,
    "max_move": None,
    "metric": "euclidean",
    "min_cluster_size": None,
    "threshold": None,
    "noise": False,
    "skip_invalid_rows": False,
    "n_neighbors": None,
    "n_jobs": None,
}
CENTRES = np.array([[60.4, 10.2], [-19.6, 120.2], [-40, -80]])


def bells(centres, rows):
    """Bell-shaped groups of radius 1 that take turns, with this many rows each."""
    draws = np.random.RandomState(rows).uniform(-1, 1, (3, rows, len(centres), 2))
    return (draws.mean(axis=0) + centres).reshape(-1, 2)


def test_names_and_defaults():
    assert "StreamingDHC" in dhc_ecs.__all__
    assert DHC().get_params().items() >= DEFAULTS.items()
    assert StreamingDHC().get_params().items() >= STREAM_DEFAULTS.items()
    assert clone(StreamingDHC(**STREAM_DEFAULTS)).get_params() == StreamingDHC().get_params()


def test_levels():
    model = DHC().fit(X)
    levels = model.levels_
    assert levels["n_clusters"][0] == 2
    for index, (n_clusters, quality) in enumerate(levels):
        assert 0 <= quality == levels["quality"][index] <= 1
        assert (model.cut(level=index).n_clusters_, model.level) == (n_clusters, index)
        assert DHC(level=index).fit(X).n_clusters_ == n_clusters
    with pytest.raises(ValueError, match="level"):
        model.cut(level=len(levels))
    assert len(DHC(method="paper").fit(X).levels_) == 0


def test_ranges():
    model = DHC(min_clusters=2, max_clusters=6).fit(X)
    assert model.labels_.tolist() == LABELS
    assert model.cut(max_clusters=1).n_clusters_ == 1
    assert (model.min_clusters, model.max_clusters) == (None, 1)
    assert model.cut(min_clusters=2).labels_.tolist() == LABELS
    assert 4 <= DHC(min_clusters=4, max_clusters=5).fit(X).n_clusters_ <= 5
    with pytest.raises(ValueError, match="min_clusters"):
        DHC(min_clusters=5, max_clusters=4).fit(X)


def test_strengths():
    model = DHC().fit(X)
    labels, strengths = model.predict_strengths(NEW)
    assert (labels.dtype, strengths.dtype, labels.tolist()) == (np.int32, np.float32, [1, 0, 0])
    assert 0 < strengths[2] < 0.25 < strengths[:2].min() <= strengths.max() <= 1
    labels, strengths = model.predict_strengths(X=NEW, far_points="noise")
    assert (labels.tolist(), strengths[2]) == ([1, 0, -1], 0)
    assert DHC().fit([*X, [60, 40]]).outlier_scores_[-1] > 4


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.coo_array])
def test_sparse_rows(form, metric):
    model = DHC(2, metric=metric).fit(form(X))
    for copy in [model, pickle.loads(pickle.dumps(model))]:
        assert copy.labels_.tolist() == LABELS
        assert copy.predict(form(NEW[:2])).tolist() == copy.predict(NEW[:2]).tolist() == [1, 0]
        assert copy.summarize(form(X))["low"].tolist() == [[60, 10], [-20, 120]]
        assert copy.cut(1).n_clusters_ == 1
    assert DHC.from_bytes(model.to_bytes()).metric == "precomputed"
    assert DHC(2, metric=metric).fit(X).predict(form(NEW[:2])).tolist() == [1, 0]


def test_matrices_as_other_libraries_write_them():
    def labels(matrix, **parameters):
        return DHC(metric="precomputed", **parameters).fit_predict(matrix).tolist()

    whole, is_lower = cdist(X, X), np.tri(80, dtype=bool)
    assert labels(sparse.csr_array(np.triu(whole))) == LABELS
    for blank in [0, np.nan, np.inf]:
        assert labels(np.where(is_lower, whole, blank)) == LABELS
        assert labels(np.where(np.eye(80), blank, whole)) == LABELS
    repeated = cdist([*X, X[0]], [*X, X[0]])
    assert labels(np.where(repeated == 0, -1e-6, repeated)) == [*LABELS, 0]
    repeated[80] = repeated[:, 80] = np.nan
    assert labels(repeated, skip_invalid_rows=True) == [*LABELS, -1]


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"n_clusters": 2, "metric": "cosine"},
        {"n_clusters": 2, "metric": "haversine"},
        {"n_clusters": 2, "n_neighbors": 12, "n_jobs": 2},
        {"min_clusters": 2, "max_clusters": 6, "min_cluster_size": 10},
        {"threshold": 0.0},
    ],
)
def test_stream_parameters(parameters):
    assert StreamingDHC(**parameters).fit_predict(X).tolist() == LABELS


def test_stream_leaves_rows_out():
    stream = StreamingDHC(2, noise=True, skip_invalid_rows=True)
    stream.fit(X=[*X, [60, 40], [np.nan, 0]], y=None, sample_weight=None)
    assert (stream.labels_.tolist(), stream.n_samples_seen_) == ([*LABELS, -1, -1], 81)
    stream = StreamingDHC().add(X=X, sample_weight=[0, 1] * 40)
    with pytest.raises(ValueError, match="row 80"):
        stream.add([*X, [np.nan, 0]])
    assert stream.n_samples_seen_ == 40


def test_stream_column_names():
    pandas = pytest.importorskip("pandas")
    stream = StreamingDHC().partial_fit(pandas.DataFrame(X, columns=["x", "y"]))
    assert (stream.n_features_in_, stream.feature_names_in_.tolist()) == (2, ["x", "y"])


@pytest.fixture
def stream():
    """Past its capacity, with 1,000 of weight in each of three groups."""
    stream = StreamingDHC(capacity=128).partial_fit(bells(CENTRES[:2], 40))
    stream.partial_fit(X=bells(CENTRES[1::-1], 480), y=None, sample_weight=2)
    return stream.merge(StreamingDHC(capacity=256).add(bells(CENTRES[2:], 1000)), StreamingDHC())


def test_stream_keeps_its_ids(stream):
    assert (stream.labels_.dtype, stream.labels_.tolist()) == (np.int64, [1, 0] * 480)
    assert (stream.n_clusters_, stream.n_samples_seen_) == (3, 2040)
    assert stream.ids_[stream.model_.predict(CENTRES)].tolist() == [0, 1, 2]
    assert stream.predict(X=NEW, far_points="noise").tolist() == [1, 0, -1]
    points, weights = stream.summary()
    assert (points.dtype, weights.dtype) == (np.float64, np.float32)
    assert len(points) == len(weights) == len(stream.model_.labels_) <= 128
    table = stream.model_.summarize(points, weights)
    np.testing.assert_allclose(table["size"], 1000, rtol=1e-5)
    np.testing.assert_allclose(table["centroid"], CENTRES[stream.ids_], atol=0.1)
    assert stream.set_params(max_clusters=1).partial_fit().n_clusters_ == 1
    assert stream.set_params(max_clusters=None).fit(X).labels_.tolist() == LABELS


def test_stream_is_saved(stream):
    data = stream.to_bytes()
    copies = [StreamingDHC.from_bytes(data=form(data)) for form in (bytes, bytearray, memoryview)]
    for copy in [*copies, pickle.loads(pickle.dumps(stream))]:
        assert copy.get_params() == stream.get_params()
        assert copy.predict(CENTRES).tolist() == [0, 1, 2]
        assert copy.partial_fit(bells([[0, 0]], 500)).predict([[0, 0], *CENTRES]).tolist() == [
            3,
            0,
            1,
            2,
        ]


@pytest.mark.parametrize(("max_move", "ids"), [(None, [2, 3]), (12, [0, 1])])
def test_stream_fades(max_move, ids):
    # The groups jump by 8, and their old rows fade away.
    stream = StreamingDHC(capacity=128, half_life=100, max_move=max_move)
    stream.partial_fit(bells(CENTRES[:2], 40)).partial_fit(
        bells(CENTRES[:2] + np.array([8, 0]), 750)
    )
    assert sorted(stream.ids_) == ids
