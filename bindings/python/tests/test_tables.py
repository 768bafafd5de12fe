"""Summaries as data frames, and descriptions."""

import copy
import io
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.lib import recfunctions
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.exceptions import NotFittedError
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import pairwise_distances

from dhc_ecs import DHC, StreamingDHC, _contrast


@pytest.fixture
def frame(points):
    """One name is also a field's, and the index is not the position."""
    return pd.DataFrame(points, columns=["size", "größe $"], index=np.arange(600)[::-1])


def test_pandas_takes_a_summary_by_the_users_names(frame):
    summary = DHC().fit(frame).summarize(frame)
    table = pd.DataFrame(summary)
    fields = ("centroid", "low", "high")
    assert list(table) == ["size", "exemplar", *(f"{c}_{f}" for f in fields for c in frame)]
    assert table["size"].tolist() == [200] * 3
    assert table["exemplar"].dtype == np.intp
    for field in fields:
        assert_array_equal(table[[f"{column}_{field}" for column in frame]], summary[field])


@pytest.mark.parametrize(
    ("form", "names"),
    [
        (np.asarray, ["x0", "x1"]),
        (sparse.csr_array, ["x0", "x1"]),
        (lambda rows: pd.DataFrame(rows, columns=[1990, 2020]), ["1990", "2020"]),
    ],
)
def test_other_columns_get_names_too(points, form, names):
    model, titles = DHC().fit(form(points)), [f"{name}_centroid" for name in names]
    assert list(pd.DataFrame(model.summarize(form(points))))[2:4] == titles
    assert list(pd.DataFrame(model.describe(form(points))))[3:] == titles


def test_repeated_names_stay_apart(points):
    rows = points[:, [0, 1, 0]]
    table = DHC().fit(rows).describe(rows, column_names=["a", "a.1", "a"])
    assert table.dtype.names[3:] == ("a_centroid", "a.1_centroid", "a.2_centroid")


@pytest.mark.parametrize(
    "change",
    [
        lambda summary: summary[summary["size"] > 0],
        lambda summary: summary[["size", "low"]],
        lambda summary: np.sort(summary, order="exemplar"),
        lambda summary: pickle.loads(pickle.dumps(summary)),
        lambda summary: np.delete(summary, 0),
        copy.copy,
        copy.deepcopy,
    ],
)
def test_the_names_stay_with_a_summary(frame, change):
    summary = change(DHC().fit(frame).summarize(frame))
    assert_array_equal(pd.DataFrame(summary)["größe $_low"], summary["low"][:, 1])


def test_a_summary_is_still_the_released_array(frame):
    summary = DHC().fit(frame).summarize(frame)
    assert summary.dtype.names == ("size", "exemplar", "centroid", "low", "high")
    assert (type(summary["low"]), summary["low"].shape) == (np.ndarray, (3, 2))
    assert (type(summary[0]), len(summary.tolist()[0])) == (np.void, 5)
    saved = io.BytesIO()
    np.save(saved, summary)
    assert_array_equal(np.load(io.BytesIO(saved.getvalue())), summary)
    assert (summary == summary).all() is np.True_
    assert_array_equal(np.ma.array(summary)["low"], summary["low"])
    assert_array_equal(recfunctions.drop_fields(summary, "size")["low"], summary["low"])
    assert_array_equal(np.concatenate([summary, summary])["low"][3:], summary["low"])


def test_no_cluster_gives_empty_tables():
    rows = np.full((4, 2), np.nan)
    model = DHC(skip_invalid_rows=True).fit(rows)
    assert pd.DataFrame(model.summarize(rows)).shape == (0, 8)
    assert pd.DataFrame(model.describe(rows)).shape == (0, 5)


def test_without_columns_there_are_sizes_and_exemplars(points):
    matrix = pairwise_distances(points)
    for model, X in [(DHC().fit(points), None), (DHC(metric="precomputed").fit(matrix), matrix)]:
        assert list(pd.DataFrame(model.summarize(X))) == ["size", "exemplar"]
        table = model.describe(X)
        assert table.dtype.names == ("size", "exemplars")
        assert [model.labels_[it].tolist() for it in table["exemplars"]] == [
            [label] * 3 for label in range(3)
        ]


@pytest.mark.parametrize("setting", [{}, {"metric": "manhattan"}, {"mean_distance": 200}])
def test_exemplars_are_typical_members(points, setting):
    points[-1], points[-2], weights = [600, 3000], np.nan, np.arange(600) % 4
    model = DHC(noise=True, skip_invalid_rows=True, **setting).fit(points, sample_weight=weights)
    table, summary = (
        model.describe(points, weights, n_exemplars=4),
        model.summarize(points, weights),
    )
    assert_array_equal(table["size"], summary["size"])
    for label, rows in enumerate(table["exemplars"][:3]):
        assert (rows[0], len(set(rows))) == (summary["exemplar"][label], 4)
        assert (model.labels_[rows] == label).all()
        assert weights[rows].all()
        assert model.probabilities_[rows].min() > 0.7


def test_exemplars_cover_a_cluster_that_is_dense_at_one_end():
    line = np.linspace(0.3, 1, 900)[:, None] ** 2
    [rows] = DHC(1).fit(line).describe(line)["exemplars"]
    assert np.ptp(rows) > 300


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_matrix, sparse.csr_array])
def test_equal_rows_are_one_exemplar(form):
    rows = np.repeat([[0.0, 0], [0, 1], [90, 90]], [50, 2, 30], axis=0)
    table = DHC(2).fit(form(rows)).describe(form(rows), n_exemplars=2**32 - 1)
    assert [sorted(rows[it, 1]) for it in table["exemplars"]] == [[0, 1], [90]]


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_the_columns_that_differ_are_found_in_any_unit(truth, form, unit):
    noise = np.random.default_rng(0).normal(size=(600, 3))
    steps, lone = 30 * truth + noise[:, 0], 1.7e9 - 30 * (truth == 0) + noise[:, 1]
    rows = np.column_stack([steps, lone, noise[:, 2], np.full(600, 0.1)])
    model = DHC(3).fit(form(rows))
    names, rows = ["steps", "lone", "noise", "constant"], form(rows * [unit, 1, 1 / unit, 1])
    found = model.describe(rows, column_names=names)["set_apart_by"]
    assert [list(it.items()) for it in found] == [
        [("lone", "low"), ("steps", "low")],
        [("steps", "middle"), ("lone", "high")],
        [("steps", "high"), ("lone", "high")],
    ]
    assert model.describe(rows, n_columns=1)["set_apart_by"][1] == {"x0": "middle"}
    assert model.cut(1).describe(rows)["set_apart_by"].tolist() == [{}]


def test_gaps_and_deviations_equal_their_naive_twins():
    random = np.random.default_rng(0)
    values, shares = random.integers(0, 3, (9, 5)).astype(float), random.dirichlet(np.ones(9))
    down = np.einsum("abc,b->ac", (values[:, None] - values).clip(0), shares)
    assert_allclose(_contrast._distances_down(values, shares), down, atol=1e-12)
    deviations = np.cov(values.T, aweights=shares, bias=True).diagonal() ** 0.5
    for form in (np.asarray, sparse.csr_matrix):
        assert_allclose(_contrast._deviations(form(values), shares), deviations)


def test_words_set_texts_apart_whatever_their_length():
    texts = ["red apple", "green apple", "apple pie", "fast car", "old car", "car park"]
    vectorizer = TfidfVectorizer()
    rows = sparse.diags([1, 1e3, 1, 1, 1, 1e3]) @ vectorizer.fit_transform(texts)
    model = DHC(2, metric="cosine").fit(rows)
    table = model.describe(rows, n_columns=2, column_names=vectorizer.get_feature_names_out())
    assert table["set_apart_by"].tolist() == [
        {"apple": "high", "car": "low"},
        {"apple": "low", "car": "high"},
    ]


def test_east_is_high_across_the_date_line():
    places = np.column_stack([np.tile([-0.1, 0, 0.1], 2), np.repeat([178, -178], 3)])
    table = DHC(2, metric="haversine").fit(places).describe(places, column_names=["lat", "lon"])
    assert table["set_apart_by"].tolist() == [{"lon": "low"}, {"lon": "high"}]


def test_a_taught_cluster_without_weight_is_described():
    rows, weights = [[0], [1], [2], [3], [90], [91], [92]], np.arange(7) != 3
    model = DHC().fit(rows, sample_weight=weights, known_labels=[0, 0, 0, 1, 2, 2, 2])
    cluster = model.describe(rows, weights)[model.labels_[3]]
    assert (cluster["size"], cluster["exemplars"], cluster["set_apart_by"]) == (0, [3], {})


def test_a_stream_is_described_by_its_summary(frame):
    stream = StreamingDHC(capacity=128).fit(frame)
    table = stream.model_.describe(*stream.summary(), column_names=stream.feature_names_in_)
    assert table["size"].tolist() == [200] * 3
    assert next(iter(table["set_apart_by"][table["size_centroid"].argmax()])) == "size"


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ({"n_exemplars": 0}, "n_exemplars must be an integer from 1"),
        ({"n_columns": 1.5}, "n_columns must be an integer from 0"),
        ({"column_names": "xy"}, "column_names must be a list"),
        ({"column_names": ["x"]}, "column_names has 1 names; give 2, one for each column"),
        ({"sample_weight": [1, 2]}, "one weight for each of the 600 rows"),
    ],
)
def test_a_bad_argument_is_named(points, argument, message):
    with pytest.raises(ValueError, match=message):
        DHC().fit(points).describe(points, **argument)


def test_a_description_needs_a_whole_model(points):
    with pytest.raises(NotFittedError):
        DHC().describe(points)
    with pytest.raises(ValueError, match="prediction"):
        DHC.from_bytes(DHC().fit(points).to_bytes("prediction")).describe(points)


def test_neither_pandas_nor_matplotlib_is_needed():
    code = """
import sys
class Absent:
    def find_spec(self, name, *_):
        if name in ("pandas", "matplotlib"):
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Absent())
from dhc_ecs import DHC
model = DHC(2).fit(X := [[0], [1], [2], [90], [91], [92]])
print(model.summarize(X)["low"].tolist(), model.describe(X)["set_apart_by"][1])
"""
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert said.stdout == "[[0.0], [90.0]] {'x0': 'high'}\n"
