import subprocess
import sys
from pathlib import Path

import numpy as np
from sklearn.metrics import adjusted_rand_score

SCRIPT = Path(__file__).parents[3] / "examples-python" / "dask_partitions.py"


def test_every_row_of_every_partition_is_labelled(tmp_path, centres):
    # Sorted by cluster, so that no partition sees them all.
    truth = np.arange(600_000) // 200_000
    rows = np.random.default_rng(0).normal(centres[truth], 10).astype(np.float32)
    np.save(tmp_path / "rows.npy", rows)
    command = [sys.executable, SCRIPT, tmp_path / "rows.npy", tmp_path / "ids"]
    assert subprocess.check_output(command, text=True) == "600000 rows in 3 clusters\n"
    parts = [np.load(path) for path in sorted((tmp_path / "ids").iterdir())]
    assert len(parts) == 3
    assert adjusted_rand_score(truth, np.concatenate(parts)) == 1
