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
# What the library looks for in a large input.
NEIGHBORS = 16


@dataclass(frozen=True)
class Input:
    # Equal names mean equal points, so a measurement is reused between sections.
    name: str
    points: Points
    # 0 is noise.
    truth: Labels | None = None
    # If the points are several inputs, each for a call of its own: the row at which each ends.
    frame_ends: tuple[int, ...] = ()
    # Whether a point that is called noise is scored with the label of the nearest that is not.
    fills_noise: bool = False


def blobs(rows: int, dim: int = 2) -> Input:
    random = np.random.default_rng(0)
    centres = random.uniform(0, 100, (BLOBS, dim))
    blob_of_row = random.integers(BLOBS, size=rows)
    points = random.normal(centres[blob_of_row], 1.5).astype(np.float32)
    return Input(f"{rows:,} x {dim}", points, blob_of_row + 1)


def topics(rows: int) -> Input:
    """Like embeddings of texts: unit vectors in groups that each vary in ten directions."""
    count, directions, dim = 50, 10, 384
    random = np.random.default_rng(0)
    centres = random.standard_normal((count, dim), np.float32)
    bases = random.standard_normal((count, directions, dim), np.float32) / math.sqrt(directions)
    topic_of_row = random.integers(count, size=rows)
    points = 0.1 * random.standard_normal((rows, dim), np.float32)
    for topic, (centre, basis) in enumerate(zip(centres, bases, strict=True)):
        members = np.flatnonzero(topic_of_row == topic)
        points[members] += centre + random.standard_normal((len(members), directions)) @ basis
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    return Input(f"{rows:,} x {dim}, topics", points, topic_of_row + 1)


def cloud(rows: int, dim: int) -> Input:
    points = np.random.default_rng(0).standard_normal((rows, dim), np.float32)
    return Input(f"{rows:,} x {dim}, one Gaussian", points)


def embeddings(real: Path, scale: float) -> Input:
    """Without its few repeated rows, which the search alone cannot take."""
    points = np.load(real / "large" / "clinc_all.npy").astype(np.float32)
    truth = np.load(real / "large" / "clinc_all.labels.npy")
    distinct = np.unique(points, axis=0, return_index=True)[1]
    rows = np.sort(np.random.default_rng(0).permutation(distinct)[: round(scale * len(points))])
    name = f"{len(rows):,} x {points.shape[1]}, CLINC texts"
    return Input(name, points[rows], truth[rows], fills_noise=True)


def frames(real: Path, family: str, scale: float) -> Input:
    names = [name for name in suite_names(real) if name.startswith(f"{family}/")]
    parts = [suite_points(real, name) for name in names[: math.ceil(scale * len(names))]]
    ends = tuple(itertools.accumulate(map(len, parts)))
    name = f"{family}, {len(parts)} of about {ends[-1] // len(parts):,} points"
    return Input(name, np.concatenate(parts), frame_ends=ends)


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
