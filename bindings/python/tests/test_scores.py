"""The library's NMI, ARI and FMI against scikit-learn's."""

from ctypes import c_size_t

import numpy as np
import pytest
from sklearn import metrics

from dhc_ecs._abi import Scores, check, library


def assert_scores_agree(truth, found):
    truth, found = np.array(truth, np.int32), np.array(found, np.int32)
    size, scores = c_size_t(), Scores()
    check(library.dhc_score_scratch_size(len(truth), size))
    scratch = np.empty(size.value, np.uint8)
    addresses = truth.ctypes.data, found.ctypes.data
    check(library.dhc_score(*addresses, len(truth), scratch.ctypes.data, scratch.size, scores))
    expected = {
        "nmi": metrics.normalized_mutual_info_score(truth, found),
        "ari": metrics.adjusted_rand_score(truth, found),
        "fmi": metrics.fowlkes_mallows_score(truth, found),
    }
    assert {name: getattr(scores, name) for name in expected} == pytest.approx(expected, abs=1e-10)


# scikit-learn suspects a regression target where most labels differ.
pytestmark = pytest.mark.filterwarnings("ignore:The number of unique classes")


@pytest.mark.parametrize("rows", [2, 3, 10, 1000, 200_000])
@pytest.mark.parametrize("classes", [2, 7, 500])
@pytest.mark.parametrize("agreement", [0, 0.5, 0.99])
def test_random_labellings(rows, classes, agreement):
    random = np.random.default_rng([rows, classes])
    truth, other = random.integers(-1, classes - 1, (2, rows))
    assert_scores_agree(truth, np.where(random.random(rows) < agreement, 3 * truth, other))


DEGENERATE = {
    "one cluster": [5] * 6,
    "all noise": [-1] * 6,
    "singletons": range(6),
    "halves": [0, 0, 0, 1, 1, 1],
    "across the halves": [0, 1, 2, 0, 1, 2],
    "one stray": [0, 0, 0, 0, 0, 1],
    "extreme names": [-(2**31), 2**31 - 1, 0] * 2,
}


@pytest.mark.parametrize("truth", DEGENERATE)
@pytest.mark.parametrize("found", DEGENERATE)
def test_degenerate_labellings(truth, found):
    assert_scores_agree(DEGENERATE[truth], DEGENERATE[found])


def test_one_row():
    assert_scores_agree([3], [4])


def test_no_rows_agree_fully():
    scores = Scores()
    scratch = np.empty(1024, np.uint8)
    check(library.dhc_score(None, None, 0, scratch.ctypes.data, scratch.size, scores))
    assert (scores.nmi, scores.ari) == (1, 1)
