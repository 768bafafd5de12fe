"""Prints what each rule of the default method is worth: how far the scores fall without it.

It builds a copy of the library for each rule. DHC_DATA and DHC_REAL_DATA name the folders of sets.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import fmean

from switches import SWITCHES

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "target" / "rules"
COPY = WORK / "checkout"
UNAIDED_COLUMNS = ["whole", "few", "sample", "one", "excerpt"]
SWEEP_SEEDS = 300
# These builds are many, and their answers do not depend on the optimiser.
QUICK_BUILD = {
    "CARGO_TARGET_DIR": str(WORK),
    "CARGO_PROFILE_RELEASE_LTO": "off",
    "CARGO_PROFILE_RELEASE_INCREMENTAL": "true",
    "CARGO_PROFILE_RELEASE_CODEGEN_UNITS": "16",
    "RUSTFLAGS": "-Awarnings",
}


def cargo(*arguments: str) -> str:
    command, environment = ["cargo", "-q", *arguments], os.environ | QUICK_BUILD
    return subprocess.check_output(command, cwd=COPY, env=environment, text=True)


def scoreboard() -> list[float]:
    cargo("rustc", "--release", "--lib", "--features=capi", "--crate-type=cdylib")
    packages = COPY / "bindings/python/src"
    for library in (WORK / "release").glob("libdhc.[sd][oy]*"):
        shutil.copy(library, packages / "dhc_ecs")
    command = [sys.executable, str(COPY / "benches/scoreboard/main.py"), *UNAIDED_COLUMNS]
    # It exits with an error below its floors, as it should without a rule.
    environment = os.environ | {"PYTHONPATH": str(packages)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if not (means := re.search(r"^all (.*)", done.stdout, re.MULTILINE)):
        sys.exit(done.stderr)
    return [float(mean) for mean in means[1].split()]


def sweep() -> float:
    """The percentage of its inputs that come out right."""
    report = cargo("run", "--release", "-p=dhc-benches", "--bin=sweep", "0", str(SWEEP_SEEDS))
    shares, inputs = zip(*re.findall(r" all +([\d.]+)% of (\d+)", report), strict=True)
    return fmean(map(float, shares), list(map(int, inputs)))


def measure() -> list[float]:
    columns = scoreboard()
    return [*columns, fmean(columns), sweep()]


def print_row(name: str, figures: list[float], sign: str) -> None:
    scores = "".join(f"{it:{sign}9.3f}" for it in figures[:-1])
    print(f"{name:14}{scores}{figures[-1]:{sign}9.1f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rules", nargs="*", help=f"of {', '.join(SWITCHES)}; by default all")
    names = parser.parse_args().rules or list(SWITCHES)
    if unknown := set(names) - set(SWITCHES):
        parser.error(f"there is no rule {unknown.pop()}")
    without = {name: SWITCHES[name].apply(ROOT / "src") for name in names}
    shutil.rmtree(COPY, ignore_errors=True)
    shutil.copytree(
        ROOT,
        COPY,
        ignore=shutil.ignore_patterns("target", ".*", "node_modules"),
        copy_function=shutil.copy,
    )

    print(" " * 14 + "".join(f"{title:>9}" for title in [*UNAIDED_COLUMNS, "mean", "sweep %"]))
    with_all = measure()
    print_row("all rules", with_all, "")
    for name, text in without.items():
        file = COPY / "src" / SWITCHES[name].file
        original = file.read_text()
        file.write_text(text)
        print_row(name, [a - b for a, b in zip(with_all, measure(), strict=True)], "+")
        file.write_text(original)


if __name__ == "__main__":
    main()
