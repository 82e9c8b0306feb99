"""The lattice points in an ellipsoid, listed by the kernel in fixed point."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import ceil, isqrt, lcm

from foldsched._kernels.lattice import FRACTION_BITS, LARGEST, Enumeration
from foldsched._lattice.lattice import Lattice, as_lists
from foldsched._lattice.program import IntegerProgram, Matrix, dot
from foldsched._lattice.search import Budget

# Steps of the kernel, and points taken from it, that cost about as much as a node.
_STEPS_PER_NODE = 20_000
_POINTS_PER_NODE = 8
_ONE = 1 << FRACTION_BITS
_FAR = 1 << 62


class TooManyPoints(Exception):
    """The listing ran out of nodes, or out of the kernel's range."""


def points_within(
    program: IntegerProgram,
    lattice: Lattice,
    flat: int,
    norm: Matrix,
    centre: Sequence[Fraction],
    radius: Callable[[], Fraction],
    budget: Budget,
    limit: int,
) -> Iterator[Lattice]:
    """Slices that cover the points within the program's bounds with norm(x − centre) ≤ radius().

    A slice is a point plus the first `flat` basis vectors, on which the norm vanishes. The radius
    may shrink on the way. Raises `TooManyPoints` once `limit` nodes of the budget are spent.
    """
    scale = lcm(*(x.denominator for x in centre))
    offset = [int(x * scale) - scale * o for x, o in zip(centre, lattice.origin, strict=True)]
    tail = Lattice(lattice.origin, [*lattice.basis[flat:], offset], [])
    # Elimination without fractions: line k over its diagonal entry holds the Gram-Schmidt
    # coefficients on vector k, and the diagonal holds the leading minors.
    lines = as_lists(tail.gram(norm).fflu()[3])
    size = len(lines) - 1
    minors = [1, *(lines[k][k] for k in range(size))]
    apart = Fraction(lines[size][size], minors[size] * scale * scale)
    if radius() < apart:
        return
    nearest, centres = [0] * size, [0] * size
    for k in reversed(range(size)):
        shift = lines[k][size] - scale * dot(lines[k][k + 1 : size], nearest[k + 1 :])
        nearest[k] = round(Fraction(shift, scale * lines[k][k]))
        centres[k] = shift * _ONE // (scale * lines[k][k]) - nearest[k] * _ONE
    lattice = Lattice(lattice.point(nearest), lattice.basis, lattice.duals)
    slopes = [[entry * _ONE // lines[k][k] for entry in lines[k][:size]] for k in range(size)]
    if any(abs(slope) > _FAR for line in slopes for slope in line):
        raise TooManyPoints
    unit = ceil(radius() - apart) + 1
    lengths = [min(isqrt(minors[k + 1] * _ONE**2 // (minors[k] * unit)), _FAR) for k in range(size)]
    enumeration = Enumeration(slopes, centres, lengths, _bounds(program, lattice, flat))
    points = 0
    while (room := radius() - apart) >= 0:
        if budget.spent > limit or enumeration.overflowed:
            raise TooManyPoints
        before = enumeration.steps // _STEPS_PER_NODE + points // _POINTS_PER_NODE
        reach = isqrt(ceil(room * _ONE**2 / unit)) + 1
        coordinates = enumeration.advance(reach, _STEPS_PER_NODE)
        if coordinates is not None:
            points += 1
            yield lattice.slice(coordinates)
        elif enumeration.finished:
            return
        budget.spend(enumeration.steps // _STEPS_PER_NODE + points // _POINTS_PER_NODE - before)


def _bounds(
    program: IntegerProgram, lattice: Lattice, flat: int
) -> list[tuple[Sequence[int], int, int]]:
    """The variables' bounds as (coefficients, low, high) on the coordinates, where they fit."""
    bounds: list[tuple[Sequence[int], int, int]] = []
    for variable, column in enumerate(zip(*lattice.basis, strict=True)):
        if any(column[:flat]) or not 0 < max(map(abs, column)) <= LARGEST:
            continue
        start, lower, upper = (v[variable] for v in (lattice.origin, program.lower, program.upper))
        assert start is not None
        low = -_FAR if lower is None else max(-_FAR, min(lower - start, _FAR))
        high = _FAR if upper is None else max(-_FAR, min(upper - start, _FAR))
        if low > -_FAR or high < _FAR:
            bounds.append((column[flat:], low, high))
    return bounds
