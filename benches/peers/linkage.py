"""Times mean_distance against BLAS distances with fastcluster, and on up to a million rows.

Each run has a process of its own, whose growth in peak memory is reported.
"""

import argparse
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import fastcluster
import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import fcluster
from sklearn.metrics import adjusted_rand_score

from dhc_ecs import DHC

DISTANCE, BLOCK = 0.5, 512
Array = NDArray[Any]


def ours(rows: Array) -> Array:
    return DHC(metric="cosine", mean_distance=DISTANCE).fit_predict(rows)


def peer(rows: Array) -> Array:
    """It keeps one triangle of the matrix, and lets fastcluster overwrite that."""
    rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    triangle, end = np.empty(len(rows) * (len(rows) - 1) // 2), 0
    for first in range(0, len(rows), BLOCK):
        for offset, cosines in enumerate(rows[first : first + BLOCK] @ rows[first:].T):
            start, end = end, end + len(cosines) - offset - 1
            triangle[start:end] = np.maximum(1 - cosines[offset + 1 :], 0)
    tree = fastcluster.linkage(triangle, "average", preserve_input=False)
    labels: Array = fcluster(tree, DISTANCE, "distance")
    return labels


def people(count: int) -> tuple[Array, Array]:
    """About 50 rows for each person, in 128 columns."""
    random = np.random.default_rng(0)
    truth = random.integers(count // 50, size=count)
    rows = random.standard_normal((count, 128), np.float32)
    centres = 1.5 * random.standard_normal((count // 50, 128), np.float32)
    for first in range(0, count, BLOCK):
        rows[first : first + BLOCK] += centres[truth[first : first + BLOCK]]
    return rows, truth


def peak_mebibytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def run(method: Callable[[Array], Array], source: Path | int) -> tuple[Array, float, float]:
    if isinstance(source, Path):
        rows = np.array(np.load(source, mmap_mode="r"), np.float32)
    else:
        rows = people(source)[0]
    memory, start = peak_mebibytes(), time.process_time()
    labels = method(rows)
    return labels, time.process_time() - start, peak_mebibytes() - memory


def run_apart(method: Callable[[Array], Array], source: Path | int) -> tuple[Array, float, float]:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(run, method, source).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("embeddings", type=Path, help="a NumPy file of rows")
    path = parser.parse_args().embeddings
    (found, *own), (exact, *other) = (run_apart(method, path) for method in (ours, peer))
    for name, (seconds, memory) in {"dhc-ecs": own, "fastcluster": other}.items():
        print(f"{name}: {seconds:.2f} s, {memory:.0f} MiB")
    print(f"{other[0] / own[0]:.1f} times as fast, in 1/{other[1] / own[1]:.0f} of the memory")
    print(f"ARI between the two: {adjusted_rand_score(exact, found):.3f}")
    for count in (100_000, 1_000_000):
        found, seconds, memory = run_apart(ours, count)
        score = adjusted_rand_score(people(count)[1], found)
        print(f"{count:,} x 128: {seconds:.1f} s, {memory:.0f} MiB, ARI {score:.3f}")


if __name__ == "__main__":
    main()
