"""Seeded random n-fold programs, and their optimum by enumeration."""

import random
from fractions import Fraction
from itertools import product
from operator import add, mul

from foldsched.nfold import Brick, Program


def times(matrix, x):
    return [sum(map(mul, row, x)) for row in matrix]


def meets(sums, senses, sides):
    compare = {"=": int.__eq__, "<=": int.__le__, ">=": int.__ge__}
    return all(compare[sense](s, b) for s, sense, b in zip(sums, senses, sides, strict=True))


def points(brick):
    ranges = [range(low, high + 1) for low, high in zip(brick.lower, brick.upper, strict=True)]
    return [x for x in product(*ranges) if meets(times(brick.A2, x), brick.sense, brick.b)]


def cost(brick, x):
    terms = zip(brick.cost, brick.quadratic, brick.convex, x, strict=True)
    return sum(c * v + q * v * v + (f(v) if f else 0) for c, q, f, v in terms)


def optimum(program):
    """The least cost of a program with small finite bounds and counts; None if it has none."""
    best = {(0,) * len(program.b): 0}
    for brick in program.bricks:
        choices = [(times(brick.A1, x), cost(brick, x)) for x in points(brick)]
        for _ in range(brick.count):
            following = {}
            for (sums, so_far), (image, more) in product(best.items(), choices):
                key = tuple(map(add, sums, image))
                following[key] = min(following.get(key, so_far + more), so_far + more)
            best = following
    return min((v for s, v in best.items() if meets(s, program.sense, program.b)), default=None)


def small_program(seed, *, bricks=4, count=2, scale=1):
    """Own matrices, inequalities, fractions, functions and infeasibility all turn up.

    `scale` multiplies the costs.
    """
    rng = random.Random(seed)
    rows, width = rng.choice([0, 1, 2, 2, 3]), rng.randint(1, 4)
    shape = rng.choice(["linear", "linear", "quadratic", "functions", "none"])
    denominator = rng.choice([1, 1, 1, 6])

    def matrix(height, width):
        return [[rng.randint(-3, 4) for _ in range(width)] for _ in range(height)]

    def senses(height):
        return [rng.choice(["=", "=", "=", "<=", ">="]) for _ in range(height)]

    def costs(low, high, width):
        return [Fraction(rng.randint(low, high) * scale, denominator) for _ in range(width)]

    def function():
        kink, slope = rng.randint(-2, 2), rng.randint(1, 5) * scale
        return rng.choice([None, lambda x: slope * abs(x - kink), lambda x: slope * x**4])

    shared = matrix(rows, width), matrix(rng.randint(0, 2), width)
    total, listed = [0] * rows, []
    for _ in range(rng.randint(1, bricks)):
        own = rng.random() < 0.3
        size = rng.randint(1, 3) if own else width
        linking, local = (matrix(rows, size), matrix(rng.randint(0, 1), size)) if own else shared
        lower = [rng.randint(-2, 1) for _ in range(size)]
        upper = [low + rng.randint(0, 3) for low in lower]
        x, copies = list(map(rng.randint, lower, upper)), rng.choice([0, 1, 1, 1, count, count])
        total = [t + copies * n for t, n in zip(total, times(linking, x), strict=True)]
        listed.append(
            Brick(
                [side + (rng.random() < 0.04) for side in times(local, x)],
                lower,
                upper,
                0 if shape == "none" else costs(-9, 9, size),
                costs(0, 4, size) if shape == "quadratic" else 0,
                copies,
                convex=[function() for _ in x] if shape == "functions" else None,
                sense=senses(len(local)),
                **({"A1": linking, "A2": local} if own else {}),
            )
        )
    sides = [side + rng.choice([0, 0, 0, 0, 0, 1, -2]) for side in total]
    return Program(*shared, sides, listed, sense=senses(rows))
