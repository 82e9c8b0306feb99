"""Close, at any count: hand the engine only the bricks that have a choice within the gap.

Seen from its cheapest point, a kind is just its list of changes. Thousands of kinds come down to
a few such lists, and the engine's group bound does not depend on their counts.
"""

from collections.abc import Iterator, Sequence
from math import ceil
from operator import sub

from foldsched._engine.closing import search
from foldsched._engine.problem import Allowance, Choice, Member, Problem, cost_of
from foldsched._kernels import nfold as kernels
from foldsched._model.numbers import Exact
from foldsched._model.program import Vector
from foldsched._nfold.form import Placed, Solution, times
from foldsched._nfold.ledger import Ledger
from foldsched._nfold.oracles import as_configuration, slack_kinds
from foldsched._nfold.priced import Priced

# More points than this are beyond the engine's searches.
_MOST_POINTS = 60_000
_STEPS_PER_POINT = 10_000
# Enough for the exact search on most cores. The second try can afford to start a MIP solver.
_FIRST_STEPS = 150_000_000


class _Core:
    """The points of each kind within a gap, as the engine's columns."""

    def __init__(self, priced: Priced, points: Sequence[Sequence[Vector]], unit: Exact) -> None:
        self._form = form = priced.form
        self._cheapest = [Placed(k, kind.copies, points[k][0]) for k, kind in enumerate(form.kinds)]
        self.value = form.value(self._cheapest)
        alike: dict[frozenset[Member], list[tuple[int, dict[Member, Vector]]]] = {}
        for index, (kind, (base, *others)) in enumerate(zip(form.kinds, points, strict=True)):
            if others:
                cost, changes = kind.cost(base), {Member(()): base}
                for x in others:
                    change = as_configuration(times(kind.linking, list(map(sub, x, base))))
                    changes[Member(change, (kind.cost(x) - cost) // unit)] = x
                alike.setdefault(frozenset(changes), []).append((index, changes))
        self._classes = list(alike.values())
        counts = [sum(form.kinds[k].copies for k, _ in kinds) for kinds in self._classes]
        members = [list(kinds[0][1]) for kinds in self._classes]
        demand = form.missing(self._cheapest)
        least, most = [0] * len(demand), [0] * len(demand)
        for count, choices in zip(counts, members, strict=True):
            changes_by_row: dict[int, list[int]] = {}
            for row, amount in (entry for member in choices for entry in member.configuration):
                changes_by_row.setdefault(row, [0]).append(amount)
            for row, amounts in changes_by_row.items():
                least[row] += count * min(amounts)
                most[row] += count * max(amounts)
        for count, choices in slack_kinds(demand, form.slacks, least, most):
            counts.append(count)
            members.append(choices)
        self.columns = [(k, member) for k, choices in enumerate(members) for member in choices]
        self.problem = Problem(tuple(demand), tuple(counts), (), nonnegative=False)

    def solution(self, choices: Sequence[Choice]) -> Solution:
        left = {kind: copies for kind, copies, _ in self._cheapest}
        waiting = [list(kinds) for kinds in self._classes]
        solution = []
        for index, member, copies in choices:
            while copies and index < len(waiting):
                kind, points = waiting[index][-1]
                taken = min(copies, left[kind])
                solution.append(Placed(kind, taken, points[member]))
                copies, left[kind] = copies - taken, left[kind] - taken
                if not left[kind]:
                    waiting[index].pop()
        return solution + [placed for placed in self._cheapest if left[placed.kind]]


def by_core(priced: Priced, ledger: Ledger) -> Iterator[None]:
    """Search ever larger cores, with ever more work."""
    form, unit = priced.form, priced.form.unit
    if unit is None or not priced.diagrams.exact or not form.sides:
        return
    proved, steps, searched = priced.first_gap, _FIRST_STEPS, (0, "")
    gap, spent = proved, 0
    while True:
        ledger.stop.poll()
        best = ledger.value
        if ledger.run.bound is not None:
            # Smaller gaps were searched by another lane.
            proved = max(proved, ledger.run.bound - priced.bound + unit)
            gap = max(gap, proved)
        ceiling = priced.ceiling(gap, best)
        points = _points(priced, None if ceiling is None else ceiling - priced.bound, ledger)
        size = sum(map(len, points or ()))
        proof = searched[1] if 0 < size <= searched[0] else None
        if points is not None and proof is None:
            core = _Core(priced, points, unit)
            cutoff = None if best is None else -((core.value - best) // unit)
            work = Allowance(ledger.stop, steps)
            choices, proof = search(core.problem, core.columns, cutoff, work)
            spent += steps - work.left
            if choices is not None:
                ledger.offer(form, core.solution(choices))
                best = core.value + unit * cost_of(choices)
        if proof is not None:
            ledger.exclude(form, priced.ceiling(gap, best), proof)
            proved = gap = 2 * gap
            searched = size, proof
        elif points is None and gap == proved:
            return
        elif best is None and points is not None and gap < priced.spread:
            gap *= 4
        else:
            gap, steps = proved, min(2 * steps, 2**62)
        spent += _STEPS_PER_POINT * (size or _MOST_POINTS)
        if proof is None or spent > steps:
            spent = 0
            yield


def _points(priced: Priced, gap: Exact | None, ledger: Ledger) -> list[list[Vector]] | None:
    """Each kind's points within `gap`, the cheapest first; None if they are too many."""
    scaled = max(1, ceil(min(gap or priced.spread, priced.spread) * priced.scale))
    points, room = [], _MOST_POINTS
    for brick in priced.diagrams.bricks:
        listing = kernels.within(brick, priced.prices, scaled, room + 1, ledger.stop)
        if not listing.complete:
            return None
        points.append([tuple(x) for _, x in listing.points])
        room -= len(points[-1]) - 1
    return points
