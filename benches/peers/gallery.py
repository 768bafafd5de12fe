"""Draws this library's clusters beside HDBSCAN's, on generated data."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score

from accuracy import hdbscan
from dhc_ecs import DHC
from inputs import Labels, Points

POINTS = 1500
NOISE_COLOR = (0.75, 0.75, 0.75, 1.0)
# Without the palette's grey, which would look like noise.
COLORS = np.delete(colormaps["tab10"](range(10)), 7, axis=0)
SIZES = [3, 5, 8, 10, 15, 20, 30, 50, 100, 200]


def samples() -> dict[str, tuple[Points, Labels]]:
    """Each set with its true labels, where background is -1."""
    random = np.random.default_rng(0)
    grid = [(x, y) for x in range(3) for y in range(3)]
    along = random.uniform(-1, 1, POINTS)
    slope = random.choice([-1, 1], POINTS)
    targets = random.uniform(0, 100, (12, 2)).repeat(6, axis=0)
    spots = random.uniform(10, 90, (8, 2)).repeat(60, axis=0)
    return {
        "small targets": (targets + random.normal(0, 0.7, targets.shape), np.arange(12).repeat(6)),
        "background": (
            np.r_[spots + random.normal(0, 1.5, spots.shape), random.uniform(0, 100, (POINTS, 2))],
            np.r_[np.arange(8).repeat(60), np.full(POINTS, -1)],
        ),
        "moons": make_moons(POINTS, noise=0.07, random_state=0),
        "touching blobs": make_blobs(POINTS, centers=grid, cluster_std=0.2, random_state=0),
        "unequal spreads": make_blobs(
            POINTS, centers=[(0, 0), (4, 0), (2, 6)], cluster_std=[0.3, 0.7, 1.5], random_state=0
        ),
        "no structure": (random.random((POINTS, 2), np.float32), np.zeros(POINTS, np.int32)),
        "crossing lines": (
            np.c_[along, slope * along] + random.normal(0, 0.03, (POINTS, 2)),
            (slope > 0).astype(np.int32),
        ),
    }


def best_hdbscan(points: Points, truth: Labels) -> tuple[int, Labels]:
    """The size whose labels agree best with the truth, and those labels."""
    runs = [(size, hdbscan(points, size)) for size in SIZES if size < len(points)]
    return max(runs, key=lambda run: adjusted_rand_score(truth, run[1]))


def show(axes: Axes, points: Points, labels: Labels, title: str) -> None:
    colors = COLORS[labels % len(COLORS)]
    colors[labels < 0] = NOISE_COLOR
    axes.scatter(points[:, 0], points[:, 1], c=colors, s=4, linewidths=0)
    axes.set(xticks=[], yticks=[])
    axes.set_title(f"{title}: {labels.max() + 1}", fontsize=10)


def draw(path: Path) -> None:
    columns = samples()
    figure = Figure(figsize=(2 * len(columns), 4.4), layout="constrained")
    ours, theirs = figure.subplots(2, len(columns), squeeze=False)
    ours[0].set_ylabel("dhc-ecs, noise on")
    theirs[0].set_ylabel("HDBSCAN at its best")
    for column, (name, (points, truth)) in enumerate(columns.items()):
        show(ours[column], points, DHC(noise=True).fit_predict(points), name)
        size, labels = best_hdbscan(points, truth)
        show(theirs[column], points, labels, f"size {size}")
    figure.savefig(path, dpi=90)


def draw_side_by_side(path: Path, points: Points, labellings: Mapping[str, Labels]) -> None:
    figure = Figure(figsize=(3.2 * len(labellings), 3), layout="constrained")
    for axes, (title, labels) in zip(
        figure.subplots(1, len(labellings)), labellings.items(), strict=True
    ):
        show(axes, points, labels, title)
    figure.savefig(path, dpi=90)


def draw_levels(path: Path) -> None:
    corners = np.array([(0, 0), (1, 0), (0.5, 0.87)])
    centres = (30 * corners[:, None] + 3.2 * corners).reshape(-1, 2)
    points = make_blobs(POINTS, centers=centres, cluster_std=0.8, random_state=0)[0]
    model = DHC().fit(points)
    levels = {f"level {level}": model.cut(level=level).labels_ for level in (0, 1)}
    draw_side_by_side(path, points, levels)


def draw_noise(path: Path) -> None:
    random = np.random.default_rng(0)
    centres, spreads = [(2, 2), (7, 3), (4, 7), (8, 8)], [0.3, 0.5, 0.6, 0.25]
    blobs = make_blobs(POINTS, centers=centres, cluster_std=spreads, random_state=0)[0]
    points = np.r_[blobs, random.uniform(0, 10, (POINTS // 3, 2))]
    labellings = {f"noise={noise}": DHC(noise=noise).fit_predict(points) for noise in (False, True)}
    draw_side_by_side(path, points, labellings)
