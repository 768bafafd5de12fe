import pickle
import pickletools
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from sklearn.base import clone

from dhc_ecs import DHC


@pytest.fixture
def model(points):
    return DHC(3, metric="standardized", method="paper").fit(points)


@pytest.mark.parametrize(
    "reload",
    [lambda model: pickle.loads(pickle.dumps(model)), lambda m: DHC.from_bytes(m.to_bytes())],
    ids=["pickle", "bytes"],
)
def test_everything_survives(model, points, reload):
    loaded = reload(model)
    assert (loaded.method, loaded.metric) == ("paper", "standardized")
    names = "labels_ n_clusters_ outlier_scores_ probabilities_ subclusters_ merges_"
    for name in names.split():
        assert_array_equal(getattr(loaded, name), getattr(model, name))
    assert_array_equal(loaded.predict(points), model.labels_)
    assert loaded.cut(5).to_bytes() == model.cut(5).to_bytes()


@pytest.mark.parametrize("flag", ["noise", "skip_invalid_rows"])
def test_bytes_keep_the_flags(points, flag):
    model = DHC(**{flag: True}).fit(points)
    assert DHC.from_bytes(model.to_bytes()).get_params() == model.get_params()


def test_prediction_export_only_predicts(model, points, truth):
    data = model.to_bytes("prediction")
    assert len(data) < len(model.to_bytes())
    loaded = pickle.loads(pickle.dumps(DHC.from_bytes(data)))
    assert_array_equal(loaded.predict(points), truth)
    assert not hasattr(loaded, "labels_")
    with pytest.raises(AttributeError, match="prediction only"):
        _ = loaded.linkage_
    for call in (loaded.cut, loaded.to_bytes):
        with pytest.raises(ValueError, match="prediction only"):
            call()


def test_loading_does_not_share_the_buffer(model, points, truth):
    data = bytearray(model.to_bytes())
    loaded = DHC.from_bytes(data)
    data[:] = bytes(len(data))
    assert_array_equal(loaded.predict(points), truth)


def test_damaged_bytes_are_refused(model):
    data = model.to_bytes()
    for damaged in (b"", data[:-1], data + b"\0", data[:-1] + bytes([data[-1] ^ 1])):
        with pytest.raises(ValueError, match="not a whole, unaltered model"):
            DHC.from_bytes(damaged)


def test_pickle_keeps_parameters_and_column_names(points):
    model = DHC(3, noise=True, n_jobs=2).fit(pd.DataFrame(points, columns=["x", "y"]))
    loaded = pickle.loads(pickle.dumps(model))
    assert loaded.get_params() == model.get_params()
    assert list(loaded.feature_names_in_) == ["x", "y"]


def test_pickle_names_only_the_public_class(model):
    operations = pickletools.genops(pickle.dumps(model, protocol=3))
    assert [name for code, name, _ in operations if code.name == "GLOBAL"] == ["dhc_ecs DHC"]


def test_state_without_a_newer_parameter_gets_its_default(model):
    state, loaded = model.__getstate__(), DHC.__new__(DHC)
    del state["attributes"]["randomness"]
    loaded.__setstate__(state)
    assert loaded.get_params() == model.get_params()


def test_newer_state_is_refused(model):
    with pytest.raises(ValueError, match="newer dhc-ecs"):
        DHC().__setstate__(model.__getstate__() | {"version": 2})


def test_pickle_of_version_1_opens():
    model = pickle.loads((Path(__file__).parent / "fixtures" / "v1.pickle").read_bytes())
    expected = DHC(3, min_cluster_size=5, noise=True, skip_invalid_rows=True)
    assert model.get_params() == expected.get_params()
    assert model.labels_.tolist() == [0, 1, 2] * 40 + [-1, -1]
    assert model.predict(pd.DataFrame({"x": [-19.7], "y": [120.2]})).tolist() == [1]
    assert model.probabilities_[:120].min() > 0 == model.probabilities_[120:].max()
    assert model.summarize()["size"].tolist() == [40] * 3
    assert repr(clone(model)) == repr(expected)
    assert model.cut(2).n_clusters_ == 2
    assert model.fit([[0], [1], [2]]).n_features_in_ == 1
