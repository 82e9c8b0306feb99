"""The n-fold kernels against enumeration."""

import random
from itertools import product
from operator import mul

from foldsched._kernels import nfold as kernels
from foldsched._kernels.core import Stop

STOP = Stop(10**6)
OPEN = 2**59
WIDTH = 4


def dot(row, x):
    return sum(map(mul, row, x))


def random_brick(rng, linking, scale=1):
    """A brick that has the point 0, and each of its points as (cost, A1 x, x)."""
    local = [[rng.randint(-2, 3) for _ in range(WIDTH)]]
    low, order = rng.choice([0, 0, -OPEN]), rng.sample(range(WIDTH), WIDTH)
    bounds = kernels.Box([-1] * WIDTH, [1] * WIDTH)
    sums = kernels.Box([low], [0])
    diagram = kernels.draw(kernels.Matrix(local, WIDTH), sums, bounds, order, 10**6, STOP)
    linear, squares = ([scale * rng.randint(a, 9) for _ in range(WIDTH)] for a in (-9, 0))
    points = [
        (dot(linear, x) + dot(squares, map(mul, x, x)), tuple(dot(row, x) for row in linking), x)
        for x in product((-1, 0, 1), repeat=WIDTH)
        if low <= dot(local[0], x) <= 0
    ]
    return kernels.Brick(diagram, kernels.Matrix(linking, WIDTH), linear, squares, []), points


def random_linking(rng):
    return [[rng.randint(-2, 2) for _ in range(WIDTH)] for _ in range(2)]


def test_listing_gives_the_cheapest_point_of_each_image():
    for rng in map(random.Random, range(60)):
        scale = rng.choice([1, 2**70])
        brick, points = random_brick(rng, random_linking(rng), scale)
        rows = [scale * rng.randint(-5, 5) for _ in range(2)]
        prices, least = kernels.Prices(rows, 3), {}
        for cost, image, _ in sorted(points, reverse=True):
            least[image] = 3 * cost - dot(rows, image)
        lowest = min(least.values())
        assert kernels.cheapest([brick], prices, STOP)[0][0] == lowest
        first, *others = sorted(3 * cost - dot(rows, image) for cost, image, _ in points)
        regret = kernels.regrets([brick], prices, STOP)[0]
        assert regret == others[0] - first if others else regret > 2**100
        listing = kernels.within(brick, prices, 20 * scale, 1000, STOP)
        expected = sorted(cost for cost in least.values() if cost < lowest + 20 * scale)
        assert listing.complete and [cost for cost, _ in listing.points] == expected
        assert len(least) == 1 or any(map(any, kernels.differences(brick, STOP)))


def test_deviations_are_the_cheapest_whenever_they_claim_it():
    complete = 0
    for rng in map(random.Random, range(50)):
        linking = random_linking(rng)
        drawn = [random_brick(rng, linking) for _ in range(4)]
        best = {(0, 0): 0}
        for _, points in drawn + drawn[:1]:
            following = {}
            images = {image: cost for cost, image, _ in sorted(points, reverse=True)}
            for ((a, b), so_far), ((c, d), cost) in product(best.items(), images.items()):
                key, total = (a + c, b + d), so_far + cost
                following[key] = min(following.get(key, total), total)
            best = following
        high = [rng.randint(-6, 6) for _ in range(2)]
        low = [rng.choice([end, end, -OPEN]) for end in high]
        met = {
            s: v for s, v in best.items() if low[0] <= s[0] <= high[0] and low[1] <= s[1] <= high[1]
        }
        groups = [(brick, [0] * WIDTH, 1 + (i == 0)) for i, (brick, _) in enumerate(drawn)]
        prices = kernels.Prices([rng.randint(-200, 0) for _ in range(2)], 100)
        for width in (8, 5000):
            target = kernels.Box(low, high)
            found = kernels.deviate(groups, target, prices, 10**6, width, 10**12, STOP)
            moved = [
                next(point for point in drawn[group][1] if point[2] == tuple(x))
                for group, x in found.moves or ()
            ]
            value = None if found.moves is None else sum(point[0] for point in moved)
            assert value is None or tuple(sum(p[1][i] for p in moved) for i in (0, 1)) in met
            assert not found.complete or value == min(met.values(), default=None)
            complete += found.complete
    assert complete >= 50


def test_the_mixture_meets_the_rows_at_the_cost_that_its_prices_prove():
    for rng in map(random.Random, range(12)):
        linking = random_linking(rng)
        bricks, points = zip(
            *(random_brick(rng, linking) for _ in range(rng.choice([3, 70]))), strict=True
        )
        mixture = kernels.mix(bricks, [2.0] * len(bricks), [0.0, 0.0], [0, 0], 10**10, STOP)
        shares = [(k, 2.0, x) for k, x in enumerate(mixture.points)]
        for k, amount, x in mixture.others:
            shares += [(k, amount, x), (k, -amount, mixture.points[k])]
        used = [(n, next(p for p in points[k] if p[2] == tuple(x))) for k, n, x in shares]
        bound = sum(2 * min(c - dot(mixture.prices, a) for c, a, _ in own) for own in points)
        assert mixture.feasible and abs(sum(n * p[0] for n, p in used) - bound) < 1e-6
        assert all(abs(sum(n * p[1][i] for n, p in used)) < 1e-6 for i in (0, 1))


def test_graver_basis_of_a_lattice_in_echelon_form():
    found = kernels.graver([[1, 0, -1], [0, 1, -2]], 100, STOP)
    signed = {max(tuple(g), tuple(-n for n in g)) for g in found}
    assert signed == {(1, 0, -1), (2, -1, 0), (1, -1, 1), (0, 1, -2)} and len(found) == 4


def test_prices_are_optimal_when_the_rows_are_met_without_mixing():
    for rng in map(random.Random, range(40)):
        linking = random_linking(rng)
        drawn = [random_brick(rng, linking) for _ in range(rng.choice([1, 3, 70]))]
        bricks, points = zip(*drawn, strict=True)
        prices = [rng.randint(-9, 9) for _ in range(2)]
        chosen = [min(own, key=lambda p: p[0] - dot(prices, p[1])) for own in points]
        sides = [float(sum(p[1][i] for p in chosen)) for i in (0, 1)]
        found = kernels.mix(bricks, [1.0] * len(bricks), sides, [0, 0], 10**10, STOP).prices
        bound = dot(found, sides) + sum(min(c - dot(found, a) for c, a, _ in own) for own in points)
        assert abs(bound - sum(p[0] for p in chosen)) < 1e-6
