"""Runs a contender in a process of its own, held to as many cores as it may use."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import KNeighborsClassifier, NearestNeighbors

from inputs import Input, Labels, Points
from places import HERE, WORK

THREAD_VARIABLES = [f"{pool}_NUM_THREADS" for pool in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")]
# Set on some machines for the sake of old OpenBLAS builds; they slow a current one.
BLAS_OVERRIDES = ["OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE"]
ROUNDS = 5
# A shared machine has slow spells, and all the runs of a turn this short can fall within one.
QUICK_SECONDS = 2
RECALL_SAMPLE = 1000


@dataclass(frozen=True)
class Measurement:
    # The time limit, if it ran out.
    seconds: float
    # None if the time limit ran out.
    peak_bytes: int | None = None
    ari: float | None = None
    # Of a search: the share of its neighbours that an exact one finds too.
    recall: float | None = None
    # The share of the points with the label -1.
    noise: float | None = None

    @property
    def has_finished(self) -> bool:
        return self.peak_bytes is not None


def fastest(runs: Iterable[Measurement | None]) -> Measurement | None:
    return min(filter(None, runs), key=lambda run: run.seconds, default=None)


def recall(points: Points, nearest: Labels) -> float:
    rows = np.linspace(0, len(points) - 1, RECALL_SAMPLE).astype(int)
    exact = NearestNeighbors(algorithm="brute").fit(points)
    wanted = exact.kneighbors(points[rows], nearest.shape[1] + 1, return_distance=False)[:, 1:]
    return float((nearest[rows, :, None] == wanted[:, None]).any(axis=2).mean())


def filled(points: Points, labels: Labels) -> Labels:
    """Gives noise the label of the nearest point that has one."""
    is_noise = labels < 0
    if is_noise.all() or not is_noise.any():
        return labels.clip(min=0)
    nearest = KNeighborsClassifier(1).fit(points[~is_noise], labels[~is_noise])
    labels = labels.copy()
    labels[is_noise] = nearest.predict(points[is_noise])
    return labels


class Stopwatch:
    def __init__(self, time_limit: float, holds_to_avx2: bool) -> None:
        self.time_limit = time_limit
        self._forced = {"OPENBLAS_CORETYPE": "Haswell"} if holds_to_avx2 else {}
        self.failures: list[str] = []
        self._known: dict[tuple[str, str], Measurement | None] = {}

    def race(self, contenders: list[str], data: Input) -> dict[str, Measurement | None]:
        """The best of each on one thread. None for one that fails, which `failures` then lists."""
        fresh = [name for name in contenders if (name, data.name) not in self._known]
        runs = {name: [self._measure_afresh(name, data, 1)] for name in fresh}
        quick = [name for name, (run,) in runs.items() if run and run.seconds < QUICK_SECONDS]
        for name in quick * (ROUNDS - 1):
            runs[name].append(self._measure_afresh(name, data, 1))
        self._known |= {(name, data.name): fastest(runs[name]) for name in fresh}
        return {name: self._known[name, data.name] for name in contenders}

    def in_turns(
        self, contender: str, cases: list[tuple[Input, int]], rounds: int = ROUNDS
    ) -> list[Measurement | None]:
        """The best for each input and thread count. Taking turns keeps drift out of the ratios."""
        turns = [[self._measure_afresh(contender, *case) for case in cases] for _ in range(rounds)]
        return [fastest(runs) for runs in zip(*turns, strict=True)]

    def _measure_afresh(self, contender: str, data: Input, threads: int) -> Measurement | None:
        title = f"{contender} on {data.name}, threads: {threads}"
        print(title, file=sys.stderr)
        with tempfile.TemporaryDirectory(dir=WORK) as folder:
            run = self._run(contender, data, threads, Path(folder))
        if run is None:
            self.failures.append(title)
        return run

    def _run(self, contender: str, data: Input, threads: int, folder: Path) -> Measurement | None:
        np.savez(folder / "input.npz", points=data.points, frame_ends=data.frame_ends)
        environment = {
            name: text for name, text in os.environ.items() if name not in BLAS_OVERRIDES
        }
        # Affinity also holds a library that ignores the variables.
        cores = sorted(os.sched_getaffinity(0))[-threads:]
        arguments = HERE / "worker.py", contender, threads, self.time_limit, folder
        status = subprocess.call(
            ["taskset", "-c", ",".join(map(str, cores)), sys.executable, *map(str, arguments)],
            env=environment | self._forced | dict.fromkeys(THREAD_VARIABLES, str(threads)),
            stdout=sys.stderr,
        )
        if status == -signal.SIGALRM:
            return Measurement(self.time_limit)
        if status != 0:
            return None
        seconds, peak_bytes = json.loads((folder / "figures.json").read_text())
        if not (folder / "result.npy").exists():
            return Measurement(seconds, peak_bytes)
        result = np.load(folder / "result.npy")
        if result.ndim == 2:
            return Measurement(seconds, peak_bytes, recall=recall(data.points, result))
        if data.truth is None:
            return Measurement(seconds, peak_bytes)
        is_noise = result == -1
        if data.fills_noise:
            result = filled(data.points, result)
        is_scored = data.truth != 0
        ari = adjusted_rand_score(data.truth[is_scored], result[is_scored])
        return Measurement(seconds, peak_bytes, ari, noise=is_noise.mean())
