"""Uses everything that the Python package offered in release 0.1.0."""

import pickle

import numpy as np
import pytest
from sklearn.base import clone

import dhc_ecs
from dhc_ecs import DHC

# Two grids of 8 by 5 that take turns, far apart under every metric.
CELLS = [(x / 8, y / 8) for y in range(5) for x in range(8)]
X = np.array([np.add(cell, corner) for cell in CELLS for corner in [(60, 10), (-20, 120)]])
LABELS = [0, 1] * 40
NEW = [[-19.7, 120.2], [60.3, 10.2], [900, -900]]

DEFAULTS = {
    "n_clusters": None,
    "min_cluster_size": None,
    "threshold": None,
    "noise": False,
    "metric": "euclidean",
    "method": "adaptive",
    "skip_invalid_rows": False,
    "n_neighbors": None,
    "n_subclusters": None,
    "randomness": 3.0,
    "greedy_distance": "geodesic",
    "n_jobs": None,
}


def test_names_and_defaults():
    assert "DHC" in dhc_ecs.__all__
    assert len(dhc_ecs.__version__.split(".")) == 3
    assert DHC().get_params().items() >= DEFAULTS.items()
    assert clone(DHC(**DEFAULTS)).get_params() == DHC().get_params()


@pytest.mark.parametrize(
    "parameters",
    [
        {"min_cluster_size": 10, "threshold": 0.1},
        {"n_neighbors": 12, "n_subclusters": 6, "randomness": 1.0},
        {"method": "paper"},
        {"method": "paper", "greedy_distance": "direct"},
        {"n_jobs": -1},
        {"n_jobs": 2},
        *({"metric": name} for name in ["standardized", "mahalanobis", "cosine", "haversine"]),
    ],
)
def test_parameters(parameters):
    assert DHC(2, **parameters).fit_predict(X).tolist() == LABELS


def test_inputs():
    for rows in [X.astype(np.float32), X.tolist(), np.hstack([X, X])[:, :2]]:
        assert DHC().fit(rows, None, np.ones(80)).labels_.tolist() == LABELS
    assert DHC().fit_predict(X=X, y=None, sample_weight=1).tolist() == LABELS
    assert DHC(noise=True).fit_predict([*X, [60, 40]]).tolist() == [*LABELS, -1]
    invalid = [*X, [np.nan, 0]]
    assert DHC(skip_invalid_rows=True).fit_predict(invalid).tolist() == [*LABELS, -1]
    with pytest.raises(ValueError, match="row 80"):
        DHC().fit(invalid)


def test_column_names():
    pandas = pytest.importorskip("pandas")
    model = DHC().fit(pandas.DataFrame(X, columns=["x", "y"]))
    assert model.feature_names_in_.tolist() == ["x", "y"]


def test_attributes():
    model = DHC().fit(X=X, y=None, sample_weight=None)
    assert (model.n_clusters_, model.n_features_in_) == (2, 2)
    arrays = [model.labels_, model.subclusters_, model.outlier_scores_]
    assert [array.dtype for array in arrays] == [np.int32, np.int32, np.float32]
    assert {array.shape for array in arrays} == {(80,)}
    merges = model.merges_
    fields = {"children", "anchors", "sizes", "score", "similarity", "lc", "ls", "ds", "is_cut"}
    assert set(merges.dtype.names) >= fields
    assert (merges["sizes"][-1].tolist(), merges["is_cut"].sum()) == ([40, 40], 1)
    assert model.linkage_.shape == (model.subclusters_.max(), 4)


def test_cutting_again():
    model = DHC().fit(X)
    assert model.cut(1) is model
    assert (model.n_clusters, model.n_clusters_) == (1, 1)
    assert model.cut(n_clusters=None, threshold=0.0).labels_.tolist() == LABELS
    assert model.set_params(min_cluster_size=41).cut().n_clusters_ == 1


def test_predicting_and_saving():
    model = DHC().fit(X)
    for copy in [
        model,
        pickle.loads(pickle.dumps(model)),
        DHC.from_bytes(model.to_bytes()),
        DHC.from_bytes(data=bytearray(model.to_bytes("everything"))),
        DHC.from_bytes(memoryview(model.to_bytes(contents="prediction"))),
    ]:
        assert copy.predict(NEW).tolist() == [1, 0, 0]
        assert copy.predict(X=NEW, far_points="nearest").tolist() == [1, 0, 0]
        assert copy.predict(NEW, far_points="noise").tolist() == [1, 0, -1]
