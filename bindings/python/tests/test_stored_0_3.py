"""Pickles that release 0.3.0 wrote. The files and their answers never change."""

import pickle
import zlib

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from test_stored import FIXTURES, NEW, ROWS, answers, frame

from dhc_ecs import DHC, StreamingDHC


def load(name):
    return pickle.loads((FIXTURES / f"v3-{name}.pickle").read_bytes())


def checksum(*arrays):
    return zlib.crc32(np.concatenate([np.ravel(array) for array in arrays]).astype("<f8"))


def named(rows):
    return pd.DataFrame(rows, columns=["x", "y"])


def told(model):
    """Its levels, then its answers: as stored, at each further level, and under four more cuts."""
    levels = model.levels_
    found = [(levels["n_clusters"].tolist(), checksum(levels["quality"])), answers(model)]
    cuts = [{"level": level} for level in range(1, len(levels))]
    cuts += [{"n_clusters": 6}, {"max_clusters": 2}, {"min_clusters": 5}, {"threshold": 20}]
    return found + [answers(model.cut(**cut))[1] for cut in cuts]


# Both were fitted on `ROWS`. Each has its parameters, then what it tells.
ESTIMATORS = {
    "points": (
        {"min_clusters": 2, "max_clusters": 8, "noise": True},
        [
            ([3], 215429114),
            ([2, 58, 52, 40], 95194536),
            3591686515,
            1702446896,
            3778478175,
            95194536,
        ],
    ),
    "sparse": (
        {},
        [
            ([3, 2, 1, 21], 4284930168),
            ([0, 59, 52, 41], 3522825866),
            273292184,
            582655070,
            1854246195,
            3090879902,
            273292184,
            1854246195,
            3522825866,
        ],
    ),
}


@pytest.mark.parametrize("name", ESTIMATORS)
def test_estimator_keeps_its_answers(name):
    parameters, expected = ESTIMATORS[name]
    model = load(name)
    assert model.get_params() == DHC(**parameters).get_params()
    assert told(pickle.loads(pickle.dumps(model))) == told(model) == expected
    assert model.to_bytes()[4:8] == (3).to_bytes(4, "little")


@pytest.mark.parametrize(
    ("far_points", "labels", "strengths"),
    [("nearest", [0, 1, 2, -1, 2], 1734315831), ("noise", [0, 1, 2, -1, -1], 2612159437)],
)
def test_estimator_predicts(far_points, labels, strengths):
    model = load("points")
    assert model.feature_names_in_.tolist() == ["x", "y"]
    assert model.predict(named(NEW), far_points=far_points).tolist() == labels
    assert checksum(model.predict_strengths(named(NEW), far_points=far_points)[1]) == strengths


def test_estimator_keeps_its_sparse_rows():
    model = load("sparse")
    assert model.predict(sparse.csr_array(NEW)).tolist() == [0, 1, 2, 2, 2]
    assert model.predict(ROWS).tolist() == model.labels_.tolist()


# Each began with groups at 0, 100 and 200. The second then went past its capacity, lost the group
# at 100, gained one at 300, and took more rows after its last fit.
STREAMS = {
    "stream-whole": {
        "parameters": {"capacity": 128},
        "places": {0: 0, 100: 1, 200: 2},
        "held": [120, 120, [0, 1, 2], 520937295, 559915953, 3576952532],
        "model": [
            ([3, 1, 13], 3572748302),
            ([0, 40, 40, 40], 2398957264),
            2252673333,
            183503205,
            687855287,
            543269446,
            183503205,
            2398957264,
        ],
    },
    "stream-summary": {
        "parameters": {"capacity": 128, "half_life": 200, "max_move": 12, "noise": True},
        "places": {0: 0, 200: 2, 300: 3},
        "held": [1965, 143, [2, 0, 3], 2679404661, 2800043348, 2551663374],
        "model": [
            ([3, 1, 2, 14], 313860463),
            ([0, 45, 40, 43], 22366940),
            946040386,
            1254932713,
            1414212526,
            2943689378,
            1254932713,
            1414212526,
            22366940,
        ],
    },
}


def held(stream):
    """The rows seen, the points of the summary, and the ids; then checksums of all else."""
    points, weights = stream.summary()
    queries = named(np.linspace([-5, -1], [305, 1], 400))
    predictions = [stream.predict(queries, far_points=far) for far in ("nearest", "noise")]
    counts = [stream.n_samples_seen_, len(points), stream.ids_.tolist()]
    return [*counts, checksum(points, weights), checksum(stream.labels_), checksum(*predictions)]


@pytest.mark.parametrize("name", STREAMS)
def test_stream_keeps_its_answers(name):
    expected, stream = STREAMS[name], load(name)
    assert stream.get_params() == StreamingDHC(**expected["parameters"]).get_params()
    assert told(stream.model_) == expected["model"]
    assert held(pickle.loads(pickle.dumps(stream))) == held(stream) == expected["held"]


@pytest.mark.parametrize("name", STREAMS)
def test_stream_goes_on(name):
    stream, places = load(name), STREAMS[name]["places"]
    ids = {400: max(places.values()) + 1} | places
    stream.set_params(n_clusters=4).partial_fit(named(frame(ids)))
    assert stream.predict(named([[x, 0] for x in ids])).tolist() == list(ids.values())
