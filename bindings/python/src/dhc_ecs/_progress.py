"""Progress bars."""

from collections.abc import Iterator
from contextlib import contextmanager

from . import _abi
from ._config import name_of
from ._interrupt import Listener


@contextmanager
def fit_bar(verbose: bool) -> Iterator[Listener | None]:
    """Gives the listener that moves the bar, if there is to be one."""
    if not verbose:
        yield None
        return
    # Imported only now, as in a notebook it looks for widgets and may warn.
    from tqdm.auto import tqdm

    shape = "{desc}: {percentage:3.0f}%|{bar}| [{elapsed}<{remaining}{postfix}]"
    with tqdm(desc="clustering", total=100, bar_format=shape, miniters=0) as bar:

        def move(stage: int, fraction: float) -> None:
            bar.set_postfix_str(name_of(stage, _abi.STAGE), refresh=False)
            bar.update(int(100 * fraction) - bar.n)

        yield move


def batches(rows: int, length: int, title: str = "", verbose: bool = False) -> Iterator[slice]:
    """Covers `rows` in slices of `length`."""
    slices = [slice(start, min(start + length, rows)) for start in range(0, rows, length)]
    if not verbose:
        return iter(slices)
    from tqdm.auto import tqdm

    return iter(tqdm(slices, desc=title, unit="batch"))
