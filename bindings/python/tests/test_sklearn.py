import numpy as np
from sklearn.base import clone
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
    reason = "it shuffles the rows, and clusters are numbered in order of first appearance"
    return {"check_sample_weight_equivalence_on_dense_data": reason} if estimator.n_clusters else {}


@estimator_checks.parametrize_with_checks(
    [
        DHC(),
        DHC(n_clusters=2, skip_invalid_rows=True),
        DHC(metric="manhattan"),
        DHC(metric="precomputed"),
    ],
    expected_failed_checks=expected_failures,
)
def test_estimator_check(estimator, check):
    check(estimator)


def test_column_names_are_checked():
    estimator_checks.check_dataframe_column_names_consistency("DHC", DHC())


def test_pipeline(points, truth):
    pipeline = clone(make_pipeline(StandardScaler(), DHC(3)))
    assert np.array_equal(pipeline.fit_predict(points, dhc__sample_weight=truth + 1), truth)
    assert np.array_equal(pipeline.predict(points), truth)
