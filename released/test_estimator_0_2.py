"""Uses everything that release 0.2.0 added to the Python package."""

import pickle

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.neighbors import kneighbors_graph
from test_estimator import LABELS, NEW, X

import dhc_ecs
from dhc_ecs import DHC, Tracker

DEFAULTS = {
    "max_cluster_size": None,
    "join_distance": None,
    "split_distance": None,
    "metric_params": None,
    "exact_neighbors": False,
    "verbose": False,
}


def test_names_and_defaults():
    assert "Tracker" in dhc_ecs.__all__
    assert DHC().get_params().items() >= DEFAULTS.items()
    assert Tracker().max_move is None


# Within a grid, the steps are 0.125.
@pytest.mark.parametrize(
    ("parameters", "labels"),
    [
        ({"join_distance": 0.2, "split_distance": 1}, LABELS),
        ({"join_distance": 0.2, "split_distance": 0.2}, LABELS),
        ({"join_distance": 0.2, "split_distance": 1, "method": "paper"}, LABELS),
        ({"join_distance": 200}, [0] * 80),
        ({"split_distance": 0.1}, list(range(80))),
        ({"exact_neighbors": True}, LABELS),
        ({"verbose": True}, LABELS),
    ],
)
def test_parameters(parameters, labels):
    assert DHC(**parameters).fit_predict(X).tolist() == labels


def test_limits():
    assert np.bincount(DHC(max_cluster_size=15).fit_predict(X)).max() <= 15
    model = DHC(join_distance=0.25, split_distance=1, min_cluster_size=2, noise=True)
    assert model.fit_predict([*X, [60, 40]]).tolist() == [*LABELS, -1]
    assert model.probabilities_[-1] == 0
    assert model.predict([[59.8, 10], [58.9, 10]], far_points="noise").tolist() == [0, -1]
    loaded = DHC.from_bytes(model.to_bytes())
    assert (loaded.join_distance, loaded.split_distance) == (0.25, 1)
    with pytest.raises(ValueError, match="split_distance"):
        model.cut(1)
    with pytest.raises(ValueError, match="join_distance"):
        DHC(join_distance=2, split_distance=1).fit(X)


@pytest.mark.parametrize(
    "parameters",
    [
        {"metric": "manhattan"},
        {"metric": "minkowski", "metric_params": {"p": 3}},
        {"metric": lambda a, b: np.abs(a - b).max()},
    ],
)
def test_other_metrics(parameters):
    model = DHC(2, **parameters).fit(X)
    assert model.labels_.tolist() == LABELS
    assert model.predict(NEW[:2]).tolist() == [1, 0]


@pytest.mark.parametrize("matrix", [cdist(X, X), kneighbors_graph(X, 16, mode="distance")])
def test_precomputed(matrix):
    model = DHC(metric="precomputed").fit(matrix)
    for copy in [model, pickle.loads(pickle.dumps(model)), DHC.from_bytes(model.to_bytes())]:
        assert (copy.metric, copy.labels_.tolist()) == ("precomputed", LABELS)
        assert copy.predict(cdist(NEW[:2], X)).tolist() == [1, 0]
        assert copy.summarize()["size"].tolist() == [40, 40]
        assert copy.cut(1).n_clusters_ == 1


def test_summaries():
    model = DHC(2).fit(X, sample_weight=2)
    table = model.summarize(X=X, sample_weight=2)
    assert table["size"].tolist() == [80, 80]
    assert model.labels_[table["exemplar"]].tolist() == [0, 1]
    np.testing.assert_allclose(table["centroid"], [[60.4375, 10.25], [-19.5625, 120.25]])
    assert table["low"].tolist() == [[60, 10], [-20, 120]]
    assert table["high"].tolist() == [[60.875, 10.5], [-19.125, 120.5]]
    strengths = model.probabilities_
    assert strengths.dtype == np.float32
    np.testing.assert_allclose(strengths, np.minimum(1 / model.outlier_scores_, 1), rtol=1e-6)


@pytest.mark.parametrize(("max_move", "ids"), [(None, [1, 2]), (12, [1, 0])])
def test_tracker(max_move, ids):
    # The grids come in the other order, and the first has moved by 8.
    moved = (X + [[8, 0], [0, 0]] * 40)[::-1]
    updated, started = Tracker(max_move), Tracker(max_move=max_move)
    assert updated.update(DHC().fit(X), X).tolist() == LABELS
    started.start(model=DHC.from_bytes(DHC().fit(X).to_bytes("prediction")))
    for tracker in [pickle.loads(pickle.dumps(updated)), updated, started]:
        found = tracker.update(model=DHC().fit(moved), X=moved, sample_weight=None)
        assert (found.dtype, found.tolist()) == (np.int64, ids * 40)
        assert (tracker.ids_.tolist(), tracker.next_id_) == (ids, max(ids) + 1)
