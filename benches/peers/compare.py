"""Compares this library with its peers on Linux, and prints Markdown tables.

Each contender runs in its own process, held to one core unless the table says otherwise. After a
warm-up on a small input, its time is the best of two runs, or of up to five while they fit in three
seconds. Contenders that take under two seconds get five such turns each, as do the cases where
this library is compared with itself. Allocation is part of every time. Without a section's flag,
all sections run.
"""

import argparse
import math
import os
import sys
from pathlib import Path

import inputs
import report
from measure import Stopwatch
from places import ROOT, WORK
from sections import PAPER_SET, SECTIONS, SLOW_PEERS, Bench


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/peers/run", description=__doc__)
    group = parser.add_argument_group("sections")
    for section in SECTIONS:
        group.add_argument(f"--{section.__name__}", action="store_true", help=section.__doc__)
    parser.add_argument(
        "--skip-slow", action="store_true", help="leave out " + ", ".join(SLOW_PEERS)
    )
    parser.add_argument(
        "--avx2", action="store_true", help="hold this library and the peers to AVX2"
    )
    parser.add_argument(
        "--time-limit",
        type=positive,
        default=60,
        metavar="SECONDS",
        help="give up on a run that takes longer (default: 60)",
    )
    parser.add_argument(
        "--scale",
        type=positive,
        default=1,
        help="multiply every size; the pictures then go to target/peers, not docs/images",
    )
    options = parser.parse_args()

    suite = ROOT / Path(os.environ["DHC_DATA"]) if os.environ.get("DHC_DATA") else None
    if suite and PAPER_SET not in inputs.suite_names(suite):
        parser.error(f"DHC_DATA names {suite}, which lacks {PAPER_SET}.data.gz")
    real = ROOT / Path(os.environ["DHC_REAL_DATA"]) if os.environ.get("DHC_REAL_DATA") else None
    if real and not (real / "large").is_dir():
        parser.error(f"DHC_REAL_DATA names {real}, which lacks the folder large")
    images = ROOT / "docs" / "images" if options.scale == 1 else WORK
    stopwatch = Stopwatch(options.time_limit, options.avx2)
    bench = Bench(stopwatch, options.scale, options.skip_slow, suite, real, images)

    report.machine()
    print("Held to AVX2." if options.avx2 else "With the widest instructions that each can use.")
    for section in [one for one in SECTIONS if getattr(options, one.__name__)] or SECTIONS:
        section(bench)
    if bench.stopwatch.failures:
        sys.exit("failed: " + "; ".join(bench.stopwatch.failures))


if __name__ == "__main__":
    main()
