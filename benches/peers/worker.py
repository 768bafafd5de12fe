"""Times one contender in this process: worker.py CONTENDER THREADS TIME_LIMIT FOLDER.

It reads input.npz in the folder, and writes figures.json and result.npy there.
"""

import json
import signal
import sys
from pathlib import Path
from time import perf_counter

import numpy as np

from contenders import CONTENDERS

WARM_UP_ROWS = 2000
# A first run can pay twenty times the usual price for its pages, as when a virtual machine has to
# get them back from its host.
LEAST_RUNS = 2
MOST_RUNS = 5
REPEAT_SECONDS = 3


def memory_bytes(field: str) -> int:
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.partition(f"{field}:")[2].split()[0])


def main(contender: str, threads: int, time_limit: float, folder: Path) -> None:
    with np.load(folder / "input.npz") as data:
        frames = np.split(data["points"], data["frame_ends"][:-1].astype(int))
    # Imports and just-in-time compilation happen here.
    CONTENDERS[contender](frames[0][:WARM_UP_ROWS], threads)()
    calls = [CONTENDERS[contender](frame, threads) for frame in frames]

    # This resets the peak.
    Path("/proc/self/clear_refs").write_text("5")
    bytes_before = memory_bytes("VmRSS")
    times: list[float] = []
    while len(times) < LEAST_RUNS or (len(times) < MOST_RUNS and sum(times) < REPEAT_SECONDS):
        # Unhandled, the alarm ends the process even inside native code.
        signal.setitimer(signal.ITIMER_REAL, time_limit)
        start = perf_counter()
        for call in calls:
            result = call()
        times.append(perf_counter() - start)
        signal.setitimer(signal.ITIMER_REAL, 0)
        if len(times) == 1:
            peak_bytes = memory_bytes("VmHWM") - bytes_before

    if result is not None and len(frames) == 1:
        np.save(folder / "result.npy", result)
    (folder / "figures.json").write_text(json.dumps([min(times), peak_bytes]))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), Path(sys.argv[4]))
