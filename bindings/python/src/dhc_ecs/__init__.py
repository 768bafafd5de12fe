"""Density-aware hierarchical clustering as a scikit-learn estimator."""

from . import _abi
from ._estimator import DHC
from ._streaming import StreamingDHC
from ._suggestion import Suggestion
from ._summary import Summary
from ._tracker import Tracker

__all__ = ["DHC", "StreamingDHC", "Suggestion", "Summary", "Tracker"]
__version__: str = _abi.library.dhc_version().decode()

# Pickles record these names, and so survive a move of the private modules.
DHC.__module__ = StreamingDHC.__module__ = Suggestion.__module__ = Tracker.__module__ = __name__
Summary.__module__ = __name__
