import doctest
import re
from pathlib import Path

from dhc_ecs import DHC, _estimator


def run_code_of(page):
    text = (Path(__file__).parents[3] / page).read_text(encoding="utf-8")
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)), names)
    return names


def test_readme_runs():
    assert set(run_code_of("README.md")["labels"]) == {0, 1}


def test_manual_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = run_code_of("docs/python.md")
    assert names["loaded"].predict(names["X"]).tolist() == names["model"].labels_.tolist()
    assert names["ids"].tolist() == DHC().fit_predict(names["X"])[::-1].tolist()
    assert names["topics"].labels_.tolist() == [0, 0, 0, 1, 1, 1]
    assert names["model"].n_clusters_ == 2
    assert set(names["drawn"]["color_list"]) == {"C0", "C1", "silver"}


def test_docstring_example_runs():
    [example] = doctest.DocTestFinder(recurse=False).find(_estimator.DHC, globs={})
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted) == (0, 2)
