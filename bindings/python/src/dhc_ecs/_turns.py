"""Lets threads share an estimator: changes take turns, and readers see each one whole."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

Estimator = TypeVar("Estimator")


class Turns:
    """Both locks are re-entrant, as a signal handler or a subclass may call in again."""

    def __init__(self) -> None:
        # Held for the whole of a change, and while the estimator is saved.
        self.changing = threading.RLock()
        # Held only while attributes are copied, so that no prediction waits for a fit.
        self.attributes = threading.RLock()

    def snapshot(self, estimator: Estimator) -> Estimator:
        """A twin with the attributes of this moment. It shares their values."""
        twin = object.__new__(type(estimator))
        with self.attributes:
            vars(twin).update(vars(estimator))
        return twin

    @contextmanager
    def draft(self, estimator: Estimator) -> Iterator[Estimator]:
        """A snapshot to change. The estimator takes its changes at once, or none on an error."""
        with self.changing:
            draft = self.snapshot(estimator)
            before = dict(vars(draft))
            yield draft
            # Only what differs, since a parameter may have been set in the meantime.
            after = vars(draft)
            changes = {k: it for k, it in after.items() if k not in before or it is not before[k]}
            with self.attributes:
                vars(estimator).update(changes)
                for name in before.keys() - after.keys():
                    del vars(estimator)[name]
