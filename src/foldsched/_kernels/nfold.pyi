"""The kernels of cpp/nfold, whose headers say what each needs of its caller."""

from collections.abc import Sequence

from foldsched._kernels.core import Stop

_Numbers = Sequence[int]

class Matrix:
    def __init__(self, rows: Sequence[_Numbers], width: int, /) -> None: ...

class Box:
    def __init__(self, low: _Numbers, high: _Numbers, /) -> None: ...

class Prices:
    def __init__(self, rows: _Numbers, weight: int, /) -> None: ...

class Diagram:
    arcs: int
    labels: list[tuple[int, int]]
    tried: int

class Brick:
    def __init__(
        self,
        diagram: Diagram,
        linking: Matrix,
        linear: _Numbers,
        quadratic: _Numbers,
        extra: _Numbers,
        /,
    ) -> None: ...

class Listing:
    points: list[tuple[int, list[int]]]
    complete: bool

class Mixture:
    feasible: bool
    prices: list[float]
    points: list[list[int]]
    others: list[tuple[int, float, list[int]]]

class Deviations:
    moves: list[tuple[int, list[int]]] | None
    complete: bool

def draw(
    local: Matrix, sums: Box, bounds: Box, order: _Numbers, most: int, stop: Stop, /
) -> Diagram | None: ...
def cheapest(
    bricks: Sequence[Brick], prices: Prices, stop: Stop, /
) -> list[tuple[int, list[int]]]: ...
def regrets(bricks: Sequence[Brick], prices: Prices, stop: Stop, /) -> list[int]: ...
def within(brick: Brick, prices: Prices, gap: int, most: int, stop: Stop, /) -> Listing: ...
def differences(brick: Brick, stop: Stop, /) -> list[list[int]]: ...
def mix(
    bricks: Sequence[Brick],
    counts: Sequence[float],
    sides: Sequence[float],
    slacks: _Numbers,
    steps: int,
    stop: Stop,
    /,
) -> Mixture: ...
def deviate(
    groups: Sequence[tuple[Brick, _Numbers, int]],
    target: Box,
    prices: Prices,
    limit: int | None,
    width: int,
    steps: int,
    stop: Stop,
    /,
) -> Deviations: ...
def graver(basis: Sequence[_Numbers], most: int, stop: Stop, /) -> list[list[int]] | None: ...
