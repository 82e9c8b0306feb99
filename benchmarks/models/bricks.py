"""The direct model of an n-fold program: every copy of every brick written out."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from benchmarks.models.model import Model, Product, Terms
from foldsched._model.numbers import common_denominator
from foldsched._model.program import Program

Points = list[tuple[int, tuple[int, ...]]]
"""For each copy, the number of its brick and its x."""

# A square over no wider a range is modelled by its secants, which is exact at integers.
_MOST_SECANTS = 200


def build(model: Model, program: Program) -> Callable[[Sequence[int]], Points]:
    """Fill the model. Returns the reader of its solutions."""
    model.require_room(sum(brick.count * len(brick.lower) for brick in program.bricks))
    per_unit = common_denominator(c for b in program.bricks for c in (*b.cost, *b.quadratic))
    model.scale = Fraction(1, per_unit)
    linking: list[list[tuple[int, int]]] = [[] for _ in program.b]
    copies = []
    for index, brick in enumerate(program.bricks):
        for _ in range(brick.count):
            xs = [
                model.variable(low, high, int(cost * per_unit))
                for low, high, cost in zip(brick.lower, brick.upper, brick.cost, strict=True)
            ]
            for x, quadratic in zip(xs, brick.quadratic, strict=True):
                if quadratic:
                    _charge_square(model, x, int(quadratic * per_unit))
            for row, sense, side in zip(brick.A2, brick.sense, brick.b, strict=True):
                _require(model, zip(xs, row, strict=True), sense, side)
            for terms, row in zip(linking, brick.A1, strict=True):
                terms += zip(xs, row, strict=True)
            copies.append((index, xs))
    for terms, sense, side in zip(linking, program.sense, program.b, strict=True):
        _require(model, terms, sense, side)
    return lambda values: [(index, tuple(values[x] for x in xs)) for index, xs in copies]


def _require(model: Model, terms: Terms, sense: str, side: int) -> None:
    model.row(terms, None if sense == "<=" else side, None if sense == ">=" else side)


def _charge_square(model: Model, x: int, cost: int) -> None:
    low, high = model.lower[x], model.upper[x]
    if low is None or high is None:
        model.products.append(Product(model.variable(0, None, cost), x, x))
        return
    square = model.variable(0, max(low**2, high**2), cost)
    if high - low > _MOST_SECANTS:
        model.products.append(Product(square, x, x))
        return
    for k in range(low, max(high, low + 1)):
        model.row([(square, 1), (x, -2 * k - 1)], -k * (k + 1), None)
