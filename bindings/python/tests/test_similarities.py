"""Precomputed similarities, and the distances that look like them."""

import numpy as np
import pytest
from scipy import sparse
from sklearn.metrics import pairwise_distances
from sklearn.metrics.pairwise import cosine_similarity, rbf_kernel
from test_graphs import stored
from test_matrices import fit


@pytest.fixture(params=[3, 256])
def rows(request, truth):
    random = np.random.default_rng(0)
    return random.normal(size=(3, request.param))[truth] + random.normal(size=(600, request.param))


def best(matrix, order):
    """Each row's first 17 columns in that order, as a search returns them."""
    columns = np.argsort(order)[:, :17]
    entries = np.take_along_axis(matrix, columns, 1).ravel()
    return sparse.csr_array((entries, columns.ravel(), 17 * np.arange(len(matrix) + 1)))


@pytest.mark.parametrize("measure", [cosine_similarity, rbf_kernel])
@pytest.mark.parametrize(
    "form", [np.float32, stored, np.triu, lambda m: m[:40, :40], lambda m: best(m, -m)]
)
def test_similarities_are_refused_and_never_skipped(rows, measure, form):
    rows[1::50] = rows[::50]
    with pytest.raises(ValueError, match=r"^row \d+: the entries are similarities"):
        fit(form(measure(rows)), skip_invalid_rows=True)


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cosine"])
def test_distances_may_be_masked_by_their_largest(rows, metric):
    rows[0], rows[1] = 1e-3, 30 * rows[1]
    matrix = pairwise_distances(rows, metric=metric)
    for form in (np.asarray, lambda masked: best(masked, matrix)):
        masked = matrix + np.diag(np.full(600, form(matrix).max()))
        assert fit(form(masked)).to_bytes() == fit(form(matrix)).to_bytes()


def test_rounding_on_the_diagonal_shows_nothing():
    rounding = np.random.default_rng(0).random((50, 50)) * 1e-7
    matrix = rounding + rounding.T
    expected = fit(matrix).to_bytes()
    np.fill_diagonal(matrix, 3e-7)
    assert fit(matrix).to_bytes() == expected
