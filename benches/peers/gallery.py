"""Draws this library's clusters beside HDBSCAN's, on generated data."""

from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from numpy.typing import NDArray
from sklearn.cluster import HDBSCAN
from sklearn.datasets import make_blobs, make_moons

from dhc_ecs import DHC

POINTS = 1500
NOISE_COLOR = (0.75, 0.75, 0.75, 1.0)


def samples() -> dict[str, NDArray[np.float64]]:
    random = np.random.default_rng(0)
    grid = [(x, y) for x in range(3) for y in range(3)]
    along = random.uniform(-1, 1, POINTS)
    slope = random.choice([-1, 1], POINTS)
    targets = random.uniform(0, 100, (12, 2)).repeat(6, axis=0)
    spots = random.uniform(10, 90, (8, 2)).repeat(60, axis=0)
    return {
        "small targets": targets + random.normal(0, 0.7, targets.shape),
        "background": np.r_[
            spots + random.normal(0, 1.5, spots.shape), random.uniform(0, 100, (POINTS, 2))
        ],
        "moons": make_moons(POINTS, noise=0.07, random_state=0)[0],
        "touching blobs": make_blobs(POINTS, centers=grid, cluster_std=0.2, random_state=0)[0],
        "unequal spreads": make_blobs(
            POINTS, centers=[(0, 0), (4, 0), (2, 6)], cluster_std=[0.3, 0.7, 1.5], random_state=0
        )[0],
        "no structure": random.random((POINTS, 2)),
        "crossing lines": np.c_[along, slope * along] + random.normal(0, 0.03, (POINTS, 2)),
    }


def draw(path: Path) -> None:
    methods = {
        "dhc-ecs, noise on": DHC(noise=True),
        "HDBSCAN, size 15": HDBSCAN(min_cluster_size=15, copy=True),
    }
    columns = samples()
    figure = Figure(figsize=(2 * len(columns), 2.2 * len(methods)), layout="constrained")
    rows = figure.subplots(len(methods), len(columns), squeeze=False)
    for row, (method, estimator) in zip(rows, methods.items(), strict=True):
        row[0].set_ylabel(method)
        for axes, (name, points) in zip(row, columns.items(), strict=True):
            labels = estimator.fit_predict(points)
            colors = colormaps["tab10"](labels % 10)
            colors[labels < 0] = NOISE_COLOR
            axes.scatter(*points.T, c=colors, s=4, linewidths=0)
            axes.set(xticks=[], yticks=[])
            axes.set_title(f"{name}: {labels.max() + 1}", fontsize=10)
    figure.savefig(path, dpi=90)
