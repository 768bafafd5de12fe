"""Summaries, strengths and lasting ids."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import NotFittedError
from sklearn.metrics import pairwise_distances

from dhc_ecs import DHC, Tracker


@pytest.mark.parametrize("metric", ["euclidean", "standardized", "mahalanobis", "manhattan"])
def test_summary_is_that_of_the_labelled_rows(points, metric):
    points[-1], weights = [600, 3000], (np.arange(len(points)) + 2) % 4
    model = DHC(3, metric=metric, noise=True).fit(points, sample_weight=weights)
    table = model.summarize(points, weights)
    assert (len(table), model.labels_[-1]) == (3, -1)
    for label, cluster in enumerate(table):
        rows = np.flatnonzero((model.labels_ == label) & (weights > 0))
        assert cluster["size"] == weights[rows].sum()
        assert model.labels_[cluster["exemplar"]] == label
        assert model.probabilities_[cluster["exemplar"]] == 1
        assert_allclose(cluster["centroid"], np.average(points[rows], 0, weights[rows]))
        assert_array_equal(cluster["low"], points[rows].min(0))
        assert_array_equal(cluster["high"], points[rows].max(0))


def test_summary_follows_the_cut_and_takes_any_layout(points):
    model = DHC().fit(points).cut(1)
    assert_allclose(model.summarize(np.asfortranarray(points))["centroid"], [points.mean(0)])
    assert model.summarize().dtype.names == ("size", "exemplar")
    with pytest.raises(ValueError, match="needs X"):
        model.summarize(sample_weight=2)


def test_summary_of_precomputed_distances_has_weighted_sizes(points):
    matrix = pairwise_distances(points)
    table = DHC(1, metric="precomputed").fit(matrix, sample_weight=2).summarize(matrix, 2)
    assert (table.dtype.names, table["size"].tolist()) == (("size", "exemplar"), [1200])


def test_summary_crosses_the_date_line():
    places = [[-1, 179], [1, 179], [-1, -177], [1, -177]]
    [cluster] = DHC(1, metric="haversine").fit(places).summarize(places)
    assert_allclose(cluster["centroid"], [0, -179], atol=1e-9)
    assert (cluster["low"].tolist(), cluster["high"].tolist()) == ([-1, 179], [1, -177])


def test_summary_needs_the_fitted_rows(points):
    with pytest.raises(NotFittedError):
        DHC().summarize(points)
    with pytest.raises(ValueError, match="X has 599 rows; give the 600"):
        DHC().fit(points).summarize(points[1:])


def test_probabilities_fall_from_the_centre_and_are_0_for_noise(points, centres, truth):
    points[-1] = [600, 3000]
    model = DHC(3, noise=True).fit(points)
    assert_array_equal(model.probabilities_ == 0, model.labels_ == -1)
    assert model.probabilities_[-1] == 0
    offsets = np.linalg.norm(points - centres[truth], axis=1)
    assert model.probabilities_[offsets < 5].min() == model.probabilities_.max() == 1
    assert model.probabilities_[offsets > 20].mean() < 0.7
    assert model.set_params(noise=False).cut(3).probabilities_.min() > 0


def test_ids_last_through_refits_and_pickles(points, truth):
    model, tracker = DHC(), Tracker()
    assert_array_equal(tracker.update(model.fit(points), points), truth)

    # Group 2 goes, and the others move and swap their labels.
    moved = points[truth < 2][::-1] + 5
    assert_array_equal(tracker.update(model.fit(moved), moved), truth[truth < 2][::-1])
    assert (tracker.ids_.tolist(), tracker.next_id_) == ([1, 0], 3)

    tracker = pickle.loads(pickle.dumps(tracker))
    points[0] = np.nan
    ids = tracker.update(model.set_params(skip_invalid_rows=True).fit(points), points)
    assert ids[:4].tolist() == [-1, 1, 2, 0]


def test_tracking_starts_from_a_saved_model(points, truth):
    tracker = Tracker(max_move=300)
    tracker.start(DHC.from_bytes(DHC().fit(points).to_bytes("prediction")))
    near, far = points[::-1] + 150, points + np.array([650, 2500])
    assert_array_equal(tracker.update(DHC().fit(near), near), truth[::-1])
    assert_array_equal(tracker.update(DHC().fit(far), far), truth + 3)


@pytest.mark.parametrize(
    ("max_move", "metric", "message"),
    [
        (-1, "euclidean", "max_move must be"),
        (None, "standardized", "different metrics"),
        (None, "manhattan", "no coordinates"),
    ],
)
def test_refused_update_changes_nothing(points, truth, max_move, metric, message):
    tracker, model = Tracker(max_move), DHC().fit(points)
    tracker.start(model)
    with pytest.raises(ValueError, match=message):
        tracker.update(DHC(metric=metric).fit(points), points)
    tracker.max_move = None
    assert_array_equal(tracker.update(model, points), truth)


def test_model_of_a_graph_cannot_start_a_track(points):
    with pytest.raises(ValueError, match="no coordinates"):
        Tracker().start(DHC(metric="manhattan").fit(points))
