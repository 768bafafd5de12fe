import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist, squareform
from sklearn.datasets import make_circles
from sklearn.metrics import adjusted_rand_score

from dhc_ecs import DHC, StreamingDHC

# What the estimator is given, and what SciPy averages.
FORMS = {
    "cosine": ("cosine", lambda rows: rows, "cosine"),
    "euclidean": ("euclidean", lambda rows: rows, "sqeuclidean"),
    "manhattan": ("manhattan", lambda rows: rows, "cityblock"),
    "precomputed": ("precomputed", lambda rows: squareform(pdist(rows, "cosine")), "cosine"),
    "sparse cosine": ("cosine", sparse.csr_matrix, "cosine"),
    "sparse euclidean": ("euclidean", sparse.csr_matrix, "sqeuclidean"),
}


def people(count, each, seed=0):
    random, truth = np.random.default_rng(seed), np.arange(count * each) % count
    return random.normal(size=(count, 48))[truth] + random.normal(0, 0.5, (len(truth), 48)), truth


@pytest.mark.parametrize("form", FORMS)
def test_the_clusters_are_those_of_scipy(form):
    metric, convert, averaged = FORMS[form]
    rows = np.random.default_rng(0).normal(size=(300, 6))
    rows = np.concatenate([rows, rows[:40]])
    tree = linkage(pdist(rows, averaged), "average")
    for height in (tree[100:-1:60, 2] + tree[101::60, 2]) / 2:
        distance = height**0.5 if averaged == "sqeuclidean" else height
        found = DHC(metric=metric, mean_distance=distance).fit_predict(convert(rows))
        assert adjusted_rand_score(fcluster(tree, height, "distance"), found) == 1


@pytest.mark.parametrize("form", FORMS)
def test_a_suggestion_carries_over_to_a_piece(form):
    (metric, convert, _), (rows, _) = FORMS[form], people(30, 10)
    distance = DHC(metric=metric).fit(convert(rows)).suggest_mean_distance(convert(rows))
    assert pickle.loads(pickle.dumps(distance)).agreement == distance.agreement == 1
    rows, truth = people(7, 2, seed=1)
    found = DHC(metric=metric, mean_distance=distance).fit_predict(convert(rows[:10]))
    assert_array_equal(found, truth[:10])


def test_rings_have_no_distance():
    model = DHC(2).fit(make_circles(600, noise=0.02, factor=0.4, random_state=0)[0])
    with pytest.warns(UserWarning, match="no mean distance reproduces these clusters"):
        assert model.suggest_mean_distance().agreement < 0.7


@pytest.mark.parametrize("convert", [np.asarray, sparse.csr_matrix])
@pytest.mark.parametrize(("metric", "distance"), [("cosine", 0.5), ("euclidean", 7.5)])
def test_strangers_are_far(convert, metric, distance):
    rows, truth = people(20, 6)
    is_fitted = (truth < 10) & (np.arange(120) < 100)
    model = DHC(metric=metric, mean_distance=distance).fit(convert(rows[is_fitted]))
    found = pickle.loads(pickle.dumps(model)).predict(convert(rows), far_points="noise")
    assert_array_equal(found, np.where(truth < 10, truth, -1))


def test_bytes_keep_the_distance_and_a_cut_changes_it():
    model = DHC.from_bytes(DHC(mean_distance=7.5).fit(people(20, 6)[0]).to_bytes())
    assert (model.mean_distance, model.n_clusters_) == (7.5, 20)
    assert model.set_params(mean_distance=99).cut().n_clusters_ == 1


def test_a_stream_starts_right_and_stays_so_past_its_capacity():
    rows, truth = people(4, 1500)
    stream = StreamingDHC(capacity=128, metric="cosine", mean_distance=0.5)
    for person in range(4):
        for part in np.array_split(rows[truth == person], [2, 30, 700]):
            assert stream.partial_fit(part).n_clusters_ == person + 1
    stream = StreamingDHC.from_bytes(stream.to_bytes())
    assert stream.mean_distance == 0.5
    assert_array_equal(stream.predict(rows, far_points="noise"), truth)
    assert (stream.predict(people(9, 1, seed=1)[0], far_points="noise") == -1).all()
