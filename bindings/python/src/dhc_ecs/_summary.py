"""The table of clusters, in a form that pandas can read."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray


class Summary(np.ndarray[Any, np.dtype[np.void]]):
    """A structured array with a row for each cluster, from `DHC.summarize`.

    In `pandas.DataFrame(summary)`, a field with a value for each column becomes a column for each:
    `centroid` becomes `age_centroid`, `income_centroid` and so on.
    """

    _names: Sequence[Any] | None = None

    @classmethod
    def _of(cls, table: NDArray[np.void], names: Sequence[Any] | None) -> Self:
        summary = table.view(cls)
        summary._names = names
        return summary

    @property
    def _data(self) -> NDArray[Any]:
        """pandas refuses fields with a shape, and reads any structured array by `np.ma.getdata`.

        That returns this attribute, so the array itself can keep the fields that programs use.
        """
        table = np.asarray(self)
        if table.ndim != 1 or not table.dtype.names:
            return table
        return flat_table({field: table[field] for field in table.dtype.names}, self._names)

    def __array_finalize__(self, source: Any) -> None:
        self._names = getattr(source, "_names", None)

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        # A result without fields, such as a comparison, is no summary.
        plain = np.asarray(array)
        return self._of(plain, self._names) if plain.dtype.names else plain[()]

    def __getitem__(self, index: Any) -> Any:
        part = super().__getitem__(index)
        is_field = isinstance(part, Summary) and not part.dtype.names
        return np.asarray(part) if is_field else part

    def __reduce__(self) -> tuple[Any, ...]:
        # By NumPy's own view, so that a pickle holds no private name but that of the attribute.
        return np.ndarray.view, (np.asarray(self), type(self)), {"_names": self._names}

    def __setstate__(self, state: Any) -> None:
        self._names = state["_names"]


def flat_table(fields: Mapping[str, NDArray[Any]], names: Sequence[Any] | None) -> NDArray[np.void]:
    """A structured array in which a field with a value for each column is a field for each."""
    columns = {}
    for field, values in fields.items():
        if values.ndim == 1:
            columns[field] = values
        else:
            titles = (f"{name}_{field}" for name in distinct_names(names, values.shape[1]))
            columns.update(zip(titles, values.T, strict=True))
    table = np.empty(len(values), [(title, column.dtype) for title, column in columns.items()])
    for title, column in columns.items():
        table[title] = column
    return table


def distinct_names(names: Sequence[Any] | None, count: int) -> list[str]:
    """Columns without names are called as scikit-learn does, and repeated ones as pandas does."""
    if names is None:
        return [f"x{column}" for column in range(count)]
    taken: dict[str, None] = {}
    repeats: Counter[str] = Counter()
    for name in map(str, names):
        title = name
        while title in taken:
            repeats[name] += 1
            title = f"{name}.{repeats[name]}"
        taken[title] = None
    return list(taken)
