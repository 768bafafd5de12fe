"""Times clustering by a fixed radius on one core, and prints a Markdown table.

DHC_REAL_DATA names the folder that holds lidar/ and tabletop_raw/. The contenders take turns, and
each time is the best of up to three. Allocation is part of it, but no conversion of the input.
"""

import argparse
import ctypes
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

import numpy as np
from dbscan import DBSCAN
from sklearn.metrics import adjusted_rand_score
from tabulate import tabulate

import inputs
from dhc_ecs._abi import METHOD, Config, check, library
from inputs import Labels, Points
from places import ROOT, WORK

MILLION = 1_000_000
MOST_RUNS = 3
# A contender is not run again on a frame once it has spent this long on it.
REPEAT_SECONDS = 0.5

# The seconds taken, and the labels.
Outcome = tuple[float, Labels]


@dataclass(frozen=True)
class Case:
    name: str
    frames: list[Points]
    radius: float
    # PCL lists every point within the radius, which takes minutes where those are thousands.
    suits_pcl: bool = True


def ours(points: Points, radius: float) -> Outcome:
    start = perf_counter()
    config, size = Config(), ctypes.c_size_t()
    check(library.dhc_config_init(config, config.struct_size, METHOD["adaptive"]))
    config.join_distance = config.split_distance = radius
    check(library.dhc_scratch_size(*points.shape, config, size))
    scratch, labels = np.empty(size.value, np.uint8), np.empty(len(points), np.int32)
    buffers = scratch.ctypes.data, scratch.size, labels.ctypes.data
    check(library.dhc_cluster(points.ctypes.data, *points.shape, config, *buffers, None))
    return perf_counter() - start, labels


def dbscan(points: Points, radius: float) -> Outcome:
    doubles = points.astype(np.float64)
    start = perf_counter()
    labels, _ = DBSCAN(doubles, eps=radius, min_samples=1)
    return perf_counter() - start, labels


def pcl(points: Points, radius: float) -> Outcome:
    cluster = ctypes.CDLL(str(WORK / "libpcl_peer.so")).cluster
    cluster.argtypes = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_double, ctypes.c_void_p
    cluster.restype = ctypes.c_double
    labels = np.empty(len(points), np.int32)
    return cluster(points.ctypes.data, len(points), radius, labels.ctypes.data), labels


OURS, DEFAULT, PCL = "Equal distances", "Default method", "PCL"
CONTENDERS: dict[str, Callable[[Points, float], Outcome]] = {
    OURS: ours,
    "dbscan": dbscan,
    PCL: pcl,
    DEFAULT: lambda points, _radius: ours(points, 0),
}


def cases(real: Path | None) -> Iterator[Case]:
    for family, radius in ("lidar", 0.75), ("tabletop_raw", 0.01):
        if real:
            names = [name for name in inputs.suite_names(real) if name.startswith(f"{family}/")]
            if not names:
                sys.exit(f"DHC_REAL_DATA names {real}, which lacks {family}/NAME.data.gz")
            yield Case(family, [inputs.suite_points(real, name) for name in names], radius)
        else:
            print(f"skipped {family}: set DHC_REAL_DATA", file=sys.stderr)
    cube = np.random.default_rng(0).uniform(0, 100, (MILLION, 3)).astype(np.float32)
    yield Case("uniform", [cube], 1)
    blobs = inputs.blobs(MILLION, 3).points
    yield Case("blobs", [blobs], 0.3)
    yield Case("blobs", [blobs], 2, suits_pcl=False)


def race(names: list[str], points: Points, radius: float) -> dict[str, Outcome]:
    """Each contender's best run."""
    runs: dict[str, list[Outcome]] = {name: [] for name in names}
    for _ in range(MOST_RUNS):
        for name in names:
            if sum(seconds for seconds, _ in runs[name]) < REPEAT_SECONDS:
                runs[name].append(CONTENDERS[name](points, radius))
    return {name: min(runs[name], key=lambda run: run[0]) for name in names}


def row(case: Case, names: list[str]) -> list[str]:
    entrants = [name for name in names if case.suits_pcl or name != PCL]
    races = [race(entrants, points, case.radius) for points in case.frames]
    seconds = {name: np.mean([runs[name][0] for runs in races]) for name in entrants}
    agreement = min(
        adjusted_rand_score(runs[OURS][1], runs[name][1])
        for runs in races
        for name in entrants
        if name != DEFAULT
    )
    return [
        case.name,
        f"{np.mean([len(points) for points in case.frames]):,.0f}",
        f"{case.radius:g}",
        f"{1000 * seconds[OURS]:.3g}",
        *(f"{seconds[name] / seconds[OURS]:.1f}" if name in seconds else "" for name in names[1:]),
        f"{agreement:.4f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/peers/run-radius", description=__doc__)
    parser.add_argument("--skip-slow", action="store_true", help="leave out PCL")
    options = parser.parse_args()
    names = [name for name in CONTENDERS if not (options.skip_slow and name == PCL)]
    real = ROOT / os.environ["DHC_REAL_DATA"] if os.environ.get("DHC_REAL_DATA") else None
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    header = ["Data", "Points", "Radius", f"{OURS}, ms", *names[1:], "Least ARI with the peers"]
    rows = [row(case, names) for case in cases(real)]
    print("The others' times are multiples of the time with equal distances.\n")
    print(tabulate(rows, header, "github", disable_numparse=True))


if __name__ == "__main__":
    main()
