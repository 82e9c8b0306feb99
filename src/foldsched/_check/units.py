"""Exact numbers as whole multiples of a common unit, which are many times quicker in bulk."""

from collections.abc import Iterable
from fractions import Fraction
from math import gcd, lcm

from foldsched._model.numbers import Exact


def divisor(numbers: Iterable[Exact]) -> Fraction:
    """The greatest common divisor of fractions; 1 if all are 0."""
    distinct = set(numbers)
    return Fraction(
        gcd(*(x.numerator for x in distinct)) or 1, lcm(*(x.denominator for x in distinct))
    )


def multiples(numbers: Iterable[Exact], unit: Fraction) -> list[int]:
    """How many times `unit` goes into each number."""
    above, below = unit.numerator, unit.denominator
    return [x.numerator * below // (x.denominator * above) for x in numbers]
