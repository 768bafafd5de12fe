"""Times streams in CPU time on one core, and prints Markdown tables.

The rows are 30 blobs in 2-D. A time is that of taking in every row and then clustering once,
without making the rows. The ARI is that of predicting a sample of them.
"""

import argparse
import math
import resource
from collections.abc import Callable, Iterator
from time import process_time

import numpy as np
from river.cluster import DBSTREAM
from sklearn.cluster import Birch
from sklearn.metrics import adjusted_rand_score
from tabulate import tabulate

import inputs
from dhc_ecs import DHC, StreamingDHC
from inputs import BLOBS, Input, Labels, Points

BATCH = 50_000
SAMPLE = 10_000
MILLION = 1_000_000
# A shared machine has slow spells, so a short run is the best of several turns.
TURNS = 5
QUICK_SECONDS = 5

# Takes in the rows, and returns what predicts.
Learner = Callable[[Points], Callable[[Points], Labels]]


def batches_of(points: Points) -> Iterator[Points]:
    return (points[start : start + BATCH] for start in range(0, len(points), BATCH))


def ours(capacity: int, count: int | None = None) -> Learner:
    def learn(points: Points) -> Callable[[Points], Labels]:
        stream = StreamingDHC(count, capacity=capacity)
        for batch in batches_of(points):
            stream.add(batch)
        return stream.partial_fit().predict

    return learn


def birch(threshold: float) -> Learner:
    def learn(points: Points) -> Callable[[Points], Labels]:
        # Without a count it leaves out the global step, which is needed only once.
        model = Birch(threshold=threshold, n_clusters=None, compute_labels=False)
        for batch in batches_of(points):
            model.partial_fit(batch)
        predict: Callable[[Points], Labels] = (
            model.set_params(n_clusters=BLOBS).partial_fit().predict
        )
        return predict

    return learn


def dbstream(threshold: float) -> Learner:
    def learn(points: Points) -> Callable[[Points], Labels]:
        # The defaults forget within a few hundred rows, and tidy up after every second one.
        model = DBSTREAM(threshold, fading_factor=1e-5, cleanup_interval=1000)
        for x, y in points.tolist():
            model.learn_one({0: x, 1: y})
        model.predict_one({0: 0.0, 1: 0.0})
        return lambda rows: np.array([model.predict_one({0: x, 1: y}) for x, y in rows.tolist()])

    return learn


def ari(data: Input, predict: Callable[[Points], Labels]) -> str:
    assert data.truth is not None
    return f"{adjusted_rand_score(data.truth[:SAMPLE], predict(data.points[:SAMPLE])):.2f}"


def show(title: str, header: list[str], rows: list[list[str]]) -> None:
    print(f"\n### {title}\n\n{tabulate(rows, header, 'github', disable_numparse=True)}", flush=True)


def against_peers(rows: int) -> None:
    data, table = inputs.blobs(rows), []
    learners = {f"dhc-ecs, capacity {size:,}": ours(size) for size in (4096, 1024)}
    learners["dhc-ecs, told the count"] = ours(4096, BLOBS)
    learners |= {f"Birch, told the count, threshold {t}": birch(t) for t in (0.5, 1.5, 2.5)}
    learners |= {f"DBSTREAM, threshold {t}": dbstream(t) for t in (1.5, 3.0, 4.5)}
    best, scores = dict.fromkeys(learners, math.inf), {}
    for turn in range(TURNS):
        for name, learn in learners.items():
            if turn == 0 or best[name] < QUICK_SECONDS:
                start = process_time()
                predict = learn(data.points)
                best[name] = min(best[name], process_time() - start)
                if turn == 0:
                    scores[name] = ari(data, predict)
    first = next(iter(best.values()))
    for name, seconds in best.items():
        table.append([name, f"{seconds / rows * 1e6:.2f}", f"{seconds / first:.1f}", scores[name]])
    show(f"{rows:,} rows", ["", "Microseconds a row", "As a multiple", "ARI"], table)


def for_ever(rows: int) -> None:
    """It runs first, since the peak memory of a process never falls."""
    data, random = inputs.blobs(BATCH), np.random.default_rng(1)
    assert data.truth is not None
    centres = np.array([data.points[data.truth == blob + 1].mean(0) for blob in range(BLOBS)])
    stream, seconds, table = StreamingDHC(), 0.0, []
    marks = {rows // 100, rows // 10, rows}
    for seen in range(BATCH, rows + 1, BATCH):
        batch = random.normal(centres[random.integers(BLOBS, size=BATCH)], 1.5).astype(np.float32)
        start = process_time()
        stream.add(batch)
        if seen in marks:
            stream.partial_fit()
        seconds += process_time() - start
        if seen in marks:
            score = ari(data, stream.predict)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            table.append((f"A stream of {seen:,}", seconds / seen, f"{peak:.0f}", score))

    whole, model, fits = inputs.blobs(MILLION), DHC(), []
    for _ in range(3):
        start = process_time()
        model.fit(whole.points)
        fits.append((process_time() - start) / MILLION)
    table.append((f"A fit of {MILLION:,}", min(fits), "", ari(data, model.predict)))
    header = ["", "Microseconds a row", "As a multiple", "The process's peak, MiB", "ARI"]
    cells = [[name, f"{t * 1e6:.2f}", f"{t / min(fits):.2f}", *rest] for name, t, *rest in table]
    show("A long stream, at the default capacity", header, cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--millions", type=int, default=100, help="of rows in the long stream")
    parser.add_argument("--peer-rows", type=int, default=200_000, help="the rows for the peers")
    arguments = parser.parse_args()
    for_ever(arguments.millions * MILLION)
    against_peers(arguments.peer_rows)


if __name__ == "__main__":
    main()
