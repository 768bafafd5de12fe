import doctest
import re
from pathlib import Path

from dhc_ecs import _estimator


def test_manual_runs(tmp_path, monkeypatch):
    manual = (Path(__file__).parents[3] / "docs" / "python.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL)), names)
    assert names["loaded"].predict(names["X"]).tolist() == names["model"].labels_.tolist()


def test_docstring_example_runs():
    [example] = doctest.DocTestFinder(recurse=False).find(_estimator.DHC, globs={})
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted) == (0, 2)
