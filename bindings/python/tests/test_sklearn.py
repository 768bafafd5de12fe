import numpy as np
import pytest
from sklearn.base import clone
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from dhc_ecs import DHC


def expected_failures(estimator):
    if estimator.metric == "precomputed":
        return {
            "check_clustering": "it passes coordinates as distances",
            "check_estimators_nan_inf": "an infinite distance is no edge",
            "check_positive_only_tag_during_fit": "the message is the library's, and names the row",
        }
    if estimator.metric == "cosine" and not estimator.skip_invalid_rows:
        checks = "s_dtypes", "_sparse_tag", "_sparse_array", "_sparse_matrix"
        return {f"check_estimator{name}": "it passes a row of zeros" for name in checks}
    return {}


@estimator_checks.parametrize_with_checks(
    [
        DHC(),
        DHC(n_clusters=2, skip_invalid_rows=True),
        DHC(metric="cosine"),
        DHC(metric="cosine", skip_invalid_rows=True),
        DHC(metric="manhattan"),
        DHC(metric="nan_euclidean"),
        DHC(metric="precomputed"),
    ],
    expected_failed_checks=expected_failures,
)
def test_estimator_check(estimator, check):
    if check.func.__name__.startswith("check_sample_weight_equivalence"):
        pytest.skip("it shuffles the rows, which renumbers the clusters; see the next test")
    check(estimator)


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("n_clusters", [None, 4])
def test_weights_are_repeated_rows(metric, n_clusters):
    random = np.random.default_rng(0)
    rows, weights = random.random((40, 5)), random.integers(0, 5, 40)
    weighted = DHC(n_clusters, metric=metric).fit(rows, sample_weight=weights)
    repeated = DHC(n_clusters, metric=metric).fit(rows.repeat(weights, axis=0))
    assert adjusted_rand_score(weighted.predict(rows), repeated.predict(rows)) == 1


def test_column_names_are_checked():
    estimator_checks.check_dataframe_column_names_consistency("DHC", DHC())


def test_pipeline(points, truth):
    pipeline = clone(make_pipeline(StandardScaler(), DHC(3)))
    assert np.array_equal(pipeline.fit_predict(points, dhc__sample_weight=truth + 1), truth)
    assert np.array_equal(pipeline.predict(points), truth)
