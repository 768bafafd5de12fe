import copy
import doctest
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import NotFittedError
from sklearn.utils import estimator_checks
from test_manual import run_code_of

from dhc_ecs import DHC, StreamingDHC


def around(centres, rows, seed=0):
    places = np.asarray(centres)[np.arange(rows) % len(centres)]
    return places + np.random.default_rng(seed).normal(0, 10, places.shape)


@estimator_checks.parametrize_with_checks(
    [StreamingDHC(), StreamingDHC(capacity=128, skip_invalid_rows=True)],
    expected_failed_checks=lambda _: {
        "check_sample_weight_equivalence_on_dense_data": "its shuffle renumbers the clusters"
    },
)
def test_estimator_check(estimator, check):
    check(estimator)


def test_weights_are_repeated_rows():
    random = np.random.default_rng(0)
    rows, weights = random.random((40, 5)), random.integers(0, 5, 40)
    weighted = StreamingDHC(4).fit(rows, sample_weight=weights)
    repeated = StreamingDHC(4).fit(rows.repeat(weights, axis=0))
    assert np.array_equal(weighted.predict(rows), repeated.predict(rows))


def test_fit_predict_takes_weights_as_dhc_does(points, truth):
    stream = StreamingDHC()
    labels = stream.fit_predict(points, None, truth)
    assert np.array_equal(labels, DHC().fit_predict(points, None, truth))
    assert stream.summary()[1].sum() == truth.sum()
    assert np.array_equal(stream.fit_predict(X=points, y=None, sample_weight=truth), labels)


def test_a_call_that_fails_changes_nothing(points, truth):
    stream = StreamingDHC().fit(points)
    before = stream.to_bytes()
    with pytest.raises(ValueError, match="row 1: "):
        stream.fit([[0], [np.nan]])
    stream.set_params(n_clusters=5000)
    for call, given in [(stream.fit, points[:9]), (stream.merge, StreamingDHC().add(points))]:
        with pytest.raises(ValueError, match="clusters"):
            call(given)
    assert stream.to_bytes() == before
    assert np.array_equal(stream.predict(points), truth)
    new = StreamingDHC()
    with pytest.raises(ValueError, match="row 1: "):
        new.add([[0], [np.nan]])
    assert not hasattr(new, "n_features_in_")


def test_rows_stay_added_if_only_their_fit_fails(points):
    stream = StreamingDHC(5000)
    with pytest.raises(ValueError, match="clusters"):
        stream.partial_fit(points)
    assert (stream.n_samples_seen_, stream.n_features_in_) == points.shape


def test_column_names_are_checked():
    estimator_checks.check_dataframe_column_names_consistency("StreamingDHC", StreamingDHC())


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "haversine"])
def test_within_the_capacity_it_is_dhc(points, truth, metric):
    rows, weights, stream = points / 100, truth + 0.5, StreamingDHC(metric=metric, noise=True)
    for part in np.array_split(np.arange(len(rows)), 7):
        stream.add(rows[part], weights[part])
    whole = DHC(metric=metric, noise=True).fit(rows, sample_weight=weights)
    assert stream.partial_fit().model_.to_bytes() == whole.to_bytes()
    assert np.array_equal(stream.predict(rows), whole.labels_)


def test_ids_last_and_a_cluster_that_stopped_fades(centres):
    stream = StreamingDHC(capacity=256, half_life=1000).partial_fit(around(centres[:2], 3000))
    first, second = stream.predict(centres[:2])
    for seed in range(8):
        stream.partial_fit(around(centres[:0:-1], 1000, seed))
        assert stream.labels_[:2].tolist() == [2, second]
    assert sorted(stream.ids_) == [second, 2]
    assert stream.predict(centres, far_points="noise").tolist() == [-1, second, 2]
    assert (first not in stream.ids_, stream.n_samples_seen_) == (True, 11_000)


def test_the_summary_describes_the_clusters(centres):
    stream = StreamingDHC(capacity=128).fit(around(centres, 9000))
    table = stream.model_.summarize(*stream.summary())
    assert table["size"].tolist() == [3000] * 3
    assert np.allclose(table["centroid"][stream.model_.predict(centres)], centres, atol=1)
    ids = stream.predict(centres)
    stream.model_.cut(7)
    assert np.array_equal(stream.predict(centres), ids)
    assert stream.set_params(n_clusters=2).partial_fit().n_clusters_ == 2


def test_a_long_batch_is_the_same_as_short_ones(centres):
    rows, weights = around(centres, 50_000), np.arange(50_000) % 3
    parts = StreamingDHC(capacity=128)
    for start in range(0, len(rows), 1000):
        parts.add(np.asfortranarray(rows[start : start + 1000]), weights[start : start + 1000])
    assert StreamingDHC(capacity=128).add(rows, weights).to_bytes() == parts.to_bytes()


@pytest.mark.parametrize("count", [500, 50_000])
@pytest.mark.parametrize(("value", "weight", "cause"), [(np.nan, 1, "NaN"), (0, -1, "weight")])
def test_a_bad_row_is_named_and_changes_nothing(centres, points, count, value, weight, cause):
    stream = StreamingDHC(capacity=128).fit(points)
    before, rows, weights = stream.to_bytes(), around(centres, count), np.ones(count)
    rows[-1, 0], weights[-1] = value, weight
    with pytest.raises(ValueError, match=f"row {count - 1}: .*{cause}"):
        stream.partial_fit(rows, sample_weight=weights)
    assert stream.to_bytes() == before


def test_invalid_rows_can_be_skipped(points, truth):
    points[5] = np.nan
    stream = StreamingDHC(skip_invalid_rows=True).fit(points)
    assert stream.n_samples_seen_ == len(points) - 1
    assert np.array_equal(stream.labels_, np.where(np.arange(len(points)) == 5, -1, truth))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("metric", name) for name in ("standardized", "mahalanobis", "precomputed", "l1")),
        *(("capacity", value) for value in (127, 2**40, 2**70, 300.0, None)),
        *(("half_life", value) for value in (0, -5, 1.5, True)),
        ("max_move", -1),
        ("threshold", -1),
    ],
)
def test_a_bad_parameter_is_named_and_adds_nothing(points, name, value):
    with pytest.raises(ValueError, match=name):
        StreamingDHC(**{name: value}).fit(points)
    stream = StreamingDHC().fit(points).set_params(**{name: value})
    with pytest.raises(ValueError, match=name):
        stream.partial_fit(points)
    assert stream.n_samples_seen_ == len(points)


@pytest.mark.parametrize("change", [{"capacity": 200}, {"half_life": 9}, {"metric": "cosine"}])
def test_only_fit_takes_another_kind_of_stream(points, change):
    stream = StreamingDHC().fit(points).set_params(**change)
    with pytest.raises(
        ValueError, match=f"{next(iter(change))} must be .* when the stream started"
    ):
        stream.partial_fit(points)
    assert stream.fit(points).n_samples_seen_ == len(points)


def test_it_needs_rows_and_a_fit(points):
    for call in ("partial_fit", "merge", "summary", "to_bytes"):
        with pytest.raises(NotFittedError, match="no rows"):
            getattr(StreamingDHC(), call)()
    with pytest.raises(NotFittedError):
        StreamingDHC().add(points).predict(points)


def test_shards_are_merged_and_left_as_they_were(centres):
    shards = [StreamingDHC(capacity=128).add(around([centre], 2000)) for centre in centres]
    before = shards[0].to_bytes()
    merged = StreamingDHC(capacity=256).merge(StreamingDHC(), *shards[:2])
    ids = merged.predict(centres[:2]).tolist()
    assert merged.merge(shards[2]).predict(centres).tolist() == [*ids, 2]
    assert (merged.n_samples_seen_, shards[0].to_bytes()) == (6000, before)


def test_a_shard_that_differs_is_named_and_none_is_merged(points):
    def named(columns, **parameters):
        return StreamingDHC(**parameters).add(pd.DataFrame(points, columns=columns))

    stream, good = named(["x", "y"]), named(["x", "y"])
    cases = {
        "metric": named(["x", "y"], metric="cosine"),
        "half_life": named(["x", "y"], half_life=5),
        "n_features_in_": StreamingDHC().add(points[:, :1]),
        "columns": named(["y", "x"]),
        "itself": stream,
        "a StreamingDHC": DHC(),
    }
    for cause, other in cases.items():
        with pytest.raises(ValueError, match=cause):
            stream.merge(good, other)
    assert stream.n_samples_seen_ == len(points)
    assert StreamingDHC().merge(good).feature_names_in_.tolist() == ["x", "y"]


@pytest.mark.parametrize(
    "reload",
    [
        lambda stream: pickle.loads(pickle.dumps(stream)),
        lambda stream: StreamingDHC.from_bytes(stream.to_bytes()),
        copy.copy,
    ],
)
def test_a_saved_stream_goes_on_as_it_would_have(centres, reload):
    stream = StreamingDHC(capacity=128, half_life=5000).add(around(centres[1:], 1000))
    assert not hasattr(reload(stream), "model_")
    loaded = reload(stream.partial_fit())
    assert loaded.get_params() == stream.get_params()
    assert np.array_equal(loaded.predict(centres), stream.predict(centres))
    for each in (stream, loaded):
        each.partial_fit(around(centres, 1000, 1))
    assert loaded.to_bytes() == stream.to_bytes()
    assert loaded.n_samples_seen_ == 2000


def test_damaged_bytes_and_a_newer_pickle_are_refused(points):
    stream = StreamingDHC().fit(points)
    for data in (b"", stream.to_bytes()[:-4], stream.model_.to_bytes()):
        with pytest.raises(ValueError, match="not a whole, unaltered stream"):
            StreamingDHC.from_bytes(data)
    with pytest.raises(ValueError, match="newer"):
        StreamingDHC().__setstate__(stream.__getstate__() | {"version": 2})
    assert b"_streaming" not in pickle.dumps(stream)


def test_threads_can_add_to_one_stream(centres):
    stream = StreamingDHC(capacity=128).add(centres)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(stream.add, [around(centres, 3000, seed) for seed in range(20)]))
    assert stream.summary()[1].sum() == stream.n_samples_seen_ == 60_003


def test_ctrl_c_ends_a_long_batch_between_two_rows(centres, spy):
    stream = StreamingDHC(capacity=128).add(centres)

    def interrupt(view, *_):
        if view.rows > 1000:
            raise KeyboardInterrupt

    spy("dhc_stream_add", interrupt)
    with pytest.raises(KeyboardInterrupt):
        stream.add(around(centres, 100_000))
    assert 1000 < stream.n_samples_seen_ == stream.summary()[1].sum() < 5000
    assert stream.partial_fit().n_clusters_ == 3


def test_the_examples_run():
    [example] = doctest.DocTestFinder(recurse=False).find(StreamingDHC, globs={})
    assert tuple(doctest.DocTestRunner().run(example)) == (0, 3)
    assert run_code_of("docs/streams.md")["stream"].n_clusters_ == 3
