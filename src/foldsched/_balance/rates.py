"""Rates for the time of single unrelated machines, in windows with one end.

Give each job the price of its cheapest machine at these rates. A schedule then pays for every job
that is on a dearer machine and for all unused room, and these costs add up to a budget that the
windows fix. Lower ends become upper ends by negating the sizes and the ends.
"""

from collections.abc import Iterator
from fractions import Fraction
from operator import mul
from typing import Any

from foldsched._balance.question import Question
from foldsched._engine.problem import Allowance
from foldsched._engine.simplex import Simplex

Pair = tuple[int, int]
"""A machine and a job type."""

# With more rows, exact pivots from the start take longer than importing HiGHS and FLINT.
_FEW_ROWS = 45
# FLINT does not hear the stop. It inverts a basis with this many bits of sizes in half a second.
_MOST_BITS = 1500
# HiGHS is shown no entry further than this factor from a typical one.
_FLOAT_RANGE = Fraction(10**6)


def signed_ends(question: Question) -> list[int]:
    return [-bins.low if bins.high is None else bins.high for bins in question.bins]


class Rates:
    """The duals of the assignment LP that scales all ends by one factor, as tightly as it can.

    They hold for any ends, and are best for ends in the same proportions. `sizes` has 0 where a
    pair is forbidden, `costs` has every other pair, and `tree` a forest of those that cost nothing.
    """

    def __init__(self, question: Question, work: Allowance) -> None:
        sign = -1 if question.covering else 1
        self.sizes = [[sign * (size or 0) for size in bins.sizes] for bins in question.bins]
        ends = [end or sign for end in signed_ends(question)]
        self.of_machine, shares = _solved(question.counts, self.sizes, ends, work)
        worths = {(i, j): self.of_machine[i] * self.sizes[i][j] for i, j in _allowed(self.sizes)}
        self.prices = [
            min([worths[i, j] for i in range(len(ends)) if (i, j) in worths])
            for j in range(len(question.counts))
        ]
        self.costs = {(i, j): worth - self.prices[j] for (i, j), worth in worths.items()}
        free = [pair for pair, cost in self.costs.items() if not cost]
        free.sort(key=lambda pair: -shares.get(pair, -1))
        self.tree = list(_forest(free, len(ends), len(question.counts)))

    def budget(self, question: Question) -> int:
        offered: int = sum(map(mul, self.of_machine, signed_ends(question)))
        asked: int = sum(map(mul, self.prices, question.counts))
        return offered - asked


def _allowed(sizes: list[list[int]]) -> list[Pair]:
    return [(i, j) for i, row in enumerate(sizes) for j, size in enumerate(row) if size]


def _solved(
    counts: tuple[int, ...], sizes: list[list[int]], ends: list[int], work: Allowance
) -> tuple[list[int], dict[Pair, int]]:
    """The rates, and numbers in proportion to the basic amounts. The first rows are the types."""
    types = len(counts)
    simplex = Simplex([*counts, *(0 for _ in ends)])
    for i in range(len(ends)):
        simplex.add(((types + i, 1),))
    simplex.add(tuple((types + i, -end) for i, end in enumerate(ends)), 1 if ends[0] > 0 else -1)
    # Starting from each type's best machine saves half the pivots.
    pairs = sorted(_allowed(sizes), key=lambda p: -Fraction(sizes[p[0]][p[1]], abs(ends[p[0]])))
    best = {j: (i, j) for i, j in pairs}
    stages = [list(best.values()), [(i, j) for i, j in pairs if best[j] != (i, j)]]
    bits = sum(max(map(abs, row)).bit_length() for row in [*sizes, ends])
    by_floats = types + len(ends) > _FEW_ROWS and bits <= _MOST_BITS
    columns: dict[int, Pair] = {}
    for stage in [pairs] if by_floats else stages:
        columns |= {simplex.add(((j, 1), (types + i, sizes[i][j]))): (i, j) for i, j in stage}
        if by_floats:
            simplex.start_from(_basis_by_floats(counts, sizes, ends, pairs, work))
        simplex.solve(work)
    basic = zip(simplex.basis, simplex.values, strict=True)
    shares = {columns[index]: value for index, value in basic if index in columns}
    return [max(0, -dual) for dual in simplex.duals()[0][types:]], shares


def _basis_by_floats(
    counts: tuple[int, ...],
    sizes: list[list[int]],
    ends: list[int],
    pairs: list[Pair],
    work: Allowance,
) -> list[int]:
    """Numbered as in the exact LP: artificial columns, slacks, the factor, and the `pairs`.

    Amounts are scaled to shares of their type, and loads to shares of their machine's end.
    """
    from foldsched._engine import highs

    types, sign = len(counts), 1 if ends[0] > 0 else -1
    loads = [Fraction(sizes[i][j] * (counts[j] or 1), ends[i]) for i, j in pairs]
    typical = sorted(loads)[len(loads) // 2]
    entries = [sign * min(max(load / typical, 1 / _FLOAT_RANGE), _FLOAT_RANGE) for load in loads]
    machines = range(types, types + len(ends))
    columns: list[Any] = [((row, 1),) for row in machines]
    columns.append(tuple((row, -sign) for row in machines))
    columns += [((j, 1), (types + i, entry)) for (i, j), entry in zip(pairs, entries, strict=True)]
    sides = [1] * types + [0] * len(ends)
    model = highs.new_model(sides, sides)
    highs.add_columns(model, columns, [sign * (k == len(ends)) for k in range(len(columns))])
    if not highs.solve_lp(model, work):
        return []
    basis = model.getBasis()
    statuses = enumerate([*basis.row_status, *basis.col_status])
    return [index for index, status in statuses if status.name == "kBasic"]


def _forest(pairs: list[Pair], machines: int, types: int) -> Iterator[Pair]:
    """Kruskal's choice: each pair that closes no cycle with those before it."""
    parts = list(range(machines + types))
    for i, j in pairs:
        if (old := parts[i]) != (new := parts[machines + j]):
            parts = [new if part == old else part for part in parts]
            yield i, j
