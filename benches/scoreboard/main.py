"""Scores dhc_ecs on eleven families of sets and on pieces of them, with and without knowledge.

DHC_DATA and DHC_REAL_DATA name the folders. It fails if a mean is below its floor.
"""

import argparse
import os
import sys
import warnings
from pathlib import Path

import numpy as np

from columns import COLUMNS, PEERS, Column
from tasks import Task, read_families

PIECES_A_FAMILY = 60
FLOORS = {
    "whole": 0.78,
    "few": 0.795,
    "sample": 0.58,
    "one": 0.84,
    "excerpt": 0.77,
    "asked": 0.885,
    "known": 0.875,
    "carried": 0.92,
}
# What teaching may cost any one family, against `whole`.
MOST_LOSS = 0.02

Means = dict[str, float]


def measure(column: Column, families: dict[str, list[Task]]) -> Means:
    """Each family's mean, and under "all" the mean of those."""
    means = {}
    for family, tasks in families.items():
        count = -(-PIECES_A_FAMILY // len(tasks))
        if scores := [score for task in tasks for score in column(task, count)]:
            means[family] = float(np.mean(scores))
    return means | {"all": float(np.mean(list(means.values())))}


def find_shortfalls(table: dict[str, Means]) -> list[str]:
    floors = {(name, "all"): FLOORS[name] for name in FLOORS}
    for family, whole in table.get("whole", {}).items():
        for name in ("asked", "known"):
            floors.setdefault((name, family), whole - MOST_LOSS)
    return [
        f"{name} of {family} is {table[name][family]:.3f}, below {floor:.3f}"
        for (name, family), floor in floors.items()
        if name in table and table[name][family] < floor
    ]


def main() -> None:
    # The suite is scored unscaled, whatever its units.
    warnings.filterwarnings("ignore", ".* decides the distances")
    parser = argparse.ArgumentParser(description=__doc__)
    known = COLUMNS | PEERS
    parser.add_argument("columns", nargs="*", help=f"of {', '.join(known)}")
    parser.add_argument("--peers", action="store_true", help="score the peers instead")
    options = parser.parse_args()
    names = options.columns or list(PEERS if options.peers else COLUMNS)
    folders = [os.environ.get(name) for name in ("DHC_DATA", "DHC_REAL_DATA")]
    if unknown := set(names) - set(known):
        parser.error(f"there is no column {unknown.pop()}")
    if not all(folders):
        parser.error("set DHC_DATA and DHC_REAL_DATA to the folders of sets")
    families = read_families(*(Path(str(folder)) for folder in folders))
    table = {name: measure(known[name], families) for name in names}
    print(" " * 11 + "".join(f"{name:>{len(name) + 4}}" for name in table))
    for family in [*families, "all"]:
        cells = {name: f"{it[family]:.3f}" if family in it else "" for name, it in table.items()}
        print(f"{family:11}" + "".join(f"{cells[name]:>{len(name) + 4}}" for name in cells))
    sys.exit("\n".join(find_shortfalls(table)) or None)


if __name__ == "__main__":
    main()
