"""Tables on their way out. They are held column by column, which keeps long ones fast."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from foldsched._model.numbers import Exact

# Below this a float holds a time to three decimals or more; above it integers do the rounding.
_FLOAT_RANGE = 10**12
_PLACES = 6


class Column(NamedTuple):
    """The cells of a `numeric` column are decimals or empty. All others stay text."""

    header: str
    cells: Sequence[str]
    numeric: bool = False


def decimals(multiples: Sequence[int], scale: int) -> list[str]:
    """The ascending `multiples` of 1 / `scale`: whole numbers in full, others rounded."""
    if scale == 1:
        return list(map(str, multiples))
    if not multiples or multiples[-1] < _FLOAT_RANGE * scale:
        return [f"{multiple / scale:.15g}" for multiple in multiples]
    rounded = (divmod((2 * m * 10**_PLACES + scale) // (2 * scale), 10**_PLACES) for m in multiples)
    return [f"{whole}.{part:0{_PLACES}}".rstrip("0").removesuffix(".") for whole, part in rounded]


def number_column(header: str, numbers: Iterable[Exact | None]) -> Column:
    cells = ["" if n is None else decimals([n.numerator], n.denominator)[0] for n in numbers]
    return Column(header, cells, numeric=True)
