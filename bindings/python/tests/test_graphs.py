"""Precomputed distances, scikit-learn's metrics, and distances as limits."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from sklearn.cluster import DBSCAN
from sklearn.metrics import pairwise_distances
from sklearn.neighbors import kneighbors_graph

from dhc_ecs import DHC, _graph

FORMS = {
    "manhattan": lambda rows: rows,
    "dense": lambda rows: pairwise_distances(rows, metric="manhattan"),
    "sparse": lambda rows: stored(pairwise_distances(rows, metric="manhattan")),
}


def stored(matrix):
    """Every entry, even those that are 0."""
    return sparse.coo_array((matrix.ravel(), np.indices(matrix.shape).reshape(2, -1)))


@pytest.fixture(params=FORMS)
def fit(request, monkeypatch):
    """Fits under the Manhattan distance, in each way that it can be given and in small batches."""
    monkeypatch.setattr(_graph, "_BATCH_ENTRIES", 30_000)
    metric = "manhattan" if request.param == "manhattan" else "precomputed"

    def run(rows, sample_weight=None, **parameters):
        model = DHC(metric=metric, **parameters)
        return model.fit(FORMS[request.param](rows), sample_weight=sample_weight)

    return run


@pytest.mark.parametrize("parameters", [{}, {"method": "paper", "n_clusters": 3}])
def test_groups_are_found(fit, points, truth, parameters):
    assert_array_equal(fit(points, **parameters).labels_, truth)


def test_every_form_gives_the_same_model(fit, points):
    expected = DHC(metric="precomputed").fit(FORMS["dense"](points))
    assert fit(points).to_bytes() == expected.to_bytes()


def test_neighbor_graph_of_scikit_learn_is_taken(points, truth):
    graph = kneighbors_graph(points, 10, mode="distance")
    for form in (graph, graph.tocsc(), graph.astype(np.float32).tolil()):
        assert_array_equal(DHC(metric="precomputed").fit_predict(form), truth)


@pytest.mark.parametrize("radius", [1, 2, 5])
def test_equal_distances_are_dbscan_beyond_the_nearest_neighbors(fit, radius):
    # Whole numbers tie at the radius. Each clump holds its rows' nearest neighbours, and repeats.
    random = np.random.default_rng(radius)
    clumps = random.integers(0, 12 * radius + 18, (40, 2))
    rows = (clumps[:, None] + random.integers(0, 3, (40, 20, 2))).reshape(-1, 2).astype(float)
    expected = DBSCAN(radius, min_samples=1, metric="manhattan").fit_predict(rows)
    assert 1 < expected.max() < 60
    model = fit(rows, join_distance=radius, split_distance=radius, n_neighbors=2)
    assert_array_equal(model.labels_, expected)


def test_rows_without_weight_are_no_bridge(fit):
    rows = np.arange(7.0)[:, None] + [[0], [0], [0], [-0.1], [0], [0], [0]]
    model = fit(rows, [1, 1, 1, 0, 1, 1, 1], join_distance=1.5, split_distance=1.5)
    assert model.labels_.tolist() == [0, 0, 0, 0, 1, 1, 1]


def test_repeated_rows_do_not_part_a_group(points, truth):
    rows = np.vstack([points, np.repeat(points[:3], 40, axis=0)])
    assert_array_equal(DHC(metric="chebyshev").fit_predict(rows)[:600], truth)


def test_metric_takes_parameters_or_is_a_function(points):
    rows = points[:90]
    expected = DHC(metric="manhattan").fit(rows).to_bytes()
    assert DHC(metric="minkowski", metric_params={"p": 1}).fit(rows).to_bytes() == expected
    assert DHC(metric=lambda a, b: abs(a - b).sum()).fit(rows).to_bytes() == expected
    assert DHC(metric="minkowski").fit(rows).to_bytes() != expected


def test_sets_are_clustered_by_jaccard(truth):
    random = np.random.default_rng(0)
    sets = (np.arange(60) // 20 == truth[:, None]) & (random.random((600, 60)) < 0.7)
    assert_array_equal(DHC(3, metric="jaccard").fit_predict(sets), truth)


def test_invalid_row_is_named_or_skipped(points, truth):
    points[7, 1] = np.nan
    with pytest.raises(ValueError, match="row 7: a row holds NaN"):
        DHC(metric="manhattan").fit(points)
    labels = DHC(metric="manhattan", skip_invalid_rows=True).fit_predict(points)
    assert_array_equal(labels, np.where(np.arange(600) == 7, -1, truth))


@pytest.mark.parametrize("form", [np.asarray, stored])
@pytest.mark.parametrize("value", [-1, np.nan])
def test_bad_distance_names_its_row_however_far(points, form, value):
    matrix = pairwise_distances(points)
    matrix[41, 0] = value
    with pytest.raises(ValueError, match="row 41: a neighbour's distance is negative or NaN"):
        DHC(metric="precomputed").fit(form(matrix))


def test_matrix_must_be_square(points):
    with pytest.raises(ValueError, match=r"square matrix, not \(600, 2\)"):
        DHC(metric="precomputed").fit(points)


def test_model_is_saved_and_cut(fit, points):
    model = fit(points)
    loaded, opened = pickle.loads(pickle.dumps(model)), DHC.from_bytes(model.to_bytes())
    assert (loaded.n_features_in_, opened.metric) == (model.n_features_in_, "precomputed")
    for copy in (loaded, opened):
        assert copy.summarize()["size"].tolist() == [200] * 3
        assert copy.cut(2).n_clusters_ == 2


def test_new_row_gets_the_label_of_the_nearest_under_the_metric():
    # From the origin, the first is nearer in a straight line and the second by blocks.
    fitted, queries = np.array([[3.0, 3], [0, 5]]), np.array([[0.0, 0], [3, 2], [np.nan, 0]])
    model = DHC(2, metric="manhattan", skip_invalid_rows=True).fit(fitted)
    model = pickle.loads(pickle.dumps(model)).cut(2)
    assert model.predict(queries).tolist() == [1, 0, -1]
    with pytest.raises(ValueError, match="library's own metrics"):
        model.predict(queries, far_points="noise")

    by_matrix = DHC.from_bytes(model.to_bytes())
    distances = np.array([[6, 5], [0, 6], [np.inf, np.inf]])
    for form in (distances, stored(distances)):
        assert by_matrix.predict(form).tolist() == [1, 0, -1]
    assert by_matrix.predict(sparse.csr_array([[0, 9.0], [0, 0]])).tolist() == [1, -1]


@pytest.mark.parametrize("radius", [0.7, 0.1, np.sqrt(2)])
def test_points_at_exactly_the_distance_are_joined(radius):
    rows = [[0], [radius], [radius * 2.01]]
    assert DHC(join_distance=radius, split_distance=radius).fit_predict(rows).tolist() == [0, 0, 1]


def test_distances_stay_with_the_model(points, truth):
    model = DHC.from_bytes(DHC(join_distance=5, split_distance=200).fit(points).to_bytes())
    assert (model.join_distance, model.split_distance) == (5, 200)
    assert_array_equal(model.cut(threshold=0).labels_, truth)
    with pytest.raises(ValueError, match="cannot change the distances"):
        model.set_params(split_distance=300).cut()


def test_no_cluster_passes_the_largest_size(fit, points):
    assert np.bincount(fit(points, max_cluster_size=70).labels_).max() <= 70
    assert np.bincount(DHC(max_cluster_size=70).fit_predict(points)).max() <= 70
