"""Numbers for people."""

from decimal import Decimal
from fractions import Fraction

from foldsched._model.numbers import Exact, as_text

# A decimal with more places than this reads worse than its rounding.
_EXACT_PLACES = 15


def figure(number: Exact) -> str:
    """`40,000` or `17.5` where that is exact, and otherwise `157/3 (≈ 52.333)`."""
    if 10**_EXACT_PLACES % number.denominator == 0:
        return _decimal(number, _EXACT_PLACES)
    return f"{as_text(number)} (≈ {_decimal(number, 3)})"


def short(number: Exact) -> str:
    """At most three decimals, with `≈` if that is a rounding."""
    return ("" if 1000 % number.denominator == 0 else "≈") + _decimal(number, 3)


def percent(share: Fraction) -> str:
    """A share that is neither 0 nor 1 is never shown as one of them."""
    if 0 < share < Fraction(1, 10**6):
        return "under 0.0001%"
    if Fraction(9999, 10000) < share < 1:
        return "over 99.99%"
    return _decimal(100 * share, 4 if share < Fraction(1, 100) else 2) + "%"


def counted(count: int, noun: str) -> str:
    return f"{figure(count)} {noun}{'' if count == 1 else 's'}"


def _decimal(number: Exact, places: int) -> str:
    whole, part = divmod(round(abs(number) * 10**places), 10**places)
    digits = f"{Decimal(whole):,}.{part:0{places}}".rstrip("0").removesuffix(".")
    return "-" + digits if number < 0 else digits
