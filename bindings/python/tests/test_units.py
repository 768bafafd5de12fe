"""The warning about columns in different units."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_digits, load_iris, load_wine
from sklearn.decomposition import PCA

from dhc_ecs import DHC, _units


def spread(spans, rows=180):
    """Columns that are each spread evenly over a centre and a width."""
    centres, widths = np.transpose(spans)
    return centres + widths * (np.random.default_rng(0).random((rows, len(spans))) - 0.5)


@pytest.mark.parametrize("call", ["fit", "fit_predict"])
def test_the_column_that_decides_is_named_at_the_callers_line(call):
    wine = load_wine(as_frame=True).data
    message = r"column 'proline' decides .* times as far as column '\w+.*metric=.standardized.$"
    with pytest.warns(UserWarning, match=message) as caught:
        getattr(DHC(), call)(wine)
    assert [warning.filename for warning in caught] == [__file__]
    wine.iloc[0, 0] = np.nan
    with pytest.warns(UserWarning, match="^column 12 decides"):
        DHC(skip_invalid_rows=True).fit(wine.to_numpy())


def test_a_name_need_not_be_a_string():
    frame = pd.DataFrame(spread([(45, 60), (6e4, 9e4)]), columns=[1990, 2020])
    with pytest.warns(UserWarning, match="^column 2020 decides .* as column 1990;"):
        DHC().fit(frame)


def test_the_penguins_are_warned_of(folder):
    with pytest.warns(UserWarning, match="^column 3 decides"):
        DHC().fit(np.loadtxt(folder("DHC_REAL_DATA") / "tables/penguins.data.gz"))


def test_the_constants_are_those_of_the_command_line():
    source = (Path(__file__).parents[3] / "cli/src/units.rs").read_text(encoding="utf-8")
    theirs = {name: float(value) for name, value in re.findall(r"const (\w+): f64 = (.+);", source)}
    assert theirs == {name[1:]: it for name, it in vars(_units).items() if "RATIO" in name}


@pytest.mark.parametrize(("columns", "most"), [(2, 500), (3, 500 * 2**0.5), (4, 10 * 2**0.5)])
def test_the_bar_is_exact(columns, most, recwarn):
    signs = np.resize([1.0, -1.0], (40, 1))
    for factor in (0.999, 1.001):
        DHC().fit(1e9 + signs * [most * factor, *[1] * (columns - 1)])
        assert len(recwarn) == (factor > 1)


def test_every_row_counts_as_on_the_command_line():
    rows = spread([(5, 1)] * 4, 40_000)
    rows[:20_000, 0], rows[-1, 2] = np.nan, 1e6
    with pytest.warns(UserWarning, match="^column 2 decides"):
        DHC(skip_invalid_rows=True).fit(rows)


@pytest.mark.filterwarnings("error")
def test_as_an_error_it_changes_nothing(points):
    model = DHC().fit(points)
    with pytest.raises(UserWarning, match="proline"):
        model.fit(load_wine(as_frame=True).data)
    assert np.array_equal(model.predict(points), model.labels_)


@pytest.mark.parametrize(
    ("spans", "decider"),
    [
        ([(45, 60), (6e4, 9e4)], 1),
        ([(900, 700), (900, 900), (1, 1), (5, 2)], 1),
        ([(0, 2), (0, 1), (0, 900), (0, 3)], 2),
        ([(2e3, 900), (0, 3), (0, 2), (0, 1)], 0),
    ],
)
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_unequal_units_are_warned_of(spans, decider, dtype):
    with pytest.warns(UserWarning, match=f"^column {decider} decides"):
        DHC().fit(spread(spans).astype(dtype))


SILENT = {
    "one column": lambda: spread([(5, 1e6)]),
    "a flat scene": lambda: spread([(50, 90), (9, 70), (1, 0.001)]),
    "a road": lambda: spread([(1e3, 2e3), (5, 10), (1, 2)]),
    "constants": lambda: spread([(5, 9), (5, 8), (0.1, 0), (7.3, 0)]),
    "an embedding": lambda: spread([(0.3, 30)] + [(0.3, 1)] * 63),
    "components": lambda: PCA().fit_transform(load_wine().data),
    "flowers": lambda: load_iris().data,
    "pixels": lambda: load_digits().data,
    "huge values": lambda: spread([(0, 1e300)] * 4),
    "no valid row": lambda: np.full((5, 4), np.inf),
}


@pytest.mark.parametrize("kind", SILENT)
def test_unequal_spreads_in_one_unit_are_not(kind, recwarn):
    DHC(skip_invalid_rows=True).fit(SILENT[kind]())
    assert not recwarn.list


@pytest.mark.parametrize(
    "setting",
    [{"metric": "standardized"}, {"metric": "cosine"}]
    + [{f"{kind}_distance": 50} for kind in ("join", "split", "mean")],
)
def test_another_metric_or_a_distance_settles_it(setting, recwarn):
    DHC(**setting).fit(load_wine().data)
    assert not recwarn.list
