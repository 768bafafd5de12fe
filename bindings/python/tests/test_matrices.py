"""Matrices of distances as they come: with repeats, rounding, gaps and only one triangle."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import make_moons
from sklearn.metrics import adjusted_rand_score, pairwise_distances
from sklearn.neighbors import kneighbors_graph
from test_graphs import stored

from dhc_ecs import DHC, _graph

both_forms = pytest.mark.parametrize("form", [np.asarray, stored])


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(_graph, "_BATCH_ENTRIES", 70_000)


def fit(matrix, sample_weight=None, **parameters):
    return DHC(metric="precomputed", **parameters).fit(matrix, sample_weight=sample_weight)


def with_copies(rows):
    """The first 30 rows come 25 more times."""
    return np.concatenate([rows, rows[:30].repeat(25, axis=0)])


@both_forms
def test_rounded_moons_are_two(form):
    rows, truth = make_moons(1500, noise=0.05, random_state=0)
    labels = fit(form(cdist(rows.round(1), rows.round(1)))).labels_
    assert labels.max() == 1
    assert adjusted_rand_score(truth, labels) > 0.99


@both_forms
def test_repeats_are_weights(form, points):
    rows, weights = with_copies(points), np.where(np.arange(600) < 30, 26, 1)
    repeated, weighted = fit(form(cdist(rows, rows))), fit(cdist(points, points), weights)
    np.testing.assert_allclose(
        repeated.outlier_scores_, with_copies(weighted.outlier_scores_), 1e-5
    )
    assert_array_equal(repeated.labels_, with_copies(weighted.labels_))
    assert repeated.summarize()["size"].sum() == len(rows)


@pytest.mark.parametrize(("dtype", "passed_as"), [("f4", "f4"), ("f4", "f8"), ("f8", "f8")])
@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
def test_rounding_does_not_tell_copies_apart(truth, metric, dtype, passed_as):
    rows = with_copies(np.random.default_rng(0).normal(12 * np.eye(64)[truth])).astype(dtype)
    directions = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    matrix = 1 - directions @ directions.T if metric == "cosine" else pairwise_distances(rows)
    matrix = matrix.astype(passed_as)
    assert matrix[600:, :30].min(axis=1).max() > 0
    model = fit(matrix)
    assert_array_equal(model.labels_, with_copies(truth))
    # Only identical rows are never parted.
    assert np.bincount(fit(matrix, max_cluster_size=5).labels_).tolist().count(26) == 30
    assert_array_equal(model.predict(matrix), model.labels_)


def test_close_rows_are_not_copies(points, truth):
    far = np.vstack([points, [1e12, 0]])
    forbidden = np.where(truth[:, None] == truth, cdist(points, points), 1e12)
    for matrix in (cdist(far, far), 1e-12 * cdist(far, far), forbidden.astype(np.float32)):
        assert fit(matrix, max_cluster_size=1).n_clusters_ == len(matrix)
    pair = np.array([[0, 1, 1e9], [1, 0, 1e9], [1e9, 1e9, 0]])
    assert fit(pair, split_distance=0.5).n_clusters_ == 3


def test_neighbors_that_are_all_copies_are_warned_of(points):
    with pytest.warns(UserWarning, match="row 0 and its copies list only each other"):
        fit(kneighbors_graph(with_copies(points), 16, mode="distance"))


@pytest.mark.filterwarnings("error")
def test_enough_neighbors_reach_past_the_copies(points, truth):
    graph = kneighbors_graph(with_copies(points), 200, mode="distance")
    assert_array_equal(fit(graph).labels_, with_copies(truth))


@both_forms
def test_rounding_below_zero_is_zero(form, points):
    rows = np.vstack([points, points[:50]])
    matrix = cdist(rows, rows)
    rounded = np.where(matrix == 0, -1e-5, matrix).astype(np.float32)
    model = fit(form(rounded))
    assert model.to_bytes() == fit(matrix).to_bytes()
    assert_array_equal(model.predict(form(rounded)), model.labels_)
    rounded[41, 0] = -2e-5
    for call in (model.predict, fit):
        with pytest.raises(ValueError, match="row 41: a neighbour's distance is negative"):
            call(form(rounded))


@both_forms
@pytest.mark.parametrize("value", [np.nan, -1, np.inf, 1e9])
def test_diagonal_is_ignored(form, value, points):
    matrix = cdist(points, points)
    expected = fit(matrix).to_bytes()
    np.fill_diagonal(matrix, value)
    assert fit(form(matrix)).to_bytes() == expected


@pytest.mark.parametrize("form", [np.asarray, stored, sparse.csr_array])
@pytest.mark.parametrize("blank", [0, np.nan, np.inf])
def test_one_triangle_stands_for_both(form, blank, points):
    matrix = cdist(points, points)
    expected = fit(matrix, join_distance=3).to_bytes()
    lower = np.where(np.tri(600, dtype=bool), matrix, blank)
    lower.flags.writeable = False
    for triangle in (lower, lower.T):
        assert fit(form(triangle), join_distance=3).to_bytes() == expected


def test_an_entry_that_is_stored_in_parts_is_their_sum(points):
    whole = kneighbors_graph(points, 16, mode="distance")
    halves = whole.data[:, None] * [2, -1]
    parts = sparse.csr_array((halves.ravel(), whole.indices.repeat(2), 2 * whole.indptr))
    model = fit(parts)
    assert model.to_bytes() == fit(whole).to_bytes()
    assert_array_equal(model.predict(parts), model.predict(whole))
    assert_array_equal(parts.data, halves.ravel())


def test_a_triangle_cannot_be_predicted(points):
    triangle = np.triu(cdist(points, points))
    with pytest.raises(ValueError, match="one triangle of X is all 0"):
        fit(triangle).predict(triangle)


@both_forms
def test_a_matrix_of_zeros_is_one_point(form):
    assert fit(form(np.zeros((40, 40)))).labels_.tolist() == [0] * 40


@pytest.mark.parametrize("form", [np.asarray, stored, np.triu, np.tril])
def test_invalid_points_are_named_or_skipped(form, points, truth):
    skipped = [7, 300, 599]
    points[skipped, 0], truth[skipped] = np.nan, -1
    matrix = cdist(points, points)
    with pytest.raises(ValueError, match="row 7: a neighbour's distance is negative or NaN"):
        fit(form(matrix))
    model = fit(form(matrix), skip_invalid_rows=True, join_distance=3)
    assert_array_equal(model.labels_, truth)
    assert_array_equal(np.flatnonzero(model.subclusters_ < 0), skipped)
    for queries in (matrix, stored(matrix)):
        assert_array_equal(model.predict(queries), truth)


@both_forms
def test_a_lone_bad_entry_skips_its_own_row(form, points, truth):
    matrix = cdist(points, points)
    matrix[41, 0], truth[41] = -1, -1
    model = fit(form(matrix), skip_invalid_rows=True)
    assert_array_equal(model.labels_, truth)
    # The skipped row is nearest to the first, which gets the label of the next.
    assert model.predict(form(cdist(points[41:42], points))).tolist() == [2]


@both_forms
def test_every_row_may_be_skipped(form):
    assert fit(form(np.full((5, 5), np.nan)), skip_invalid_rows=True).labels_.tolist() == [-1] * 5
