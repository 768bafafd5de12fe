"""The comparisons. Each prints its tables, and its docstring is its help."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from sklearn.cluster import HDBSCAN
from sklearn.metrics import f1_score

import accuracy as scoring
import contenders as who
import gallery as pictures
import inputs
import report
from dhc_ecs import DHC
from inputs import Input
from measure import Measurement, Stopwatch, fastest
from serial_share import serial_share

MILLION = 1_000_000
SPEED_SHAPES = [(100_000, 2), (MILLION, 2), (MILLION, 3), (100_000, 8), (20_000, 64)]
PEERS = [who.LUMBERMARK, who.GENIE, who.HDBSCAN_RS, who.FAST_HDBSCAN, who.SKLEARN]
ONLY_AT = {
    # Its time grows with the square of the points.
    who.SKLEARN: SPEED_SHAPES[:1],
    # Above 30 dimensions it needs pynndescent, which is approximate and takes minutes to warm up.
    who.FAST_HDBSCAN: SPEED_SHAPES[:-1],
}
SLOW_PEERS = [who.FAST_HDBSCAN, who.SKLEARN, who.SCIPY_PIPELINE, who.OURS_EXACT, who.UMAP_HDBSCAN]
FRAME_FAMILIES = ["radar", "lidar", "tabletop", "tabletop_raw"]
PAPER_SET = "other/chameleon_t7_10k"


@dataclass(frozen=True)
class Bench:
    stopwatch: Stopwatch
    scale: float
    skips_slow: bool
    suite: Path | None
    real: Path | None
    images: Path

    def rows(self, at_full_scale: int) -> int:
        return max(round(at_full_scale * self.scale), 100)

    def blobs(self, rows: int, dim: int = 2) -> Input:
        return inputs.blobs(self.rows(rows), dim)

    def race(self, contenders: list[str], data: Input) -> dict[str, Measurement | None]:
        starters = [name for name in contenders if not (self.skips_slow and name in SLOW_PEERS)]
        return self.stopwatch.race(starters, data)


def speed(bench: Bench) -> None:
    """every peer on one thread, at five sizes"""
    races = {}
    for shape in SPEED_SHAPES:
        data = bench.blobs(*shape)
        peers = [name for name in PEERS if shape in ONLY_AT.get(name, SPEED_SHAPES)]
        field = [who.OURS, who.OURS_IN_PYTHON, *peers, who.NEIGHBORS_ALONE]
        races[data.name] = bench.race(field, data)

    names = list(next(iter(races.values())))
    for title, show in [
        ("Seconds on one thread", report.seconds),
        ("Peak memory beyond the input, MiB", report.mebibytes),
        (f"ARI (Lumbermark and Genie are told that there are {inputs.BLOBS} blobs)", report.ari),
    ]:
        rows = [
            [size, *(show(runs[name]) if name in runs else "" for name in names)]
            for size, runs in races.items()
        ]
        report.table(title, ["points x dim", *names], rows)

    rows = []
    for size, runs in races.items():
        others = [fastest(map(runs.get, PEERS)), *map(runs.get, names[1:])]
        rows.append([size, *(report.ratio(run, runs[who.OURS]) for run in others)])
    report.table(
        f"Time over that of {who.OURS}", ["points x dim", "fastest peer", *names[1:]], rows
    )


def embeddings(bench: Bench) -> None:
    """the text embeddings of DHC_REAL_DATA, against searches and other pipelines"""
    if bench.real is None:
        print("\nEmbeddings are skipped: set DHC_REAL_DATA to the folder of real sets.")
        return
    data = inputs.embeddings(bench.real, bench.scale)
    clusterers = [who.OURS, who.OURS_EXACT, who.EVOC, who.LEIDEN, who.UMAP_HDBSCAN]
    runs = bench.race([*clusterers, who.OURS_SEARCH, who.PYNNDESCENT, who.BLAS_SEARCH], data)
    figures = [report.mebibytes, report.ari, report.noise, report.recall]
    rows = [
        [
            name,
            report.seconds(run),
            report.ratio(run, runs[who.OURS]),
            *(show(run) for show in figures),
        ]
        for name, run in runs.items()
    ]
    report.table(data.name, ["", "seconds", "ratio", "MiB", "ARI", "noise", "recall"], rows)

    runs = bench.race([who.OURS_PREDICT, who.BLAS_PREDICT], data)
    rows = [
        [name, report.seconds(run), report.ratio(run, runs[who.OURS_PREDICT])]
        for name, run in runs.items()
    ]
    report.table("Labelling a tenth of them by the rest", ["", "seconds", "ratio"], rows)


def wide(bench: Bench) -> None:
    """ten times the points, at 384 and at 16 dimensions"""
    rows = []
    for pair in [
        [inputs.topics(bench.rows(size)) for size in (20_000, 200_000)],
        [inputs.cloud(bench.rows(size), 16) for size in (100_000, MILLION)],
    ]:
        runs = bench.stopwatch.in_turns(who.OURS, [(data, 1) for data in pair], rounds=2)
        for data, run, previous in zip(pair, runs, [None, runs[0]], strict=True):
            (search,) = bench.stopwatch.in_turns(who.OURS_SEARCH, [(data, 1)], rounds=1)
            figures = [report.seconds(run), report.ratio(run, previous), report.mebibytes(run)]
            rows.append([data.name, *figures, report.ari(run), report.recall(search)])
    header = ["points x dim", "seconds", "growth", "MiB", "ARI", "recall"]
    report.table("Scaling in many dimensions", header, rows)


def frames(bench: Bench) -> None:
    """the radar, lidar and depth-camera frames of DHC_REAL_DATA, one call each"""
    if bench.real is None:
        print("\nFrames are skipped: set DHC_REAL_DATA to the folder of real sets.")
        return
    rows = []
    for family in FRAME_FAMILIES:
        data = inputs.frames(bench.real, family, bench.scale)
        ours, peer = bench.race([who.OURS, who.HDBSCAN_RS], data).values()
        each = f"{1000 * ours.seconds / len(data.frame_ends):.3g}" if ours else report.FAILED
        rows.append([data.name, each, report.ratio(peer, ours)])
    header = ["frames", "milliseconds a frame", f"time of {who.HDBSCAN_RS} over that"]
    report.table("Sensor frames", header, rows)


def threads(bench: Bench) -> None:
    """two threads against one, at a million points and on the text embeddings"""
    rows, sets = [], [bench.blobs(MILLION, 2), bench.blobs(MILLION, 3)]
    if bench.real is not None:
        sets.append(inputs.embeddings(bench.real, bench.scale))
    for data in sets:
        one, two = bench.stopwatch.in_turns(who.OURS, [(data, 1), (data, 2)])
        times = [report.seconds(one), report.seconds(two), report.ratio(one, two)]
        rows.append([data.name, *times, f"{serial_share(data.points):.1%}"])
    header = ["points x dim", "one, seconds", "two, seconds", "speed-up", "serial"]
    report.table("Threads", header, rows)


def scaling(bench: Bench) -> None:
    """100,000 to 10,000,000 points, with a plot"""
    curves: dict[str, dict[int, Measurement | None]] = {}
    rows = []
    samples = [bench.blobs(size) for size in (100_000, MILLION, 10 * MILLION)]
    ours = bench.stopwatch.in_turns(who.OURS, [(data, 1) for data in samples])
    again = bench.stopwatch.in_turns(who.OURS_AGAIN, [(data, 1) for data in samples])
    for index, (data, run) in enumerate(zip(samples, ours, strict=True)):
        # At the last size they would take a minute or more each.
        peers = [name for name in PEERS if name != who.SKLEARN and data is not samples[-1]]
        for name, point in ({who.OURS: run} | bench.race(peers, data)).items():
            curves.setdefault(name, {})[len(data.points)] = point
        growth = [report.ratio(it[index], it[index - 1] if index else None) for it in (ours, again)]
        rows.append(
            [data.name, report.seconds(run), *growth, report.mebibytes(run), report.ari(run)]
        )
    titles = ["points x dim", "seconds", "growth", "in used scratch", "MiB", "ARI"]
    report.table("Scaling", titles, rows)
    report.scaling_plot(curves, bench.images / "scaling.svg")


def degenerate(bench: Bench) -> None:
    """a million identical, collinear, sorted and lattice points against the blobs"""
    blobs = bench.blobs(MILLION)
    layouts = {"blobs": blobs} | {data.name: data for data in inputs.degenerate(len(blobs.points))}
    runs = bench.stopwatch.in_turns(who.OURS, [(data, 1) for data in layouts.values()])
    rows = [
        [name, report.seconds(run), report.ratio(run, runs[0])]
        for name, run in zip(layouts, runs, strict=True)
    ]
    report.table(f"Degenerate input, {blobs.name}", ["points", "seconds", "over the blobs"], rows)


def paper(bench: Bench) -> None:
    """the paper method against SciPy's Dijkstra with fastcluster"""
    size, random = bench.rows(10_000), np.random.default_rng(0)
    if bench.suite:
        points = random.permutation(inputs.suite_points(bench.suite, PAPER_SET))[:size]
        data = Input(f"{len(points):,} points of {PAPER_SET}", points)
    else:
        # Like that set, and unlike the blobs, it has a connected graph.
        data = Input(f"{size:,} uniform points", 400 * random.random((size, 2), np.float32))
    runs = bench.race([who.OURS_PAPER, who.SCIPY_PIPELINE], data)
    rows = [
        [name, report.seconds(run), report.ratio(run, runs[who.OURS_PAPER]), report.mebibytes(run)]
        for name, run in runs.items()
    ]
    title = f"The paper method on {data.name} (the pipeline does the first stage only)"
    report.table(title, ["", "seconds", "ratio", "MiB"], rows)


def noise(bench: Bench) -> None:
    """F1 of the noise class on the sets of DHC_DATA, against scikit-learn's HDBSCAN"""
    if bench.suite is None:
        print("\nNoise is skipped: set DHC_DATA to the folder of benchmark sets.")
        return
    truths = {}
    for name in inputs.suite_names(bench.suite):
        truth = next((one for one in inputs.suite_labellings(bench.suite, name) if 0 in one), None)
        if truth is not None and len(truth) <= scoring.MAX_ROWS_IN_MEAN:
            truths[name] = truth

    estimators = [DHC(noise=True), HDBSCAN(min_cluster_size=15, copy=True)]
    scores = {}
    for name in list(truths)[: math.ceil(len(truths) * bench.scale)]:
        points = inputs.suite_points(bench.suite, name)
        marks = [estimator.fit_predict(points) == -1 for estimator in estimators]
        scores[name] = [f1_score(truths[name] == 0, is_marked) for is_marked in marks]
    if scores:
        scores[f"mean of {len(scores)}"] = np.mean(list(scores.values()), axis=0).tolist()
    rows = [[name, *(f"{score:.3f}" for score in pair)] for name, pair in scores.items()]
    header = ["set", "dhc-ecs with noise", f"{who.SKLEARN}, min_cluster_size 15"]
    report.table("F1 of the noise class", header, rows)


def accuracy(bench: Bench) -> None:
    """scores against the true labels of DHC_REAL_DATA and DHC_DATA"""
    if bench.real is None or bench.suite is None:
        print("\nAccuracy is skipped: set DHC_DATA and DHC_REAL_DATA to the folders of sets.")
        return
    scoring.print_families(bench.real, bench.scale)
    scoring.print_linkage(bench.real, bench.scale)
    scoring.print_wide(bench.real, bench.scale)
    scoring.print_suite(bench.suite, bench.scale)


def gallery(bench: Bench) -> None:
    """the manual's pictures of clusters"""
    pictures.draw(bench.images / "gallery.png")
    pictures.draw_levels(bench.images / "levels.png")
    pictures.draw_noise(bench.images / "noise.png")


TIMED = [speed, embeddings, wide, frames, threads, scaling, degenerate, paper]
SECTIONS = [*TIMED, noise, accuracy, gallery]
