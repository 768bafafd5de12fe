"""How each library is called. All have their default settings.

A contender takes the points and a thread count, and returns the call to time. Each imports its own
library, so that a process holds no other.
"""

import ctypes
import math
from collections.abc import Callable

import numpy as np

from inputs import BLOBS, NEIGHBORS, Labels, Points
from places import WORK

# A label for each point, a row of neighbours for each, or None where the result is not scored.
Call = Callable[[], Labels | None]


def dhc_cluster(
    points: Points,
    threads: int,
    method: str,
    *,
    is_exact: bool = False,
    parallel_for: int | None = None,
    keeps_scratch: bool = False,
) -> Call:
    from dhc_ecs._abi import METHOD, Config, check, library

    config, size = Config(), ctypes.c_size_t()
    check(library.dhc_config_init(config, config.struct_size, METHOD[method]))
    config.threads, config.exact_neighbors = threads, is_exact
    config.parallel_for = parallel_for
    check(library.dhc_scratch_size(*points.shape, config, size))
    # Written to, so that the system has handed its pages over.
    kept = np.ones(size.value, np.uint8) if keeps_scratch else None

    def call() -> Labels:
        scratch = np.empty(size.value, np.uint8) if kept is None else kept
        labels = np.empty(len(points), np.int32)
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


def _dhc_search(points: Points, _threads: int) -> Call:
    search = ctypes.CDLL(str(WORK / "cargo" / "release" / "libdhc_search.so")).search
    search.argtypes = ctypes.c_void_p, *[ctypes.c_size_t] * 3, ctypes.c_void_p
    search.restype = None

    def call() -> Labels:
        nearest = np.empty((len(points), NEIGHBORS), np.uint32)
        search(points.ctypes.data, *points.shape, NEIGHBORS, nearest.ctypes.data)
        return nearest

    return call


def _dhc_predict(points: Points, _threads: int) -> Call:
    """Fits nine rows in ten, untimed, and labels the tenth."""
    from dhc_ecs import DHC

    is_new = np.arange(len(points)) % 10 == 0
    fitted, new = DHC().fit(points[~is_new]), points[is_new]

    def call() -> None:
        fitted.predict(new)

    return call


def _blas_predict(points: Points, _threads: int) -> Call:
    from sklearn.neighbors import NearestNeighbors

    is_new = np.arange(len(points)) % 10 == 0
    fitted, new = NearestNeighbors(algorithm="brute").fit(points[~is_new]), points[is_new]

    def call() -> None:
        fitted.kneighbors(new, 1)

    return call


def _pynndescent(points: Points, threads: int) -> Call:
    from pynndescent import NNDescent

    # It counts a point as its own neighbour, and is not charged for one more.
    return lambda: NNDescent(points, n_neighbors=NEIGHBORS, n_jobs=threads).neighbor_graph[0][:, 1:]


def _blas_search(points: Points, _threads: int) -> Call:
    from sklearn.neighbors import NearestNeighbors

    search = NearestNeighbors(n_neighbors=NEIGHBORS, algorithm="brute")
    return lambda: search.fit(points).kneighbors(return_distance=False)


def _evoc(points: Points, _threads: int) -> Call:
    from evoc import EVoC

    return lambda: EVoC(random_state=0).fit_predict(points)


def _leiden(points: Points, threads: int) -> Call:
    """Modularity on the graph of pynndescent's neighbours."""
    import igraph
    import leidenalg

    search = _pynndescent(points, threads)

    def call() -> Labels:
        ends = np.asarray(search())
        starts = np.arange(len(ends)).repeat(ends.shape[1])
        graph = igraph.Graph(len(ends), np.column_stack([starts, ends.ravel()])).simplify()
        partition = leidenalg.find_partition(graph, leidenalg.ModularityVertexPartition, seed=0)
        return np.array(partition.membership)

    return call


def _umap_hdbscan(points: Points, _threads: int) -> Call:
    """With BERTopic's settings."""
    from fast_hdbscan import HDBSCAN
    from umap import UMAP

    # The flag makes the small input of the warm-up take the same path as the large one.
    umap = UMAP(n_components=5, min_dist=0, metric="cosine", force_approximation_algorithm=True)
    return lambda: HDBSCAN(min_cluster_size=10).fit_predict(umap.fit_transform(points))


OURS = "dhc_cluster"
OURS_IN_PYTHON = "DHC.fit_predict"
OURS_PAPER = "dhc_cluster, paper method"
OURS_EXACT = "dhc_cluster, exact_neighbors"
OURS_AGAIN = "dhc_cluster, in used scratch"
OURS_SEARCH = "dhc-ecs, search alone"
OURS_PREDICT = "DHC.predict"
LUMBERMARK = "Lumbermark"
GENIE = "Genie"
FAST_HDBSCAN = "fast_hdbscan"
HDBSCAN_RS = "hdbscan-rs"
SKLEARN = "scikit-learn HDBSCAN"
NEIGHBORS_ALONE = "quitefastmst, 15-NN alone"
SCIPY_PIPELINE = "SciPy Dijkstra + fastcluster"
PYNNDESCENT = "pynndescent, search alone"
BLAS_SEARCH = "scikit-learn on BLAS, exact search alone"
BLAS_PREDICT = "scikit-learn on BLAS, nearest row"
EVOC = "EVoC"
LEIDEN = "pynndescent + Leiden"
UMAP_HDBSCAN = "UMAP + fast_hdbscan"

CONTENDERS: dict[str, Callable[[Points, int], Call]] = {
    OURS: lambda points, threads: dhc_cluster(points, threads, "adaptive"),
    OURS_IN_PYTHON: _dhc_estimator,
    OURS_PAPER: lambda points, threads: dhc_cluster(points, threads, "paper"),
    OURS_EXACT: lambda points, threads: dhc_cluster(points, threads, "adaptive", is_exact=True),
    OURS_AGAIN: lambda points, threads: dhc_cluster(
        points, threads, "adaptive", keeps_scratch=True
    ),
    OURS_SEARCH: _dhc_search,
    OURS_PREDICT: _dhc_predict,
    LUMBERMARK: _lumbermark,
    GENIE: _genie,
    FAST_HDBSCAN: _fast_hdbscan,
    HDBSCAN_RS: _hdbscan_rs,
    SKLEARN: _sklearn_hdbscan,
    NEIGHBORS_ALONE: _neighbors_alone,
    SCIPY_PIPELINE: _scipy_pipeline,
    PYNNDESCENT: _pynndescent,
    BLAS_SEARCH: _blas_search,
    BLAS_PREDICT: _blas_predict,
    EVOC: _evoc,
    LEIDEN: _leiden,
    UMAP_HDBSCAN: _umap_hdbscan,
}
