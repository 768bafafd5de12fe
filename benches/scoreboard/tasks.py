"""The scoreboard's sets, the pieces of them that users bring, and how an answer is scored."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.metrics import adjusted_rand_score

Integers = NDArray[np.integer[Any]]

REAL = (
    *("birdsong", "cytometry", "droplets", "identities", "logs"),
    *("radar", "records", "speakers", "tables", "wide"),
)
# Their rows follow each other in time.
_IN_ORDER = {"speakers", "logs"}
_MOST_ROWS, _LEAST_IN_PIECE, _MOST_IN_PIECE = 5000, 30, 500
_LABELS = ".labels0.gz"


@dataclass(frozen=True)
class Task:
    family: str
    name: str
    rows: Any
    # From 1. A row with 0 is unlabelled, and is not scored.
    truth: Integers

    @property
    def metric(self) -> str:
        return "cosine" if sparse.issparse(self.rows) else "euclidean"

    def take(self, chosen: Integers) -> Self:
        return replace(self, rows=self.rows[chosen], truth=self.truth[chosen])

    def random(self, purpose: str) -> np.random.Generator:
        return np.random.default_rng(zlib.crc32(f"{self.name} {purpose}".encode()))

    def whole(self) -> Self:
        return self.take(np.sort(self.random("whole").permutation(len(self.truth))[:_MOST_ROWS]))

    def pieces(self, kind: str, count: int) -> Iterator[Self]:
        random, labelled = self.random(kind), np.flatnonzero(self.truth)
        classes = np.flatnonzero(np.bincount(self.truth)[1:] >= 5) + 1
        if not len(classes) or (kind == "excerpt" and self.family not in _IN_ORDER):
            return
        for _ in range(count):
            size = int(np.exp(random.uniform(np.log(_LEAST_IN_PIECE), np.log(_MOST_IN_PIECE))))
            if kind == "sample":
                yield self.take(random.permutation(labelled)[:size])
            elif kind == "excerpt":
                yield self.take(labelled[random.integers(max(1, len(labelled) - size)) :][:size])
            else:
                shuffled = random.permutation(classes)
                chosen = shuffled[: 1 if kind == "one" else random.integers(2, 5)]
                members = np.flatnonzero(np.isin(self.truth, chosen))
                yield self.take(random.permutation(members)[:_MOST_IN_PIECE])

    def score(self, labels: Integers) -> float:
        """The ARI, with each noise row alone.

        That says nothing of one class, which gets the share of its pairs that are together, or of
        classes of one row each, which get the share of the rows that are alone.
        """
        is_scored = self.truth > 0
        found = np.where(labels < 0, -1 - np.arange(len(labels)), labels)[is_scored]
        sizes, rows = np.unique(found, return_counts=True)[1], len(found)
        classes = len(np.unique(self.truth[is_scored]))
        if classes == 1:
            return float((sizes * (sizes - 1)).sum() / (rows * (rows - 1)))
        if classes == rows:
            return float((sizes == 1).sum() / rows)
        return float(adjusted_rand_score(self.truth[is_scored], found))


def read_families(suite: Path, real: Path) -> dict[str, list[Task]]:
    """The textbook family is the sets of the suite that its `peer_ari.tsv` lists."""
    lines = (suite / "peer_ari.tsv").read_text().splitlines()[1:]
    paths = {family: sorted((real / family).glob("*" + _LABELS)) for family in REAL}
    paths["textbook"] = [suite / (line.split("\t")[0] + _LABELS) for line in lines]
    if empty := [family for family in paths if not paths[family]]:
        raise FileNotFoundError(f"{real} has no sets of {', '.join(empty)}")
    return {family: [_read(family, path) for path in paths[family]] for family in paths}


def _read(family: str, labels: Path) -> Task:
    name = labels.name.removesuffix(_LABELS)
    if (matrix := labels.with_name(name + ".npz")).exists():
        rows = sparse.load_npz(matrix)
    else:
        rows = np.loadtxt(labels.with_name(name + ".data.gz"), np.float32)
    if family == "tables":
        rows = (rows - rows.mean(0)) / rows.std(0)
    return Task(family, name, rows, np.loadtxt(labels, int))
