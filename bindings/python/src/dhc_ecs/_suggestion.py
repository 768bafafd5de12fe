"""The mean distance that a model suggests."""

from typing import Self

# DHC_LEAST_AGREEMENT.
LEAST_AGREEMENT = 0.7


class Suggestion(float):
    """A number for `mean_distance`, which also says how well it does.

    Attributes
    ----------
    agreement : float
        The adjusted Rand index of the clusters at this distance with those of the model, up to 1.
    """

    agreement: float

    def __new__(cls, distance: float, agreement: float = 1.0) -> Self:
        suggestion = super().__new__(cls, distance)
        suggestion.agreement = agreement
        return suggestion
