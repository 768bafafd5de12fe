"""The data that the contenders run on."""

import itertools
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float32]
Labels = NDArray[np.integer]

BLOBS = 30


@dataclass(frozen=True)
class Input:
    # Equal names mean equal points, so a measurement is reused between sections.
    name: str
    points: Points
    # 0 is noise.
    truth: Labels | None = None


def blobs(rows: int, dim: int = 2) -> Input:
    random = np.random.default_rng(0)
    centres = random.uniform(0, 100, (BLOBS, dim))
    blob_of_row = random.integers(BLOBS, size=rows)
    points = random.normal(centres[blob_of_row], 1.5).astype(np.float32)
    return Input(f"{rows:,} x {dim}", points, blob_of_row + 1)


def degenerate(rows: int) -> list[Input]:
    """Two-dimensional layouts on which trees and tie-breaking tend to slow down."""
    usual = blobs(rows).points
    along = np.random.default_rng(0).uniform(0, 100, rows)
    layouts: dict[str, NDArray[np.number]] = {
        "identical": np.ones((rows, 2)),
        "collinear": np.column_stack([along, 2 * along]),
        "sorted": usual[usual[:, 0].argsort()],
        "lattice": np.column_stack(np.divmod(np.arange(rows), math.isqrt(rows))),
    }
    return [Input(name, points.astype(np.float32)) for name, points in layouts.items()]


def suite_names(folder: Path) -> list[str]:
    files = sorted(folder.glob("*/*.data.gz"))
    return [f"{file.parent.name}/{file.name.removesuffix('.data.gz')}" for file in files]


def suite_labellings(folder: Path, name: str) -> list[Labels]:
    files = (folder / f"{name}.labels{index}.gz" for index in itertools.count())
    return [np.loadtxt(file, np.int32) for file in itertools.takewhile(Path.exists, files)]


def suite_points(folder: Path, name: str) -> Points:
    return np.loadtxt(folder / f"{name}.data.gz", np.float32, ndmin=2)
