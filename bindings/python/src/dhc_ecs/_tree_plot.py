"""Draws the tree. Only this module needs matplotlib, so it is imported when a plot is asked for."""

from collections.abc import Mapping, Sequence
from typing import Any, SupportsInt

import numpy as np

from ._model import Model, Weights
from ._tree import MIXED, NOISE
from ._tree_layout import Layout, Strip

try:
    import matplotlib as mpl
    from matplotlib.axes import Axes
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.colors import to_rgb
    from matplotlib.text import Text
    from matplotlib.ticker import MaxNLocator
except ImportError as error:
    raise ImportError("plot_tree needs matplotlib; run `pip install matplotlib`") from error

# matplotlib's usual colours without their grey, which is for noise.
_PALETTE = [it for index, it in enumerate(mpl.color_sequences["tab10"]) if index != 7]
_GREYS = {NOISE: "0.85", MIXED: "0.45"}
# Another level's clusters are not the current ones, so they do not get those colours.
_TINTS = ("#a9bfd6", "#6f8fb3", "#8ca7c5")
# As shares of the tree's height.
_CUT_HEIGHT, _LEVEL_HEIGHT, _GAP = 0.3, 0.09, 0.025
# Each caption is measured whenever the plot is drawn.
_MOST_CAPTIONS = 100
_SHORT_NAME = 8
# With more clusters, thick lines would run together.
_MOST_BOLD = 50


class _Caption(Text):
    """Takes the first of its wordings that fits its box, at any size and zoom, or else none."""

    def __init__(self, box: Sequence[float], wordings: Sequence[str], colour: str) -> None:
        left, bottom, right, top = box
        super().__init__((left + right) / 2, (bottom + top) / 2, wordings[0], color=colour)
        # A name may hold dollars and backslashes.
        self.set(ha="center", va="center", size="small", parse_math=False, usetex=False)
        self.set_in_layout(False)
        self._corners, self._wordings = [(left, bottom), (right, top)], wordings

    def draw(self, renderer: Any) -> None:
        width, height = np.ptp(self.get_transform().transform(self._corners), axis=0)
        for wording in self._wordings:
            for rotation in (0, 90):
                self.set(text=wording, rotation=rotation)
                extent = self.get_window_extent(renderer)
                if extent.width + 2 <= width and extent.height + 2 <= height:
                    return super().draw(renderer)
        self.set_text("")


def plot(
    model: Model, levels: Sequence[Model], weights: Weights, names: Mapping[int, str], ax: Any
) -> Axes:
    if not (ax is None or isinstance(ax, Axes)):
        raise ValueError(f"ax must be None or one matplotlib Axes, not {ax!r}")
    layout = Layout(model, weights)
    axes: Axes = ax or _new_axes()
    _draw_tree(axes, layout)
    bottom, title = -_CUT_HEIGHT * layout.top, "this cut"
    _draw_cut(axes, layout, bottom, names)
    places, titles = [bottom / 2], []
    for index, (level, quality) in enumerate(zip(levels, model.levels["quality"], strict=True)):
        if np.array_equal(level.labels(), model.labels()):
            title = f"this cut: level {index}\nquality {quality:.2f}"
            continue
        top, bottom = bottom - _GAP * layout.top, bottom - (_GAP + _LEVEL_HEIGHT) * layout.top
        _draw_level(axes, layout, layout.strip(level), bottom, top)
        places.append((top + bottom) / 2)
        clusters = _counted(level.view.clusters, "cluster")
        titles.append(f"level {index}: {clusters}, quality {quality:.2f}")
    ticks = [it for it in MaxNLocator(5).tick_values(0, layout.top) if 0 <= it <= layout.top]
    axes.set_yticks([*ticks, *places], [*(f"{it:g}" for it in ticks), title, *titles])
    total = layout.widths[-1] or 1
    axes.set(xlim=(-0.01 * total, 1.01 * total), ylim=(bottom, 1.05 * layout.top))
    axes.set_xlabel("rows" if weights is None else "weight")
    axes.set_title(_title(layout), loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines["left"].set_bounds(0, layout.top)
    return axes


def _new_axes() -> Axes:
    # Not at the top, as a server that brings its own Axes wants none of pyplot's windows.
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(10, 5.5), layout="constrained")[1]


def _draw_tree(axes: Axes, layout: Layout) -> None:
    lines, labels = layout.branches()
    colours = [_colour(label) for label in labels]
    roots = layout.roots()
    area, width = (30, 1) if len(roots) <= _MOST_BOLD else (6, 0.3)
    axes.add_collection(LineCollection(list(lines), colors=colours, linewidths=width, gid="tree"))
    colours = [_colour(label) for label in range(len(roots))]
    x, y = layout.starts[roots] + layout.widths[roots] / 2, layout.heights[roots]
    axes.scatter(x, y, area, colours, linewidths=0, zorder=3, gid="clusters")
    if distance := layout.model.view.mean_distance:
        axes.axhline(distance, color="black", linestyle="--", linewidth=0.8)
    axes.annotate(
        "mean distance" if distance else "1 / (1 + score)",
        # A label of the axis would lie beyond the long titles of the strips.
        xy=(0, layout.top / 2),
        xycoords=("axes fraction", "data"),
        xytext=(-45, 0),
        textcoords="offset points",
        rotation=90,
        ha="right",
        va="center",
    )


def _draw_cut(axes: Axes, layout: Layout, bottom: float, names: Mapping[int, str]) -> None:
    strip = layout.strip(layout.model)
    _draw_strip(axes, layout, strip, [_colour(it) for it in strip.labels], bottom, 0)
    for label, box in _boxes(strip, bottom, 0):
        name, size = names.get(label, str(label)), _amount(strip.sizes[label])
        short = name if len(name) <= _SHORT_NAME else name[: _SHORT_NAME - 1] + "…"
        wordings = [f"{name}\n({size})", f"{name} ({size})", f"{short} ({size})", short]
        is_light = np.dot(to_rgb(_colour(label)), [0.3, 0.59, 0.11]) > 0.5
        axes.add_artist(_Caption(box, wordings, "black" if is_light else "white"))


def _draw_level(axes: Axes, layout: Layout, strip: Strip, bottom: float, top: float) -> None:
    ranks = np.argsort(np.argsort(strip.widest_pieces()))
    tints = [_TINTS[rank % len(_TINTS)] for rank in ranks[strip.labels]]
    _draw_strip(axes, layout, strip, tints, bottom, top)
    for label, box in _boxes(strip, bottom, top):
        axes.add_artist(_Caption(box, [_amount(strip.sizes[label])], "black"))


def _draw_strip(
    axes: Axes, layout: Layout, strip: Strip, colours: list[Any], bottom: float, top: float
) -> None:
    """What the pieces leave bare is noise."""
    spans = [(0, layout.widths[-1]), *zip(strip.starts, strip.starts + strip.widths, strict=True)]
    shapes = [[(a, bottom), (b, bottom), (b, top), (a, top)] for a, b in spans]
    # A border would hide a thin piece.
    borders = [0.6 * (b - a > layout.widths[-1] / 200) for a, b in spans]
    faces = [_GREYS[NOISE], *colours]
    axes.add_collection(
        PolyCollection(
            shapes, facecolors=faces, edgecolors="white", linewidths=borders, gid="strip"
        )
    )


def _boxes(strip: Strip, bottom: float, top: float) -> list[tuple[int, list[float]]]:
    """The labels of the largest clusters, each with the room for its caption."""
    pieces = sorted(strip.widest_pieces(), key=lambda it: -strip.widths[it])[:_MOST_CAPTIONS]
    ends = strip.starts + strip.widths
    return [(int(strip.labels[it]), [strip.starts[it], bottom, ends[it], top]) for it in pieces]


def _title(layout: Layout) -> str:
    noise = np.count_nonzero((layout.model.labels() < 0) & (layout.model.subclusters >= 0))
    clusters = _counted(layout.model.view.clusters, "cluster")
    return f"{clusters}, and {_counted(noise, 'row')} of noise in light grey" if noise else clusters


def _counted(count: SupportsInt, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{int(count):,} {noun}s"


def _amount(size: float) -> str:
    return f"{size:,.0f}" if size >= 100 else f"{size:.3g}"


def _colour(label: int) -> Any:
    return _GREYS[label] if label < 0 else _PALETTE[label % len(_PALETTE)]
