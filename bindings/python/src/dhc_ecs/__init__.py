"""Density-aware hierarchical clustering as a scikit-learn estimator."""

from . import _abi
from ._estimator import DHC

__all__ = ["DHC"]
__version__: str = _abi.library.dhc_version().decode()

# Pickles record this name, and so survive a move of the private modules.
DHC.__module__ = __name__
