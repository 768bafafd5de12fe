"""Pickles that release 0.2.0 wrote. The files and their answers never change."""

import pickle
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from dhc_ecs import DHC

FIXTURES = Path(__file__).parent / "fixtures"


def bell(centre, rows):
    """Rows that thin out from the centre, in 64ths so that every platform gets the same."""
    steps = np.arange(rows)[:, None, None] * [[37, 59, 83], [43, 71, 29]] + [5, 17, 53]
    return centre + (steps % [97, 101, 103] - 50).sum(axis=2) / 64


def frame(places):
    return np.vstack([bell([x, 0], 40) for x in places])


# What the estimators were fitted on: groups that touch, a group apart and two strays.
ROWS = np.vstack([bell([0, 0], 60), bell([3, 1], 50), bell([0, 9], 40), [[9, 9], [-5, 2]]])
NEW = [[0.1, 0.2], [3.2, 1.1], [0.3, 8.7], [8.9, 9], [0, 40]]


def load(name):
    return pickle.loads((FIXTURES / f"v2-{name}.pickle").read_bytes())


def answers(model):
    """The noise rows and each cluster's, then a checksum of all that the model tells."""
    table, merges = model.summarize(), model.merges_
    arrays = [model.labels_, model.subclusters_, model.outlier_scores_, model.probabilities_]
    arrays += [table["size"], table["exemplar"], merges["children"], merges["score"]]
    values = np.concatenate([array.ravel() for array in [*arrays, merges["is_cut"]]])
    return np.bincount(model.labels_ + 1).tolist(), zlib.crc32(values.astype("<f8"))


# Each has its parameters, then its answers: as stored, cut into six, and cut by a threshold.
ESTIMATORS = {
    "points": (
        {},
        ([0, 59, 52, 41], 10488747),
        ([0, 11, 48, 16, 36, 11, 30], 3551670824),
        ([2, 58, 52, 40], 2214188944),
    ),
    "limits": (
        {
            "min_cluster_size": 4,
            "max_cluster_size": 70,
            "join_distance": 0.25,
            "split_distance": 2.0,
            "noise": True,
        },
        ([2, 58, 52, 40], 3682413397),
        ([2, 11, 47, 9, 36, 7, 40], 297911792),
        ([0, 58, 52, 40, 1, 1], 3239329432),
    ),
    "precomputed": (
        {"metric": "precomputed"},
        ([0, 59, 52, 41], 1223777587),
        ([0, 5, 54, 9, 36, 7, 41], 132686665),
        ([2, 58, 52, 40], 3535196921),
    ),
    "minkowski": (
        {"metric": "minkowski", "metric_params": {"p": 3}},
        ([0, 59, 52, 41], 2473103289),
        ([0, 8, 51, 9, 43, 11, 30], 4151017156),
        ([2, 58, 52, 40], 819501329),
    ),
}


@pytest.mark.parametrize("name", ESTIMATORS)
def test_estimator_keeps_its_answers(name):
    parameters, stored, in_six, by_threshold = ESTIMATORS[name]
    model = load(name)
    assert model.get_params() == DHC(**parameters).get_params()
    assert answers(model) == stored
    assert answers(model.cut(6)) == in_six
    model = pickle.loads(pickle.dumps(model))
    model.set_params(noise=not model.noise, min_cluster_size=10)
    assert answers(model.cut(threshold=20)) == by_threshold
    assert model.to_bytes()[4:8] == (2).to_bytes(4, "little")


@pytest.mark.parametrize(
    ("name", "rows", "far_points", "labels"),
    [
        ("points", pd.DataFrame(NEW, columns=["x", "y"]), "nearest", [0, 1, 2, 2, 2]),
        ("points", pd.DataFrame(NEW, columns=["x", "y"]), "noise", [0, 1, 2, 2, -1]),
        ("limits", NEW, "nearest", [0, 1, 2, -1, 2]),
        ("limits", NEW, "noise", [0, 1, 2, -1, -1]),
        ("precomputed", cdist(NEW, ROWS), "nearest", [0, 1, 2, 2, 2]),
        ("minkowski", NEW, "nearest", [0, 1, 2, 2, 2]),
    ],
)
def test_estimator_predicts(name, rows, far_points, labels):
    assert load(name).predict(rows, far_points=far_points).tolist() == labels


def test_estimator_keeps_its_column_names():
    assert load("points").feature_names_in_.tolist() == ["x", "y"]


def test_tracker_goes_on():
    # Its third frame had groups at 300, 0 and 200. Those with the ids 1 and 4 had gone.
    tracker = load("tracker")
    assert (tracker.max_move, tracker.ids_.tolist(), tracker.next_id_) == (12, [3, 0, 2], 5)
    rows = frame([208, 400, 300])
    assert tracker.update(DHC(3).fit(rows), rows).tolist() == [2] * 40 + [5] * 40 + [3] * 40
    assert tracker.next_id_ == 6
