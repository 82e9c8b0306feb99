"""Bounds from cutting jobs.

A machine with x_j jobs of each type costs ½ Σ_j w_j p_j x_j + ½ Σ_j Σ_l d_jl x_j x_l, where d_jl
is the smaller of w_j p_l and w_l p_j. That is convex, so it lies above each of its tangent planes.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from operator import mul
from typing import NamedTuple

from foldsched._completion.ledger import Ledger, Mixes
from foldsched._completion.list_scheduling import Totals, spread, totals_of
from foldsched._completion.workload import Workload
from foldsched._run import Lane

# Water-filling ends when a doubling of its sweeps closes less than this share of the gap.
_LEAST_PROGRESS = Fraction(1, 20)


class Cut(NamedTuple):
    """Each machine of kind k runs `amounts[k][j] / denominators[k]` jobs of type j."""

    amounts: Sequence[Sequence[int]]
    denominators: Sequence[int]

    @property
    def mixes(self) -> Mixes:
        return {
            kind: {j: Fraction(amount, denominator) for j, amount in enumerate(amounts) if amount}
            for kind, (amounts, denominator) in enumerate(zip(*self, strict=True))
        }


def by_speed(workload: Workload) -> Cut:
    """Every machine of a uniform shop takes a share of every type in proportion to its speed."""
    paces = [kind.pace for kind in workload.shop.kinds]
    common = lcm(*paces)
    speeds = [common // pace for pace in paces]
    capacity = sum(map(mul, speeds, workload.machines))
    return Cut([[n * speed for n in workload.counts] for speed in speeds], [capacity] * len(paces))


def delays(workload: Workload, kind: int, amounts: Sequence[int]) -> list[int]:
    """Σ_l d_jl x_l for each type j."""
    times, weights = workload.times[kind], workload.weights
    load, later_weight = 0, sum(map(mul, weights, amounts))
    result = [0] * len(amounts)
    for j in workload.orders[kind]:
        result[j] = weights[j] * load + times[j] * later_weight
        load += times[j] * amounts[j]
        later_weight -= weights[j] * amounts[j]
    return result


def tangent_bound(ledger: Ledger, cut: Cut) -> list[Fraction]:
    """Prove the bound of the tangent planes at `cut`, and return each type's least slope."""
    workload = ledger.workload
    scale = lcm(*cut.denominators)
    least: dict[int, int] = {}
    bound = Fraction(0)
    for kind, (amounts, denominator) in enumerate(zip(*cut, strict=True)):
        ledger.run.stop.poll()
        times, waits = workload.times[kind], delays(workload, kind, amounts)
        square = workload.machines[kind] * sum(map(mul, waits, amounts))
        bound -= Fraction(square, 2 * denominator**2)
        for j in workload.orders[kind]:
            slope = workload.weights[j] * times[j] * scale + 2 * waits[j] * (scale // denominator)
            least[j] = min(slope, least.get(j, slope))
    bound += Fraction(sum(workload.counts[j] * slope for j, slope in least.items()), 2 * scale)
    ledger.prove_by_convexity(bound, lambda: cut.mixes)
    return [Fraction(least[j], 2 * scale) for j in range(len(least))]


def water_filling(ledger: Ledger) -> Lane:
    """Approach the continuous optimum one type at a time, which works for any number of types."""
    workload = ledger.workload
    totals = totals_of(workload, ledger.best)
    waits = [delays(workload, kind, amounts) for kind, amounts in enumerate(totals)]
    sweeps = 4
    while True:
        gap = ledger.upper - ledger.lower
        for _ in range(sweeps):
            for j in range(len(workload.counts)):
                ledger.run.stop.poll()
                _refill(workload, totals, waits, j)
            yield None
        ledger.offer(spread(workload, totals))
        tangent_bound(ledger, Cut([list(amounts) for amounts in totals], workload.machines))
        if ledger.upper - ledger.lower >= gap * (1 - _LEAST_PROGRESS):
            return
        sweeps *= 2


def _refill(workload: Workload, totals: Totals, waits: list[list[int]], j: int) -> None:
    """Share out type j so that its slope is equal on all the kinds that get some."""
    # Kind k takes rate · (level - floor) jobs, where `floor` is the slope with none of them.
    vessels = []
    for kind, machines in enumerate(workload.machines):
        if own := workload.weights[j] * workload.times[kind][j]:
            floor = Fraction(2 * (waits[kind][j] - own * totals[kind][j]) + own * machines, 2)
            vessels.append((floor / machines, Fraction(machines, own), kind))
    vessels.sort()
    volume, width = Fraction(workload.counts[j]), Fraction(0)
    for floor, rate, _ in vessels:
        if width and floor * width >= volume:
            break
        volume, width = volume + rate * floor, width + rate
    level, poured, placed = volume / width, Fraction(0), 0
    for floor, rate, kind in vessels:
        poured += rate * max(level - floor, 0)
        if change := round(poured) - placed - totals[kind][j]:
            totals[kind][j] += change
            for other in workload.orders[kind]:
                waits[kind][other] += change * workload.delay(kind, j, other)
        placed += totals[kind][j]
