"""Markdown tables, the description of the machine, and the plot."""

import os
import platform
import re
import subprocess
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from tabulate import tabulate

from measure import Measurement
from places import HERE

FAILED = "failed"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n### {title}\n")
    print(tabulate(rows, header, "github", disable_numparse=True), flush=True)


def seconds(run: Measurement | None) -> str:
    if run is None:
        return FAILED
    return f"{run.seconds:#.3g}".rstrip(".") if run.has_finished else f"> {run.seconds:g}"


def mebibytes(run: Measurement | None) -> str:
    return "" if run is None or run.peak_bytes is None else f"{run.peak_bytes / 2**20:,.0f}"


def ari(run: Measurement | None) -> str:
    return "" if run is None or run.ari is None else f"{run.ari:.3f}"


def recall(run: Measurement | None) -> str:
    return "" if run is None or run.recall is None else f"{run.recall:.3f}"


def noise(run: Measurement | None) -> str:
    return "" if run is None or run.noise is None else f"{run.noise:.0%}"


def ratio(run: Measurement | None, base: Measurement | None) -> str:
    if run is None or base is None or not (run.has_finished or base.has_finished):
        return ""
    bound = "> " if not run.has_finished else "< " if not base.has_finished else ""
    return f"{bound}{run.seconds / base.seconds:.2f}"


def machine() -> None:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    packages = ["dhc-ecs", "numpy", "numba", *(HERE / "requirements.txt").read_text().split()]
    crates = tomllib.loads((HERE / "hdbscan-rs" / "Cargo.lock").read_text())["package"]
    versions = [
        " ".join(subprocess.check_output(["rustc", "--version"], text=True).split()[:2]),
        f"Python {platform.python_version()}",
        *(f"{name} {version(name)}" for name in packages if name not in ("matplotlib", "tabulate")),
        *(f"hdbscan-rs {crate['version']}" for crate in crates if crate["name"] == "hdbscan-rs"),
    ]
    print(
        f"{model[1] if model else 'Unnamed processor'} ({platform.machine()}),",
        f"{len(os.sched_getaffinity(0))} cores, {memory:.0f} GiB, {platform.system()}.",
    )
    print(", ".join(versions) + ".")


def scaling_plot(curves: Mapping[str, Mapping[int, Measurement | None]], path: Path) -> None:
    figure = Figure(figsize=(6, 3.6), layout="constrained")
    axes = figure.subplots()
    for contender, runs in curves.items():
        times = {rows: run.seconds for rows, run in runs.items() if run and run.has_finished}
        axes.plot(list(times), list(times.values()), marker="o", label=contender)
    sizes = sorted({rows for runs in curves.values() for rows in runs})
    axes.set(xscale="log", yscale="log", xlabel="points in 2-D", ylabel="seconds on one thread")
    axes.set_xticks(sizes, [f"{rows:,}" for rows in sizes])
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    # Text stays text, and nothing random or dated goes in, so the file is small and diffs well.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "scaling"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
