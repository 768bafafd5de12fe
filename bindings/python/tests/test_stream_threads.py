"""A stream that threads share. Each test holds one call at a chosen step and makes another."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
import pandas as pd
import pytest
from test_streaming import around

from dhc_ecs import StreamingDHC
from dhc_ecs._model import Model
from dhc_ecs._stream import Stream

# A call that rightly waits for the held one is given up on after this. No result depends on it.
PATIENCE = 0.2


@pytest.fixture
def meanwhile(monkeypatch):
    """Runs `other` in a thread after the next call of a method, and gives a way to its result."""
    with ThreadPoolExecutor(1) as pool:

        def install(owner, name, other, patience=PATIENCE):
            method, futures = getattr(owner, name), []

            def call(*arguments, **named):
                monkeypatch.setattr(owner, name, method)
                result = method(*arguments, **named)
                futures.append(pool.submit(other))
                wait(futures, patience)
                return result

            monkeypatch.setattr(owner, name, call)
            return lambda: futures[0].result()

        yield install


@pytest.fixture
def fading(centres):
    """After the `later` rows, the second group has another label and the same id."""
    return StreamingDHC(capacity=128, half_life=100).fit(around(centres[:2], 100))


@pytest.fixture
def later(centres):
    return around(centres[1:], 2000)


def test_a_prediction_takes_its_ids_from_the_model_that_it_asked(fading, later, centres, meanwhile):
    fitted = meanwhile(Model, "predict", lambda: fading.partial_fit(later), None)
    assert fading.predict(centres[:2]).tolist() == [0, 1]
    assert fitted().ids_.tolist() != [0, 1]


@pytest.mark.parametrize("call", ["fit", "partial_fit"])
def test_a_prediction_does_not_wait_for_a_fit(fading, later, centres, meanwhile, call):
    ids = meanwhile(Stream, "fit", lambda: fading.predict(centres[:2]), None)
    getattr(fading, call)(later)
    assert ids().tolist() == [0, 1]


def test_a_prediction_has_the_old_columns_until_a_new_fit_ends(fading, centres, meanwhile):
    ids = meanwhile(Stream, "add", lambda: fading.predict(centres[:2]), None)
    fading.fit(pd.DataFrame({"x": np.arange(50.0)}))
    assert ids().tolist() == [0, 1]
    assert fading.feature_names_in_.tolist() == ["x"]
    assert not hasattr(fading.fit(centres), "feature_names_in_")


@pytest.mark.parametrize("first", ["add", "partial_fit", "merge"])
@pytest.mark.parametrize("second", ["add", "partial_fit", "merge"])
def test_two_first_batches_are_both_kept(points, meanwhile, first, second):
    stream, shard = StreamingDHC(), StreamingDHC().add(points)

    def give(call):
        return getattr(stream, call)(shard if call == "merge" else points)

    done = meanwhile(StreamingDHC, "_start", lambda: give(second))
    give(first)
    assert done().n_samples_seen_ == 2 * len(points)


def test_the_later_of_two_fits_stays(fading, later, centres, meanwhile):
    done = meanwhile(Stream, "fit", lambda: fading.partial_fit(later))
    fading.partial_fit()
    assert done().predict(centres[1:]).tolist() == [1, 2]


def test_fit_predict_gives_the_labels_of_its_own_rows(points, truth, meanwhile):
    stream = StreamingDHC()
    done = meanwhile(StreamingDHC, "fit", lambda: stream.partial_fit(points[:5]))
    assert np.array_equal(stream.fit_predict(points), truth)
    assert len(done().labels_) == 5


COPIERS = {
    "pickle": lambda stream: pickle.loads(pickle.dumps(stream)),
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "bytes": lambda stream: StreamingDHC.from_bytes(stream.to_bytes()),
}


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize("step", ["add", "fit"])
@pytest.mark.parametrize("call", ["fit", "partial_fit"])
def test_a_copy_never_holds_half_a_call(fading, later, centres, meanwhile, copier, step, call):
    copied = meanwhile(Stream, step, lambda: COPIERS[copier](fading))
    getattr(fading, call)(later)
    assert copied().to_bytes() == fading.to_bytes()
    assert np.array_equal(copied().predict(centres), fading.predict(centres))


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copy_waits_for_the_first_batch(points, meanwhile, copier):
    stream = StreamingDHC()
    copied = meanwhile(Stream, "add", lambda: COPIERS[copier](stream))
    stream.add(points)
    assert copied().n_samples_seen_ == len(points)


def test_a_shard_that_starts_again_is_merged_as_it_was_checked(points, meanwhile):
    shard = StreamingDHC().add(points)
    done = meanwhile(StreamingDHC, "_check_alike", lambda: shard.fit(points[:9, :1]), None)
    assert StreamingDHC().add(points).merge(shard).n_samples_seen_ == 2 * len(points)
    assert done().n_samples_seen_ == 9


def test_two_streams_can_merge_each_other(points, meanwhile):
    one, other = StreamingDHC().add(points), StreamingDHC().add(points[:10])
    done = meanwhile(StreamingDHC, "_check_alike", lambda: other.merge(one), None)
    assert one.merge(other).n_samples_seen_ in (610, 1220)
    assert done().n_samples_seen_ == 610


def test_a_parameter_that_is_set_during_a_fit_counts_for_the_next(points, meanwhile):
    stream = StreamingDHC()
    done = meanwhile(Stream, "fit", lambda: stream.set_params(n_clusters=2), None)
    assert (stream.fit(points).n_clusters_, stream.model_.n_clusters) == (3, None)
    assert done().partial_fit().n_clusters_ == 2
