import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from dhc_ecs import DHC, StreamingDHC, Tracker


def unaligned(points):
    records = np.zeros(len(points), [("tag", "u1"), ("position", "f4", 2)])
    records["position"] = points
    return records["position"]


def read_only(points):
    return np.frombuffer(points.tobytes()).reshape(points.shape)


IN_PLACE = {
    "f32": lambda points: points.astype(np.float32),
    "f64": lambda points: points,
    "leading columns": lambda points: np.hstack([points, points], dtype=np.float32)[:, :2],
    "every other row": lambda points: points.repeat(2, axis=0)[::2],
    "unaligned": unaligned,
    "read-only": read_only,
    "column-major": np.asfortranarray,
    "column-major block": lambda points: np.asfortranarray(points.repeat(2, axis=0))[1::2],
    "every other column": lambda points: points.repeat(2, axis=1)[:, ::2],
}
CONVERTED = {
    "list": lambda points: points.tolist(),
    "frame": lambda points: pd.DataFrame(points, columns=["x", "y"]),
    "mixed frame": lambda points: pd.DataFrame(points.round()).astype({0: "Int64"}),
    "int16": lambda points: points.astype(np.int16),
    "large int64": lambda points: points.astype(np.int64) + 2**50,
    "f16": lambda points: points.astype(np.float16),
    "big-endian": lambda points: points.astype(">f4"),
    "wide column-major": lambda points: np.asfortranarray(np.tile(points, 5)),
    "columns backwards": lambda points: points[:, ::-1],
    "backwards": lambda points: points[::-1].copy()[::-1],
    "large offset": lambda points: points + 1e12,
}


@pytest.mark.parametrize("form", IN_PLACE | CONVERTED)
def test_forms_give_the_same_labels(form, points, truth):
    given = (IN_PLACE | CONVERTED)[form](points)
    model = DHC(3).fit(given)
    assert_array_equal(model.labels_, truth)
    assert_array_equal(model.predict(given), truth)


@pytest.mark.parametrize("form", IN_PLACE)
def test_rows_are_not_copied(form, points, spy):
    given, addresses = IN_PLACE[form](points), []
    spy("dhc_fit", lambda points, *_: addresses.append(points.data))
    spy("dhc_predict_strengths", lambda _model, points, *_: addresses.append(points.data))
    DHC().fit(given).predict(given)
    assert addresses[:2] == [given.ctypes.data] * 2


def test_every_call_reads_columns_as_it_reads_rows(points):
    def answers(rows):
        model, tracker = DHC().fit(rows), Tracker()
        tracker.start(model)
        held, _ = StreamingDHC().fit(rows).summary()
        arrays = model.summarize(rows), tracker.update(model, rows), held
        return model.to_bytes(), [array.tobytes() for array in arrays]

    assert answers(np.asfortranarray(points)) == answers(points)


def test_windows_that_overlap():
    windows = np.lib.stride_tricks.sliding_window_view(np.repeat([0.0, 9.0], 20), 3)
    assert DHC().fit(windows).to_bytes() == DHC().fit(windows.copy()).to_bytes()


@pytest.mark.parametrize("rows", [1, 50])
def test_broadcast_row(rows):
    assert_array_equal(DHC().fit_predict(np.broadcast_to([1.0, 2.0], (rows, 2))), [0] * rows)


def test_one_column(points, truth):
    assert_array_equal(DHC(3).fit_predict(points.sum(axis=1)[:, None]), truth)


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_invalid_row_is_named(points, value):
    model = DHC().fit(points)
    points[417, 1] = value
    for call in (model.predict, model.fit):
        with pytest.raises(ValueError, match=r"^row 417: a row holds NaN or infinity"):
            call(points)


def test_invalid_rows_can_be_skipped(points, truth):
    skipped = [3, 15, 16, 17, 417, 599]
    points[skipped, 0], truth[skipped] = np.nan, -1
    model = DHC(3, skip_invalid_rows=True).fit(points)
    assert_array_equal(model.labels_, truth)
    assert_array_equal(model.predict(points), truth)
    assert_array_equal(model.predict([[np.nan, 0], [1e6, 100]]), [-1, 1])


def test_weights_count_as_copies(points):
    weights = np.random.default_rng(1).integers(1, 4, len(points))
    weighted = DHC(5).fit_predict(points, sample_weight=weights)
    assert_array_equal(weighted.repeat(weights), DHC(5).fit_predict(points.repeat(weights, axis=0)))


def test_weightless_group_joins_the_nearest(points, truth):
    model = DHC().fit(points, sample_weight=pd.Series(truth != 1)).cut(2)
    assert_array_equal(model.labels_, truth == 2)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 1], "one weight for each of the 3 rows"),
        ([1, -1, 1], "row 1: a weight is negative"),
        ([1, 1, np.nan], "row 2: a weight is negative, NaN"),
        ([1, 1, 1e300], "too large for float32"),
        (0, "every weight is zero"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(ValueError, match=message):
        DHC().fit([[0], [1], [2]], sample_weight=weights)
