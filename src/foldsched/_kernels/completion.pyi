"""Kernels for weighted completion. The headers in cpp/completion say what each does and needs."""

from collections.abc import Sequence
from typing import TypeAlias

from foldsched._kernels.core import Stop

_Numbers: TypeAlias = Sequence[int]

class TooLarge(Exception): ...

class Effort:
    def __init__(self, stop: Stop, steps: int, /) -> None: ...

class Problem:
    def __init__(
        self,
        counts: _Numbers,
        weights: _Numbers,
        times: Sequence[_Numbers],
        surcharges: Sequence[_Numbers],
        machines: _Numbers,
        unit: int,
        /,
    ) -> None: ...
    def cost(self, assignment: _Numbers, /) -> int: ...

class Priced:
    @property
    def bound(self) -> int: ...
    @property
    def prices(self) -> list[int]: ...

class Cheapest:
    @property
    def jobs(self) -> list[int]: ...
    @property
    def steps(self) -> int: ...

class Swept:
    @property
    def best(self) -> list[int] | None: ...
    @property
    def bound(self) -> int: ...

class RootAscent:
    def __init__(self, problem: Problem, rough: Priced, upper: int, /) -> None: ...
    def advance(self, upper: int, effort: Effort, /) -> bool: ...
    def priced(self) -> Priced: ...
    def rounded(self, effort: Effort, /) -> list[int]: ...

class BranchAndBound:
    def __init__(self, problem: Problem, root: Priced, limit: int, effort: Effort, /) -> None: ...
    def advance(self, upper: int, effort: Effort, /) -> bool: ...
    def best(self) -> list[int] | None: ...

def improve(
    problem: Problem, start: _Numbers, kicks: int, seed: int, effort: Effort, /
) -> list[int]: ...
def marginal_prices(problem: Problem, assignment: _Numbers, effort: Effort, /) -> list[int]: ...
def volume_ascent(
    problem: Problem, prices: _Numbers, upper: int, rounds: int, effort: Effort, /
) -> Priced: ...
def cheapest_jobs(
    times: _Numbers, weights: _Numbers, prices: _Numbers, effort: Effort, /
) -> Cheapest: ...
def regroup(
    problem: Problem,
    prices: _Numbers,
    assignment: _Numbers,
    lower: int,
    most: int,
    seed: int,
    effort: Effort,
    /,
) -> list[int]: ...
def sweep(
    problem: Problem, prices: _Numbers, upper: int, width: int, seed: int, effort: Effort, /
) -> Swept: ...
