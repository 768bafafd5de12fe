"""The plot of the tree, read back from what it draws."""

import copy
import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.cluster import hierarchy
from sklearn.datasets import make_moons
from sklearn.exceptions import NotFittedError

from dhc_ecs import DHC, StreamingDHC

pytestmark = pytest.mark.filterwarnings("error")

MOONS = make_moons(1500, noise=0.05, random_state=0)[0]
NOISY = np.vstack([MOONS, np.random.default_rng(0).uniform(-3, 3, (150, 2)), [[np.nan, 0]]])
GRID = 30 * np.indices((20, 15)).reshape(2, -1).T.repeat(8, axis=0)
MODELS = {
    "one row": lambda: DHC().fit([[1, 2]]),
    "one cluster": lambda: DHC(1).fit(MOONS),
    "moons": lambda: DHC().fit(MOONS),
    "a count": lambda: DHC(7).fit(MOONS),
    "hundreds": lambda: DHC(300).fit(GRID + np.random.default_rng(0).normal(size=GRID.shape)),
    "noise": lambda: DHC(noise=True, skip_invalid_rows=True).fit(NOISY),
    "only noise": lambda: DHC(noise=True, mean_distance=1).fit([[0], [10], [20]]),
    "taught": lambda: DHC().fit(MOONS, cannot_link=[(0, 1), (1, 2), (0, 2)]),
    "a mean distance": lambda: DHC(mean_distance=0.7).fit(MOONS),
    "groups that never meet": lambda: DHC(mean_distance=0.3, metric="precomputed").fit(
        sparse.block_diag([0.1 - 0.1 * np.eye(5)] * 2, format="csr")
    ),
    "limits": lambda: DHC(max_cluster_size=400, split_distance=0.2).fit(MOONS),
    "paper": lambda: DHC(method="paper").fit(MOONS),
    "sparse": lambda: DHC(metric="cosine").fit(sparse.csr_array(MOONS[:300])),
    "loaded": lambda: DHC.from_bytes(DHC(4).fit(MOONS).to_bytes()),
    "a stream": lambda: StreamingDHC(capacity=256).fit(MOONS).model_,
}


def drawn(model, size=(10, 5.5), **arguments):
    axes = Figure(size).subplots()
    assert model.plot_tree(axes, **arguments) is axes
    FigureCanvasAgg(axes.figure).draw()
    return axes


def parts(axes, name):
    return [it for it in axes.collections if it.get_gid() == name]


def widths(strip):
    """Of its pieces, without the background."""
    return [np.ptp(path.vertices[:, 0]) for path in strip.get_paths()[1:]]


def captions(axes):
    return [text.get_text() for text in axes.texts]


@pytest.mark.parametrize("kind", MODELS)
def test_each_cluster_has_a_dot_and_its_width(kind):
    model = MODELS[kind]()
    before = model.to_bytes(), model.get_params()
    axes = drawn(model)
    [dots], [tree], strip = parts(axes, "clusters"), parts(axes, "tree"), parts(axes, "strip")[0]
    assert len(dots.get_offsets()) == model.n_clusters_
    colours = np.array([to_hex(it) for it in dots.get_facecolors()])
    of_pieces = np.array([to_hex(it) for it in strip.get_facecolors()[1:]])
    of_rows = colours[model.labels_[model.labels_ >= 0]]
    for colour in set(colours):
        assert sum(np.compress(of_pieces == colour, widths(strip))) == (of_rows == colour).sum()
    heights = np.concatenate(tree.get_segments())[:, 1]
    assert 0 == heights.min() <= heights.max() < axes.get_ylim()[1]
    assert axes.get_title("left").startswith(f"{model.n_clusters_} cluster")
    assert (model.to_bytes(), model.get_params()) == before


@pytest.mark.parametrize("kind", MODELS)
def test_node_labels_are_those_of_the_rows_below(kind):
    model = MODELS[kind]()
    below = [{-1, *model.labels_[model.subclusters_ == it]} for it in range(len(model.merges_) + 1)]
    for left, right in model.merges_["children"]:
        below.append(below[left] | below[right])
    assert model.node_labels_.tolist() == [max(it) if len(it) == 2 else -1 for it in below]


def test_two_clusters_have_two_colours_and_grey_above_them():
    [tree] = parts(drawn(MODELS["moons"]()), "tree")
    colours = np.array([to_hex(it) for it in tree.get_colors()])
    is_top = np.array([line[:, 1].max() > 0.9 for line in tree.get_segments()])
    assert set(colours[~is_top]) == {to_hex("C0"), to_hex("C1")}
    assert colours[is_top].tolist() == [to_hex("0.45")] * 2


@pytest.mark.parametrize("kind", ["moons", "a count", "noise", "taught"])
def test_the_other_strips_are_the_other_levels(kind):
    model = MODELS[kind]()
    cuts = [copy.copy(model).cut(level=it) for it in range(len(model.levels_))]
    others = [it for it in cuts if not np.array_equal(it.labels_, model.labels_)]
    axes = drawn(model)
    titles = [it.get_text() for it in axes.get_yticklabels() if it.get_text().startswith("level")]
    assert others
    for cut, strip, title in zip(others, parts(axes, "strip")[1:], titles, strict=True):
        assert title.startswith(f"level {cut.level}: {cut.n_clusters_} cluster")
        assert sum(widths(strip)) == (cut.labels_ >= 0).sum()
        assert len(widths(strip)) >= cut.n_clusters_


def test_a_mean_distance_is_the_height(points):
    axes = drawn(DHC(mean_distance=200).fit(points))
    [line], [tree], [dots] = axes.lines, parts(axes, "tree"), parts(axes, "clusters")
    assert dots.get_offsets()[:, 1].max() < line.get_ydata()[0] == 200
    top = hierarchy.linkage(points, "average", "sqeuclidean")[-1, 2] ** 0.5
    assert_allclose(np.concatenate(tree.get_segments())[:, 1].max(), top, rtol=1e-4)


def test_sizes_are_weights_if_those_are_given(points, truth):
    model = DHC(3).fit(points, sample_weight=4 * truth + 2)
    assert {"0\n(200)", "1\n(200)", "2\n(200)"} <= set(captions(drawn(model)))
    axes = drawn(model, sample_weight=4 * truth + 2)
    assert {"0\n(400)", "1\n(1,200)", "2\n(2,000)"} <= set(captions(axes))
    assert axes.get_xlabel() == "weight"


@pytest.mark.parametrize("form", [list, iter, pd.Series, lambda names: dict(enumerate(names))])
def test_names_stay_text(points, form):
    names = [r"$\nonsense{$", "$5 to $10", "_größe"]
    axes = drawn(DHC().fit(points), names=form(names))
    assert {f"{name}\n(200)" for name in names} <= set(captions(axes))


def test_names_are_not_given_to_tex(points):
    with mpl.rc_context({"text.usetex": True}):
        axes = DHC().fit(points).plot_tree(Figure().subplots(), names={1: "50% & more"})
    assert [it.get_usetex() for it in axes.texts if "50%" in it.get_text()] == [False]


def test_a_caption_shrinks_to_its_room(points):
    model, names = DHC().fit(points), {0: "a name that is far too long for a third of the plot"}
    assert f"{names[0]}\n(200)" in captions(drawn(model, (20, 5), names=names))
    assert "a name … (200)" in captions(drawn(model, (6, 5), names=names))
    assert not any("a name" in it for it in captions(drawn(model, (0.5, 0.5), names=names)))


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ({"names": "abc"}, "names must be a list"),
        ({"names": ["a"]}, "give 3, one for each cluster"),
        ({"names": {"a": 0}}, "names has the label 'a', and there are 3 clusters"),
        ({"sample_weight": [1]}, "one weight for each"),
        ({"sample_weight": 7 - np.arange(600)}, "row 8: sample_weight"),
        ({"ax": Figure().subplots(2)}, "ax must be None or one matplotlib Axes"),
    ],
)
def test_a_bad_argument_is_named_and_draws_nothing(points, argument, message):
    axes = Figure().subplots()
    with pytest.raises(ValueError, match=message):
        DHC().fit(points).plot_tree(**{"ax": axes} | argument)
    assert not axes.has_data()


def test_it_needs_a_tree(points):
    with pytest.raises(NotFittedError):
        DHC().plot_tree()
    with pytest.raises(ValueError, match="for prediction only"):
        DHC.from_bytes(DHC().fit(points).to_bytes("prediction")).plot_tree()
    with pytest.raises(ValueError, match="no valid row"):
        DHC(skip_invalid_rows=True).fit([[np.nan]]).plot_tree()


def test_a_missing_matplotlib_is_named():
    code = "import sys; sys.modules['matplotlib'] = None; import dhc_ecs; "
    code += "dhc_ecs.DHC().fit([[0], [1]]).plot_tree()"
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert said.stderr.endswith("plot_tree needs matplotlib; run `pip install matplotlib`\n")
