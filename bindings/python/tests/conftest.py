import os
from pathlib import Path

import numpy as np
import pytest

from dhc_ecs import _abi


@pytest.fixture
def centres():
    return np.array([[100.0, 100.0], [1100.0, 100.0], [100.0, 5100.0]])


@pytest.fixture
def truth():
    return np.arange(600) % 3


@pytest.fixture
def points(centres, truth):
    """Three groups, far apart, whose labels in order of first appearance are `truth`."""
    return centres[truth] + np.random.default_rng(0).normal(0, 10, (len(truth), 2))


@pytest.fixture
def folder():
    """Gives the folder that an environment variable names, or skips the test."""

    def named(variable):
        if variable not in os.environ:
            pytest.skip(f"{variable} is not set")
        return Path(os.environ[variable])

    return named


@pytest.fixture
def spy(monkeypatch):
    """Runs `before(*arguments)` ahead of each call of a C function, and lists the statuses."""

    def install(name, before):
        function, statuses = getattr(_abi.library, name), []

        def call(*arguments):
            before(*arguments)
            statuses.append(function(*arguments))
            return statuses[-1]

        monkeypatch.setattr(_abi.library, name, call)
        return statuses

    return install
