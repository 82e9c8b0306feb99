"""Few machines, vast loads: the exact continuous optimum, then the closest lattice point."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from foldsched._completion.convexity import Cut, tangent_bound
from foldsched._completion.ledger import Ledger
from foldsched._completion.list_scheduling import spread
from foldsched._completion.workload import Workload
from foldsched._lattice.solver import IntegerProgram, minimise, relax
from foldsched._model.bricks import Bundle
from foldsched._run import Lane

# The lattice search's first allowance, about a tenth of a second.
_FIRST_NODES = 200


def _program(workload: Workload, groups: Sequence[tuple[int, int]]) -> IntegerProgram:
    """Twice the cost, where each (kind, copies) of `groups` is that many machines loaded alike.

    There is a variable for each group and, in Smith's order, each type that it can run.
    """
    variables = [
        (group, kind, copies, j)
        for group, (kind, copies) in enumerate(groups)
        for j in workload.orders[kind]
    ]
    return IntegerProgram(
        rows=[[n * (j == row) for *_, n, j in variables] for row in range(len(workload.counts))],
        rhs=workload.counts,
        lower=[0] * len(variables),
        upper=[None] * len(variables),
        linear=[n * workload.delay(kind, j, j) for _, kind, n, j in variables],
        quadratic=[
            [n * workload.delay(kind, a, b) if g == h else 0 for h, *_, b in variables]
            for g, kind, n, a in variables
        ],
    )


def continuous_optimum(ledger: Ledger) -> None:
    """Prove its bound and offer its rounding. By convexity it loads alike machines alike."""
    workload = ledger.workload
    relaxed = relax(_program(workload, list(enumerate(workload.machines))), ledger.run.stop)
    assert relaxed is not None
    denominator = lcm(*(x.denominator for x in relaxed.point))
    point = iter(relaxed.point)
    amounts = [[0] * len(workload.counts) for _ in workload.machines]
    totals = [[0] * len(workload.counts) for _ in workload.machines]
    so_far = [Fraction(0)] * len(workload.counts)
    for kind, order in enumerate(workload.orders):
        for j, share in zip(order, point, strict=False):
            amounts[kind][j] = int(share * denominator)
            before, so_far[j] = so_far[j], so_far[j] + share * workload.machines[kind]
            totals[kind][j] = round(so_far[j]) - round(before)
    ledger.offer(spread(workload, totals))
    tangent_bound(ledger, Cut(amounts, [denominator] * len(amounts)))


def closest_point(ledger: Ledger) -> Lane:
    workload = ledger.workload
    kinds = [kind for kind, count in enumerate(workload.machines) for _ in range(count)]
    program = _program(workload, [(kind, 1) for kind in kinds])

    def found(point: Sequence[int], _: int) -> None:
        amounts = iter(point)
        loads = [(kind, [(j, next(amounts)) for j in workload.orders[kind]]) for kind in kinds]
        ledger.offer([Bundle(kind, 1, workload.ordered(kind, jobs)) for kind, jobs in loads])

    nodes = _FIRST_NODES
    while True:
        cutoff = 2 * ledger.upper
        outcome = minimise(program, ledger.run.stop, cutoff=cutoff, nodes=nodes, found=found)
        if outcome.bound is not None:
            ledger.prove(Fraction(min(outcome.bound, cutoff), 2), "search")
        nodes *= 2
        yield None
