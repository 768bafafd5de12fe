"""How each library is called. All have their default settings.

A contender takes the points and a thread count, and returns the call to time. Each imports its own
library, so that a process holds no other.
"""

import ctypes
import math
from collections.abc import Callable

import numpy as np

from inputs import BLOBS, Labels, Points
from places import WORK

# None where the result is not a clustering.
Call = Callable[[], Labels | None]


def _dhc_cluster(points: Points, threads: int, method: str) -> Call:
    from dhc_ecs._abi import METHOD, Config, check, library

    def call() -> Labels:
        config, size = Config(), ctypes.c_size_t()
        check(library.dhc_config_init(config, config.struct_size, METHOD[method]))
        config.threads = threads
        check(library.dhc_scratch_size(*points.shape, config, size))
        scratch, labels = np.empty(size.value, np.uint8), np.empty(len(points), np.int32)
        buffers = scratch.ctypes.data, scratch.size, labels.ctypes.data
        check(library.dhc_cluster(points.ctypes.data, *points.shape, config, *buffers, None))
        return labels

    return call


def _dhc_estimator(points: Points, threads: int) -> Call:
    from dhc_ecs import DHC

    return lambda: DHC(n_jobs=threads).fit_predict(points)


def _lumbermark(points: Points, _threads: int) -> Call:
    from lumbermark import Lumbermark

    return lambda: Lumbermark(BLOBS).fit_predict(points)


def _genie(points: Points, _threads: int) -> Call:
    from genieclust import Genie

    return lambda: Genie(BLOBS).fit_predict(points)


def _fast_hdbscan(points: Points, _threads: int) -> Call:
    from fast_hdbscan import HDBSCAN

    return lambda: HDBSCAN().fit_predict(points)


def _sklearn_hdbscan(points: Points, _threads: int) -> Call:
    from sklearn.cluster import HDBSCAN

    return lambda: HDBSCAN(copy=False).fit_predict(points)


def _hdbscan_rs(points: Points, _threads: int) -> Call:
    """The fastest of three crates tried; the others were petal-clustering and hdbscan."""
    cluster = ctypes.CDLL(str(WORK / "cargo" / "release" / "libhdbscan_rs_peer.so")).cluster
    cluster.argtypes = ctypes.c_void_p, ctypes.c_size_t, ctypes.c_size_t, ctypes.c_void_p
    cluster.restype = None
    # It takes only doubles, and is not charged for the conversion.
    doubles = points.astype(np.float64)

    def call() -> Labels:
        labels = np.empty(len(doubles), np.int32)
        cluster(doubles.ctypes.data, *doubles.shape, labels.ctypes.data)
        return labels

    return call


def _neighbors_alone(points: Points, _threads: int) -> Call:
    from quitefastmst import knn_euclid

    def call() -> None:
        knn_euclid(points, 15)

    return call


def _scipy_pipeline(points: Points, _threads: int) -> Call:
    """The paper method's first stage, with K = 10. It is not charged for the second."""
    from fastcluster import linkage
    from scipy.cluster.hierarchy import fcluster
    from scipy.sparse.csgraph import dijkstra
    from scipy.spatial.distance import squareform
    from sklearn.neighbors import kneighbors_graph

    def call() -> None:
        graph = kneighbors_graph(points, 9, mode="distance")
        geodesic = squareform(dijkstra(graph, directed=False), checks=False)
        # Longer than any path, and finite as fastcluster's averages need.
        np.minimum(geodesic, 2 * graph.sum(), out=geodesic)
        tree = linkage(geodesic, "average", preserve_input=False)
        fcluster(tree, math.isqrt(len(points)), "maxclust")

    return call


OURS = "dhc_cluster"
OURS_IN_PYTHON = "DHC.fit_predict"
OURS_PAPER = "dhc_cluster, paper method"
LUMBERMARK = "Lumbermark"
GENIE = "Genie"
FAST_HDBSCAN = "fast_hdbscan"
HDBSCAN_RS = "hdbscan-rs"
SKLEARN = "scikit-learn HDBSCAN"
NEIGHBORS_ALONE = "quitefastmst, 15-NN alone"
SCIPY_PIPELINE = "SciPy Dijkstra + fastcluster"

CONTENDERS: dict[str, Callable[[Points, int], Call]] = {
    OURS: lambda points, threads: _dhc_cluster(points, threads, "adaptive"),
    OURS_IN_PYTHON: _dhc_estimator,
    OURS_PAPER: lambda points, threads: _dhc_cluster(points, threads, "paper"),
    LUMBERMARK: _lumbermark,
    GENIE: _genie,
    FAST_HDBSCAN: _fast_hdbscan,
    HDBSCAN_RS: _hdbscan_rs,
    SKLEARN: _sklearn_hdbscan,
    NEIGHBORS_ALONE: _neighbors_alone,
    SCIPY_PIPELINE: _scipy_pipeline,
}
