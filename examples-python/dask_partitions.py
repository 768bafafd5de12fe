"""Clusters an array that no one machine need hold, on a local Dask cluster.

Usage: python dask_partitions.py ROWS.npy IDS_FOLDER
"""

import sys
from pathlib import Path

import numpy as np
from dask.distributed import Client

from dhc_ecs import StreamingDHC

PARTITION_ROWS = 250_000


def read(path: Path, start: int) -> np.ndarray:
    return np.asarray(np.load(path, mmap_mode="r")[start : start + PARTITION_ROWS])


def summarize(start: int, path: Path) -> StreamingDHC:
    return StreamingDHC().add(read(path, start))


def merge(*shards: StreamingDHC) -> StreamingDHC:
    return StreamingDHC().merge(*shards)


def label(start: int, path: Path, stream: StreamingDHC, folder: Path) -> int:
    ids = stream.predict(read(path, start))
    np.save(folder / f"{start:012}.npy", ids)
    return len(ids)


def main(path: Path, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    starts = range(0, len(np.load(path, mmap_mode="r")), PARTITION_ROWS)
    # Only summaries travel between the workers, and each reads its own rows.
    with Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as client:
        stream = client.submit(merge, *client.map(summarize, starts, path=path))
        counts = client.gather(client.map(label, starts, path=path, stream=stream, folder=folder))
        print(f"{sum(counts)} rows in {stream.result().n_clusters_} clusters")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
