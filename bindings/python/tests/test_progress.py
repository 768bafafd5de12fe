import io
import re

import pytest
from numpy.testing import assert_array_equal
from tqdm.auto import tqdm

from dhc_ecs import DHC


def test_bar_is_shown_only_on_request(points, truth, capsys):
    DHC().fit(points)
    assert capsys.readouterr() == ("", "")
    assert_array_equal(DHC(verbose=True).fit_predict(points), truth)
    shown = capsys.readouterr()
    assert shown.out == ""
    assert re.findall(r"clustering: +(\d+)%", shown.err)[-1] == "100"


def test_search_of_scikit_learn_has_a_bar_too(points, capsys):
    DHC(metric="manhattan", verbose=1).fit(points)
    assert re.search("neighbors: 100%.*clustering: 100%", capsys.readouterr().err, re.DOTALL)


def test_error_in_the_bar_stops_the_fit_and_is_raised(points, monkeypatch):
    def fail(*_):
        raise io.UnsupportedOperation("no terminal")

    monkeypatch.setattr(tqdm, "update", fail)
    model = DHC(verbose=True)
    with pytest.raises(io.UnsupportedOperation):
        model.fit(points)
    assert not hasattr(model, "labels_")
