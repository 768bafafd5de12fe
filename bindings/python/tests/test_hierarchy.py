import copy

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_array_equal
from scipy.cluster import hierarchy
from sklearn.base import clone
from sklearn.metrics import adjusted_rand_score

from dhc_ecs import DHC


@pytest.fixture(params=["adaptive", "paper"])
def model(request, points):
    return DHC(method=request.param, n_subclusters=20).fit(points)


@pytest.mark.parametrize("cut", [{"n_clusters": 2}, {"n_clusters": 7}, {"threshold": 0.6}, {}])
def test_cut_equals_a_fresh_fit(model, points, cut):
    model.cut(5).cut(**cut)
    assert model.n_clusters == cut.get("n_clusters")
    assert_array_equal(model.labels_, clone(model).fit_predict(points))
    assert_array_equal(model.predict(points), model.labels_)
    assert model.n_clusters_ == model.labels_.max() + 1 == model.merges_["is_cut"].sum() + 1


def test_cut_leaves_earlier_results_alone(model, truth):
    labels, twin = model.cut(3).labels_, copy.copy(model)
    model.cut(1)
    assert_array_equal(labels, truth)
    assert twin.merges_["is_cut"].sum() == 2


def test_failed_cut_changes_nothing(model, truth):
    with pytest.raises(ValueError, match="fewer sub-clusters than the clusters"):
        model.cut(3).cut(500)
    assert model.n_clusters == 3
    assert_array_equal(model.labels_, truth)


def test_merge_sizes_add_up(model):
    sizes = [*np.bincount(model.subclusters_), *model.merges_["sizes"].sum(axis=1)]
    assert_array_equal(np.take(sizes, model.merges_["children"]), model.merges_["sizes"])
    assert sizes[-1] == len(model.labels_)


def test_scipy_draws_the_linkage(model):
    assert hierarchy.is_valid_linkage(model.linkage_, throw=True)
    assert hierarchy.is_monotonic(model.linkage_)
    assert hierarchy.to_tree(model.linkage_).count == model.subclusters_.max() + 1
    drawn = hierarchy.dendrogram(model.linkage_, ax=Figure().subplots())
    assert sorted(drawn["leaves"]) == np.unique(model.subclusters_).tolist()


def test_height_stands_for_a_threshold(model):
    heights = np.unique(model.linkage_[:, 2])
    assert len(heights) > 2
    for height in (heights[:-1] + heights[1:]) / 2:
        flat = hierarchy.fcluster(model.linkage_, height, "distance")[model.subclusters_]
        model.set_params(min_cluster_size=1).cut(threshold=1 / height - 1)
        assert adjusted_rand_score(flat, model.labels_) == 1


def test_one_subcluster_has_no_merges():
    model = DHC().fit([[1, 2]])
    assert model.linkage_.shape == (0, 4)
    assert len(model.merges_) == 0


def test_strengths_of_new_points(model, centres):
    labels, strengths = model.cut(3).predict_strengths([*centres, [1e6, 100]])
    assert_array_equal(labels, [0, 1, 2, 1])
    assert strengths[:3].min() > 0.5
    assert 0 < strengths[3] < 0.05
    assert model.predict_strengths([[1e6, 100]], far_points="noise") == ([-1], [0])


def test_far_points(model, centres):
    queries = [*centres, [1e6, 100]]
    assert_array_equal(model.cut(3).predict(queries), [0, 1, 2, 1])
    assert_array_equal(model.predict(queries, far_points="noise"), [0, 1, 2, -1])
    with pytest.raises(ValueError, match="far_points must be one of 'nearest', 'noise'"):
        model.predict(queries, far_points=True)
