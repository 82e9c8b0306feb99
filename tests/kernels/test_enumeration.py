import random
from fractions import Fraction
from itertools import product
from math import floor

import pytest

from foldsched._kernels.lattice import FRACTION_BITS, LARGEST_COORDINATE, Enumeration

ONE = 1 << FRACTION_BITS


def listed(enumeration, reach):
    points = []
    while not enumeration.finished:
        if (point := enumeration.advance(reach, 7)) is not None:
            points.append(tuple(point))
    return points


def distance(slopes, centres, lengths, y):
    return sum(
        (lengths[k] * (y[k] - centres[k] + sum(slopes[k][j] * y[j] for j in range(k + 1, len(y)))))
        ** 2
        for k in range(len(y))
    )


def test_it_lists_just_the_points_of_the_ellipsoid_even_on_its_surface():
    rng = random.Random(0)
    for _ in range(25):
        size = rng.randint(1, 3)
        *slopes, centres = (
            [Fraction(rng.randint(-1, 1), 3) for _ in range(size)] for _ in range(size + 1)
        )
        lengths = [Fraction(rng.randint(1, 3), 2) for _ in range(size)]
        line = [rng.choice([-3, -1, 0, 2]) for _ in range(size - 1)] + [rng.choice([-2, 1])]
        low, high = rng.randint(-5, 0), rng.randint(-1, 5)
        expected = [
            y
            for y in product(range(-4, 5), repeat=size)
            if low <= sum(a * b for a, b in zip(line, y, strict=True)) <= high
            and distance(slopes, centres, lengths, y) <= 1
        ]
        *fixed, middle, scales = ([floor(x * ONE) for x in v] for v in (*slopes, centres, lengths))
        assert (
            sorted(listed(Enumeration(fixed, middle, scales, [(line, low, high)]), ONE)) == expected
        )


def test_near_points_come_first():
    assert listed(Enumeration([[0]], [ONE * 3 // 4], [ONE // 2], []), ONE) == [
        (1,),
        (0,),
        (2,),
        (-1,),
    ]


@pytest.mark.parametrize(
    "bounds",
    [
        [([1], LARGEST_COORDINATE + 1, 2**62)],
        [([1], 2**40, 2**62), ([2**30], 0, 2**62)],
        [([3], -(2**62), -(2**62))],
    ],
)
def test_it_gives_up_outside_its_range(bounds):
    enumeration = Enumeration([[0]], [0], [0], bounds)
    assert enumeration.advance(ONE, 100) is None
    assert enumeration.overflowed and not enumeration.finished


def test_sizes_must_agree():
    with pytest.raises(ValueError, match="differ"):
        Enumeration([[0]], [0, 0], [1, 1], [])
