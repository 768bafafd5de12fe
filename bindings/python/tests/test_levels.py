import pickle
import warnings

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone

from dhc_ecs import DHC


@pytest.fixture
def nested():
    """Three families of four groups."""
    families = np.array([[0, 0], [300, 0], [0, 300]])
    groups = np.array([[0, 0], [12, 0], [0, 12], [12, 12]])
    centres = (families[:, None] + groups).reshape(-1, 2)
    return np.tile(centres, (40, 1)) + np.random.default_rng(0).normal(size=(480, 2))


def test_each_level_can_be_taken(nested):
    model = DHC().fit(nested)
    default, levels = model.labels_, model.levels_
    assert set(levels["n_clusters"][:2]) == {3, 12}
    assert 1 >= levels[0].quality >= levels[1].quality > 0
    for index, level in enumerate(levels):
        assert model.cut(level=index).n_clusters_ == level["n_clusters"]
        assert_array_equal(clone(model).fit_predict(nested), model.labels_)
    assert_array_equal(model.cut(level=0).labels_, default)
    assert_array_equal(pickle.loads(pickle.dumps(model)).levels_, levels)
    with pytest.raises(ValueError, match="no such level"):
        model.cut(level=len(levels))


@pytest.mark.parametrize(("least", "most", "count"), [(2, 6, 3), (5, None, 12), (None, 2, 2)])
def test_a_range_takes_the_best_cut_in_it(nested, least, most, count):
    assert DHC(min_clusters=least, max_clusters=most).fit(nested).n_clusters_ == count
    assert DHC().fit(nested).cut(min_clusters=least, max_clusters=most).n_clusters_ == count


def test_a_backward_range_is_refused(nested):
    with pytest.raises(ValueError, match="min_clusters is above max_clusters"):
        DHC(min_clusters=5, max_clusters=4).fit(nested)


def test_the_paper_method_has_no_levels(nested):
    assert len(DHC(method="paper").fit(nested).levels_) == 0


def test_lack_of_room_gives_a_warning():
    rows = np.repeat(np.arange(300) * 100.0, 2)[:, None] + np.tile([[0], [1]], (300, 1))
    weights = np.r_[1, np.full(599, 10)]
    with pytest.warns(UserWarning, match="min_cluster_size=1"):
        DHC().fit(rows, sample_weight=weights)
    with warnings.catch_warnings(action="error"):
        DHC(min_cluster_size=1).fit(rows, sample_weight=weights)
