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


def test_overlapping_topics(folder):
    rows = np.loadtxt(folder("DHC_REAL_DATA") / "wide/banking77.data.gz")
    samples = [np.random.default_rng(seed).permutation(rows)[:2000] for seed in range(4)]
    assert np.mean([least_agreement(sample, "euclidean") for sample in samples]) > 0.6


def test_records_whose_copies_use_up_entries(folder):
    rows = sparse.load_npz(folder("DHC_REAL_DATA") / "records/patent_owners.npz").toarray()
    assert least_agreement(rows.astype(float), "cosine") > 0.6


@pytest.mark.parametrize("count", [12, 30, 90])
def test_an_undefined_distance_is_no_edge(count):
    truth = np.arange(count) % 2
    rows = np.random.default_rng(0).normal(50.0 * truth[:, None], 1, (count, 2))
    rows[0, 0] = rows[1, 1] = np.nan
    assert list(DHC(metric="nan_euclidean").fit_predict(rows)) == list(truth)
    rows[-1] = np.nan
    with pytest.raises(ValueError, match=f"^row {count - 1}: "):
        DHC(metric="nan_euclidean").fit(rows)
    skipping = DHC(metric="nan_euclidean", skip_invalid_rows=True)
    assert list(skipping.fit_predict(rows)) == [*truth[:-1], -1]
