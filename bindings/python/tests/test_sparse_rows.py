"""SciPy's sparse rows."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline

from dhc_ecs import DHC, Tracker

both_metrics = pytest.mark.parametrize("metric", ["euclidean", "cosine"])


@pytest.fixture
def texts(truth):
    """Each has 30 of its topic's 60 words, and 10 that all topics use."""
    random = np.random.default_rng(0)
    own = random.integers(0, 60, (600, 30)) + 60 * truth[:, None]
    words = np.hstack([own, random.integers(180, 400, (600, 10))])
    return [" ".join(f"w{word}" for word in text) for text in words]


@pytest.fixture
def rows(texts):
    return TfidfVectorizer().fit_transform(texts)


@both_metrics
def test_topics_are_found_and_predicted(metric, texts, truth):
    pipeline = make_pipeline(TfidfVectorizer(), DHC(metric=metric))
    assert_array_equal(pipeline.fit_predict(texts[:450]), truth[:450])
    assert_array_equal(pickle.loads(pickle.dumps(pipeline)).predict(texts), truth)


@both_metrics
def test_form_order_and_threads_change_nothing(metric, rows):
    model = DHC(9, metric=metric).fit(rows)
    # Each entry is stored as two halves, beside a stored zero.
    thirds = rows.data[:, None] * [0.5, 0.5, 0], rows.indices[:, None] * [1, 1, 0]
    untidy = sparse.csr_matrix((*map(np.ravel, thirds), 3 * rows.indptr), rows.shape)
    for form in (sparse.csc_array(rows), sparse.coo_array(rows), rows.tolil(), untidy):
        assert DHC(9, metric=metric, n_jobs=2).fit(form).to_bytes() == model.to_bytes()
    assert untidy.nnz == 3 * rows.nnz
    backwards = DHC(9, metric=metric).fit_predict(rows[::-1])
    assert adjusted_rand_score(backwards[::-1], model.labels_) == 1


@both_metrics
def test_rows_are_never_dense(metric, rows, truth):
    # As a dense array they would take 5 GB.
    wide = sparse.csr_array((rows.data, rows.indices * 2500, rows.indptr), (600, 1 << 20))
    tracemalloc.start()
    try:
        labels = DHC(metric=metric, join_distance=0.1).fit(wide).predict(wide)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert_array_equal(labels, truth)
    assert peak < 100e6


@both_metrics
def test_repeats_are_weights(metric, rows):
    copies = rows[np.arange(400) % 10] * (3.7 if metric == "cosine" else 1)
    repeated = DHC(metric=metric).fit(sparse.vstack([rows, copies]))
    weighted = DHC(metric=metric).fit(rows, sample_weight=np.where(np.arange(600) < 10, 41, 1))
    assert_allclose(repeated.outlier_scores_[:600], weighted.outlier_scores_, 1e-5)
    assert_array_equal(repeated.labels_[600:], weighted.labels_[np.arange(400) % 10])


@pytest.mark.parametrize(("metric", "radius"), [("euclidean", 1.08), ("cosine", 0.58)])
def test_distances_are_in_the_unit_of_dense_rows(metric, radius, rows):
    parameters = {"join_distance": radius, "split_distance": radius, "n_neighbors": 2}
    expected = DHC(metric=metric, **parameters).fit_predict(rows.toarray())
    assert 3 < expected.max() < 500
    model = DHC(metric=metric, **parameters).fit(rows)
    assert_array_equal(model.labels_, expected)
    assert_array_equal(model.cut().labels_, expected)
    assert_array_equal(DHC.from_bytes(model.to_bytes()).cut().labels_, expected)


def test_a_column_far_from_zero_keeps_its_differences(points, truth):
    rows = sparse.csr_array(points + np.array([1e13, 0]))
    model = DHC().fit(rows)
    assert_array_equal(model.labels_, truth)
    assert_array_equal(pickle.loads(pickle.dumps(model)).predict(rows), truth)


@pytest.fixture(params=["a row of zeros", "mostly near zero", "three times"])
def far_rows(request, truth):
    """Groups 20 apart, most or some of which lie at a Unix time in both columns."""
    rows = np.random.default_rng(0).normal(20.0 * truth[:, None], 1, (600, 2))
    if request.param == "a row of zeros":
        return np.vstack([rows + 1.7e9, [0, 0]])
    others = [rows * [1, 0], rows * [0, 1] + [0, 100]]
    return np.vstack([rows + 1.7e9, *(others if "zero" in request.param else [rows - 1e9, rows])])


def test_rows_far_from_the_rest_keep_their_differences(far_rows):
    rows, matrix = sparse.csr_array(far_rows), cdist(far_rows, far_rows)
    model, exact = DHC().fit(rows), DHC(metric="precomputed").fit(matrix)
    assert adjusted_rand_score(model.labels_[:600], np.arange(600) % 3) == 1
    assert_array_equal(model.labels_, exact.labels_)
    assert_allclose(model.outlier_scores_, exact.outlier_scores_, 1e-4)
    assert_array_equal(model.predict(rows), model.labels_)


def test_distances_hold_among_rows_far_from_the_rest(far_rows):
    rows = sparse.csr_array(far_rows)
    radius = {"join_distance": 0.25, "split_distance": 0.25, "n_neighbors": 2}
    _, parts = connected_components(cdist(far_rows, far_rows) <= 0.25)
    assert adjusted_rand_score(DHC(**radius).fit_predict(rows), parts) == 1
    new = far_rows[:3].repeat(2, axis=0) + [[0, 0], [-9, 9]] * 3
    found = DHC(mean_distance=8).fit(rows).predict(sparse.csr_array(new), far_points="noise")
    assert found.tolist() == [0, -1, 1, -1, 2, -1]


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_a_direction_may_have_any_length(scale, rows, truth):
    assert_array_equal(DHC(metric="cosine").fit_predict(rows * scale), truth)


@pytest.mark.parametrize(
    ("metric", "value", "message"),
    [("euclidean", np.nan, "NaN"), ("cosine", np.inf, "NaN"), ("cosine", 0, "zero")],
)
def test_invalid_row_is_named_or_skipped(metric, value, message, rows, truth):
    fitted = DHC(metric=metric).fit(rows)
    rows.data[rows.indptr[7] : rows.indptr[8]], truth[7] = value, -1
    for call in (fitted.predict, fitted.fit):
        with pytest.raises(ValueError, match=f"^row 7: .*{message}"):
            call(rows)
    model = DHC(metric=metric, skip_invalid_rows=True).fit(rows)
    assert_array_equal(model.labels_, truth)
    assert_array_equal(model.predict(rows), truth)


@both_metrics
def test_sparse_and_dense_rows_serve_each_others_models(metric, rows, truth):
    rows, weights = rows - rows.multiply(rows > 0.3) * 2, np.arange(600) % 4
    forms = rows, rows.toarray()
    models = [DHC(3, metric=metric).fit(form, sample_weight=weights) for form in forms]
    for model in models:
        assert_array_equal(*(model.predict(form) for form in forms))
        assert adjusted_rand_score(model.predict(rows), truth) > 0.9
        found, expected = (model.summarize(form, weights) for form in forms)
        assert found.dtype == expected.dtype
        for field in expected.dtype.names:
            assert_allclose(found[field], expected[field], atol=1e-12)


@both_metrics
def test_a_sparse_frame_is_its_matrix(metric, rows, truth):
    frame = pd.DataFrame(rows.toarray()).add_prefix("w").astype(pd.SparseDtype(float, 0))
    model = DHC(metric=metric).fit(frame)
    assert model.to_bytes() == DHC(metric=metric).fit(rows).to_bytes()
    assert model.feature_names_in_.tolist() == frame.columns.tolist()
    assert_array_equal(model.predict(frame), truth)
    assert_allclose(model.summarize(frame)["centroid"][0], rows[::3].mean(axis=0).A1)
    assert_array_equal(DHC(metric=metric).fit(frame.sparse.to_dense()).predict(frame), truth)
    with pytest.raises(ValueError, match=r"not 'standardized'.*X\.sparse\.to_dense"):
        DHC(metric="standardized").fit(frame)


@pytest.mark.parametrize("left_out", [100, np.nan])
def test_what_a_frame_leaves_out_need_not_be_zero(left_out, points):
    points[::9, 0] = left_out
    frame, model = pd.DataFrame(points), DHC(skip_invalid_rows=True)
    expected = model.fit(frame).to_bytes()
    assert model.fit(frame.astype(pd.SparseDtype(float, left_out))).to_bytes() == expected


def test_what_sparse_rows_cannot_do_is_named(rows):
    for metric in ("standardized", "haversine", "manhattan"):
        with pytest.raises(ValueError, match=f"sparse rows need the metric .* not '{metric}'"):
            DHC(metric=metric).fit(rows)
    model = DHC().fit(rows)
    with pytest.raises(ValueError, match="far_points='noise' needs a fit to dense rows"):
        model.predict(rows, far_points="noise")
    with pytest.raises(ValueError, match="predict_strengths needs a fit to dense rows"):
        model.predict_strengths(rows)
    with pytest.raises(ValueError, match="sparse rows cannot be tracked"):
        Tracker().update(model, rows)
