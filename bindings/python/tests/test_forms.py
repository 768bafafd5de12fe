"""Dense rows, sparse rows and their distances give much the same clusters."""

from itertools import combinations

import numpy as np
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_rand_score, pairwise_distances

from dhc_ecs import DHC


def least_agreement(rows, metric):
    found = [
        DHC(metric=metric).fit_predict(rows),
        DHC(metric=metric).fit_predict(sparse.csr_matrix(rows)),
        DHC(metric="precomputed").fit_predict(pairwise_distances(rows, metric=metric)),
    ]
    return min(adjusted_rand_score(a, b) for a, b in combinations(found, 2))


@pytest.mark.parametrize("name", ["hpc", "android", "openstack"])
def test_log_lines(name, folder):
    rows = sparse.load_npz(folder("DHC_REAL_DATA") / f"logs/{name}.npz").toarray()
    assert least_agreement(rows.astype(float), "cosine") > 0.9


def test_rings_that_no_entry_links(folder):
    rows = np.loadtxt(folder("DHC_DATA") / "fcps/chainlink.data.gz")
    assert least_agreement(rows, "euclidean") == 1
