import numpy as np
import pytest
from numpy.testing import assert_array_equal

from dhc_ecs import DHC, _abi


@pytest.fixture
def config_of(points, spy):
    configs = []
    spy("dhc_fit", lambda _points, config, *_: configs.append(config))
    return lambda **parameters: DHC(**parameters).fit(points) and configs[-1]


@pytest.mark.parametrize(
    ("parameter", "value", "field", "number"),
    [
        ("n_clusters", np.int64(4), "clusters", 4),
        ("min_cluster_size", 20, "min_cluster_size", 20),
        ("max_cluster_size", 500, "max_cluster_size", 500),
        ("join_distance", 2, "join_distance", 2),
        ("split_distance", 99.5, "split_distance", 99.5),
        ("exact_neighbors", True, "exact_neighbors", 1),
        ("threshold", 0.5, "threshold", 0.5),
        ("noise", True, "noise", 1),
        ("metric", "cosine", "metric", 3),
        ("method", "paper", "method", 1),
        ("skip_invalid_rows", np.True_, "skip_invalid_rows", 1),
        ("n_neighbors", 7, "neighbors", 7),
        ("n_subclusters", 9, "subclusters", 9),
        ("randomness", 2, "randomness", 2),
        ("greedy_distance", "direct", "greedy_distance", 1),
        ("n_jobs", 3, "threads", 3),
    ],
)
def test_parameter_reaches_its_field(config_of, parameter, value, field, number):
    assert getattr(config_of(**{parameter: value}), field) == number


@pytest.mark.parametrize("method", _abi.METHOD)
def test_defaults_are_those_of_the_library(config_of, method):
    config, expected = config_of(method=method), _abi.Config()
    _abi.check(_abi.library.dhc_config_init(expected, expected.struct_size, _abi.METHOD[method]))
    config.progress = config.progress_user = None
    assert bytes(config) == bytes(expected)


def test_threshold_zero_is_not_the_automatic_cut(config_of):
    assert 0 < config_of(threshold=0).threshold < 1e-30


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"n_clusters": 0}, "n_clusters must be None or an integer from 1"),
        ({"n_clusters": 2**32 + 3}, "n_clusters must be"),
        ({"n_clusters": 2.5}, "n_clusters must be"),
        ({"n_clusters": True}, "n_clusters must be"),
        ({"n_clusters": 601}, "fewer distinct points than the clusters"),
        ({"min_cluster_size": -1}, "min_cluster_size must be"),
        ({"n_neighbors": 1}, "n_neighbors must be None or an integer from 2"),
        ({"threshold": -1}, "threshold is negative"),
        ({"threshold": np.nan}, "threshold is negative or not finite"),
        ({"threshold": "high"}, "threshold must be a number"),
        ({"randomness": np.inf}, "randomness is negative or not finite"),
        ({"noise": "no"}, "noise must be True or False"),
        ({"metric": "taxicab"}, "metric must be one of 'euclidean', .* not 'taxicab'"),
        ({"metric_params": {"p": 1}}, "metric_params must be None for metric='euclidean'"),
        ({"split_distance": 0}, "split_distance must be None or a positive, finite number"),
        ({"join_distance": np.inf}, "join_distance must be"),
        ({"join_distance": 2, "split_distance": 1}, "join_distance is above split_distance"),
        ({"max_cluster_size": 5, "min_cluster_size": 6}, "max_cluster_size is below"),
        ({"verbose": "yes"}, "verbose must be"),
        ({"method": ["paper"]}, "method must be one of"),
        ({"metric": "haversine"}, r"row \d+: a latitude lies outside"),
        ({"n_jobs": 0}, "n_jobs must be"),
        ({"n_jobs": 2**32}, "threads is above 1024"),
    ],
)
def test_bad_parameter_is_named_and_the_fit_before_stays(points, parameters, message):
    model = DHC().fit(points).set_params(**parameters)
    before = model.to_bytes()
    with pytest.raises(ValueError, match=message):
        model.fit(points[:-1])
    assert model.to_bytes() == before
    assert (model.predict(points) == model.labels_).all()


def test_paper_method_refuses_too_many_rows():
    with pytest.raises(ValueError, match="too many points for this method"):
        DHC(method="paper").fit(np.zeros((70_000, 1)))


@pytest.mark.parametrize("method", _abi.METHOD)
@pytest.mark.parametrize("metric", ["euclidean", "standardized", "mahalanobis"])
def test_groups_are_found(points, truth, method, metric):
    model = DHC(3, method=method, metric=metric, n_jobs=-1).fit(points)
    assert_array_equal(model.labels_, truth)
    assert model.n_clusters_ == 3


def test_cosine_ignores_length(points, truth):
    lengths = np.random.default_rng(1).uniform(1, 1000, (len(points), 1))
    assert_array_equal(DHC(3, metric="cosine").fit_predict((points - 500) * lengths), truth)


def test_haversine_wraps_at_the_date_line(points, centres, truth):
    places = np.array([[0, 180], [0, 170], [40, 0]])[truth] + (points - centres[truth]) / 100
    places[:, 1] = (places[:, 1] + 180) % 360 - 180
    assert_array_equal(DHC(3, metric="haversine").fit_predict(places), truth)


def test_noise_marks_a_stray_point(points):
    points[-1] = [170, 170]
    model = DHC(noise=True, n_subclusters=3).fit(points)
    assert model.labels_[-1] == -1
    assert model.outlier_scores_.argmax() == len(points) - 1
    assert model.set_params(noise=False).cut().labels_.min() == 0
