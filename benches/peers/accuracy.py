"""Scores this library and its peers against true labels, by the measures of `make quality`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from sklearn.cluster import DBSCAN, HDBSCAN, AgglomerativeClustering, KMeans
from sklearn.metrics import adjusted_rand_score, f1_score
from sklearn.metrics.cluster import contingency_matrix

import contenders as who
import inputs
import report
from dhc_ecs import DHC
from inputs import Labels, Points
from measure import filled

Clusterer = Callable[[Points], Labels]
# It is told the count.
Told = Callable[[Points, int], Labels]
# As in the quality benchmark.
MAX_ROWS_IN_MEAN = 10_000
CLEAR_LEAD = 0.05
HEAVY_LOSS = 0.2
LINKAGE_CUTS = 200
# Among strangers, a smaller group of the linkage is noise.
LEAST_GROUP = 3


@dataclass(frozen=True)
class Set:
    name: str
    points: Points
    labellings: list[Labels]


@dataclass(frozen=True)
class Family:
    name: str
    # What DBSCAN and HDBSCAN are tried with. A core of one point is a fixed radius.
    radii: tuple[float, ...]
    cores: tuple[int, ...]
    sizes: tuple[int, ...]
    # The fewest points of an object that is scored, or 0 to score by the ARI.
    least_object: int = 0
    has_noise: bool = False


FAMILIES = [
    Family("radar", (0.75, 1, 1.5, 2, 3), (1,), (3, 5, 10), 3),
    Family("lidar", (0.3, 0.5, 0.75, 1, 1.5), (1,), (5, 10, 20), 10),
    Family("tabletop", (0.007, 0.01, 0.015), (1,), (20, 50, 100), 50),
    Family("tabletop_raw", (0.005, 0.01, 0.015), (1,), (50, 200), 50),
    Family("microscopy", (20, 30, 40, 60), (3, 5, 10), (3, 5, 10, 15), 1, has_noise=True),
    Family("calorimeter", (2, 3, 4, 6), (3, 5), (3, 5, 10), 1, has_noise=True),
    Family("stars", (0.2, 0.3, 0.4), (5, 10, 20), (3, 5, 10, 20), 1, has_noise=True),
    Family("cytometry", (), (), (20, 50, 200, 500)),
    Family("identities", (), (), (3, 5, 10)),
    Family("speakers", (), (), (3, 5, 10, 20)),
    Family("strangers", (), (), (3, 5, 10), has_noise=True),
]


def load(folder: Path, prefix: str, scale: float) -> list[Set]:
    names = [name for name in inputs.suite_names(folder) if name.startswith(prefix)]
    return [
        Set(name, inputs.suite_points(folder, name), list(inputs.suite_labellings(folder, name)))
        for name in names[: math.ceil(len(names) * scale)]
    ]


def ari(truth: Labels, found: Labels) -> float:
    """On labelled points. One that is called noise is a cluster of its own."""
    alone = np.where(found < 0, -1 - np.arange(len(found)), found)
    return float(adjusted_rand_score(truth[truth != 0], alone[truth != 0]))


def overlaps(truth: Labels, found: Labels, least: int) -> list[float]:
    shared = contingency_matrix(truth, found)
    sizes = shared.sum(axis=1)
    ratios = shared / (sizes[:, None] + shared.sum(axis=0) - shared) * (np.unique(found) >= 0)
    return list(ratios.max(axis=1)[(np.unique(truth) != 0) & (sizes >= least)])


def hdbscan(points: Points, size: int) -> Labels:
    estimator = HDBSCAN(min_cluster_size=size, min_samples=min(size, len(points)), copy=True)
    return np.asarray(estimator.fit_predict(points))


def best_of(family: Family, sets: list[Set], settings: dict[str, Clusterer]) -> str:
    """The highest figure of any one setting, and then the F1 of its noise."""
    results = []
    for setting, cluster in settings.items():
        pairs = [(one.labellings[0], cluster(one.points)) for one in sets]
        least = family.least_object
        scores = [overlaps(*pair, least) if least else [ari(*pair)] for pair in pairs]
        f1 = np.mean([f1_score(truth == 0, found < 0, zero_division=0) for truth, found in pairs])
        remark = f"; F1 {f1:.3f}" * family.has_noise + f" ({setting})" * bool(setting)
        results.append((np.concatenate(scores).mean(), remark))
    return "{:.3f}{}".format(*max(results)) if results else ""


def print_families(folder: Path, scale: float) -> None:
    rows = []
    for family in FAMILIES:
        sets = load(folder, f"{family.name}/", scale)
        contenders: list[dict[str, Clusterer]] = [
            {"": DHC(noise=family.has_noise).fit_predict},
            {
                f"{radius}, {core}": DBSCAN(radius, min_samples=core).fit_predict
                for radius in family.radii
                for core in family.cores
            },
            {f"{size}": partial(hdbscan, size=size) for size in family.sizes},
        ]
        rows.append([family.name, *(best_of(family, sets, one) for one in contenders)])
    header = ["family", "dhc-ecs", "DBSCAN (radius, points)", "HDBSCAN (size)"]
    report.table("Real data, with each peer at the best setting tried", header, rows)


def tuned_linkage(one: Set, has_noise: bool) -> tuple[float, float]:
    """The ARI and the noise's F1, at the distance where their sum is highest."""
    truth, tree = one.labellings[0], linkage(one.points, "average")
    results = []
    for distance in np.linspace(tree[0, 2], tree[-1, 2], LINKAGE_CUTS):
        found = fcluster(tree, distance, "distance")
        found[has_noise & (np.bincount(found)[found] < LEAST_GROUP)] = -1
        f1 = float(f1_score(truth == 0, found < 0, zero_division=0))
        results.append((ari(truth, found), f1))
    return max(results, key=sum)


def print_linkage(folder: Path, scale: float) -> None:
    rows = []
    for name in ("identities", "speakers", "strangers"):
        has_noise = name == "strangers"
        figures = [tuned_linkage(one, has_noise) for one in load(folder, f"{name}/", scale)]
        mean_ari, f1 = np.mean(figures, axis=0)
        rows.append([name, f"{mean_ari:.3f}", f"{f1:.3f}" * has_noise])
    report.table("Average linkage, tuned on each set", ["family", "ARI", "F1"], rows)


def print_means(title: str, sets: list[Set], contenders: dict[str, Told]) -> None:
    """A set with several labellings counts its best. The first contender is this library."""
    rows, ours = [], None
    for name, cluster in contenders.items():
        scores = np.zeros(len(sets))
        for index, one in enumerate(sets):
            counts = [len(set(truth) - {0}) for truth in one.labellings]
            found = {count: cluster(one.points, count) for count in set(counts)}
            pairs = zip(one.labellings, counts, strict=True)
            scores[index] = max(ari(truth, found[count]) for truth, count in pairs)
        ours = scores if ours is None else ours
        leads = [(sign * (ours - scores) > CLEAR_LEAD).sum() for sign in (1, -1)]
        lost = np.flatnonzero(scores - ours > HEAVY_LOSS)
        losses = ", ".join(f"{sets[at].name} {scores[at]:.2f}" for at in lost)
        rows.append([name, f"{scores.mean():.3f}", *map(str, leads), losses])
    report.table(title, ["", "mean ARI", "dhc-ecs ahead", "behind", "far behind on"], rows)


def untold(contender: str) -> Told:
    return lambda points, _: filled(points, np.asarray(who.CONTENDERS[contender](points, 1)()))


def told_ours(points: Points, count: int) -> Labels:
    return DHC(count).fit_predict(points)


def k_means(points: Points, count: int) -> Labels:
    return np.asarray(KMeans(count, n_init=10, random_state=0).fit_predict(points))


def print_wide(folder: Path, scale: float) -> None:
    sets = load(folder, "wide/", scale)
    names = [who.OURS, who.UMAP_HDBSCAN, who.LEIDEN, who.EVOC, who.SKLEARN]
    print_means("Wide sets, noise given to the nearest", sets, {n: untold(n) for n in names})
    told: dict[str, Told] = {
        who.OURS: told_ours,
        "Ward": lambda points, count: AgglomerativeClustering(count).fit_predict(points),
        "k-means": k_means,
    }
    print_means("Wide sets, told the count", sets, told)


def print_suite(folder: Path, scale: float) -> None:
    from genieclust import Genie
    from lumbermark import Lumbermark

    def by_root(points: Points, _: int) -> Labels:
        return filled(points, hdbscan(points, max(5, math.isqrt(len(points)) // 2)))

    sets = [one for one in load(folder, "", scale) if len(one.points) <= MAX_ROWS_IN_MEAN]
    not_told: dict[str, Told] = {
        who.OURS: untold(who.OURS),
        "HDBSCAN, size max(5, sqrt(N) / 2), noise given to the nearest": by_root,
        "HDBSCAN, size 15": lambda points, _: hdbscan(points, 15),
        "HDBSCAN, defaults": lambda points, _: hdbscan(points, 5),
    }
    print_means(f"{len(sets)} benchmark sets", sets, not_told)
    told: dict[str, Told] = {
        who.OURS: told_ours,
        who.LUMBERMARK: lambda points, count: Lumbermark(count).fit_predict(points),
        who.GENIE: lambda points, count: Genie(count).fit_predict(points),
        "k-means": k_means,
    }
    print_means("The same, told the count", sets, told)
