import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from sklearn.metrics import pairwise_distances

from dhc_ecs import DHC, StreamingDHC, Tracker

FORMS = {
    "euclidean": lambda points: points,
    "manhattan": lambda points: points,
    "precomputed": pairwise_distances,
    "sparse": sparse.csr_matrix,
}


def labelled(rows, **labels):
    known = np.full(rows, -1)
    for row, label in labels.items():
        known[int(row[1:])] = label
    return known


@pytest.mark.parametrize("form", FORMS)
def test_promises_hold_in_every_form_cut_and_pickle(form, points):
    X, model = FORMS[form](points), DHC(metric="euclidean" if form == "sparse" else form)
    model.fit(X, must_link=[(0, 1)], cannot_link=[(2, 5)], known_labels=labelled(600, r1=40))
    model = pickle.loads(pickle.dumps(model))
    for clusters in [None, 2, 9]:
        labels = model.cut(clusters).labels_
        assert labels[0] == labels[1]
        assert labels[2] != labels[5]
        assert model.known_labels_[labels[0]] == 40
        assert model.predict_known(X[:3]).tolist()[:2] == [40, 40]


def test_y_is_ignored_and_nothing_told_changes_nothing(points, truth):
    plain = DHC().fit(points).to_bytes()
    assert DHC().fit(points, truth[::-1] % 2).to_bytes() == plain
    nothing = {"must_link": [], "cannot_link": np.empty((0, 2)), "known_labels": [-1] * 600}
    assert DHC().fit(points, **nothing).to_bytes() == plain


def test_labels_and_pairs_come_as_tables_and_sets_do(points, truth):
    codes, _ = pd.factorize(pd.Series(["Ada", None, "Ada"] + [None] * 597))
    found = DHC().fit_predict(points, known_labels=pd.Series(codes, dtype=float))
    assert_array_equal(found, truth % 2)
    assert_array_equal(DHC().fit_predict(points, must_link={(0, 2)}), found)


@pytest.mark.parametrize(
    ("known", "message"),
    [
        ({"must_link": [(1, 2), (2, 3)], "cannot_link": [(3, 1)]}, "rows 3 and 1: .* stay apart"),
        ({"must_link": [(1, 600)]}, "names row 600"),
        ({"cannot_link": [(-1, 2)]}, "names row -1"),
        ({"must_link": [1, 2]}, "pairs of row numbers"),
        ({"known_labels": ["Ada"] * 600}, "pandas.factorize"),
        ({"known_labels": [0, 1]}, "each of the 600 rows"),
        ({"known_labels": [-2] * 600}, "row 0: a known label"),
    ],
)
def test_a_bad_promise_is_named_and_the_fit_stays(known, message, points, truth):
    model = DHC().fit(points)
    with pytest.raises(ValueError, match=message):
        model.fit(points, **known)
    assert_array_equal(model.labels_, truth)


def test_equal_rows_are_a_contradiction_unless_they_are_labelled_word_counts(points):
    points[7] = points[4]
    known = labelled(600, r4=0, r7=1)
    with pytest.raises(ValueError, match=r"rows 4 and 7: .* equal"):
        DHC().fit(points, known_labels=known)
    with pytest.raises(ValueError, match=r"rows 4 and 7: .* equal"):
        DHC().fit(sparse.csr_matrix(points), cannot_link=[(4, 7)])
    with pytest.warns(UserWarning, match="rows 4 and 7 are equal") as caught:
        labels = DHC().fit(sparse.csr_matrix(points), known_labels=known).labels_
    assert labels[4] != labels[7]
    assert caught[0].filename == __file__


def test_questions_run_out(points):
    assert DHC().fit(points).questions(5).shape == (5, 2)
    assert DHC().fit(points, known_labels=np.arange(600) % 7).questions(5).shape == (0, 2)


def test_a_stream_takes_no_promises(points):
    with pytest.raises(TypeError, match="must_link"):
        StreamingDHC().fit(points, must_link=[(0, 1)])


@pytest.mark.parametrize(("patience", "last"), [(2, 2), (1, 3)])
def test_a_hidden_cluster_comes_back_within_the_patience(patience, last, points, truth):
    tracker = Tracker(patience=patience)
    for frame, groups in enumerate([3, 2, 2, 3]):
        rows = points[truth < groups] + frame
        tracker = pickle.loads(pickle.dumps(tracker))
        ids = tracker.update(DHC().fit(rows), rows)
    assert ids[:3].tolist() == [0, 1, last]
