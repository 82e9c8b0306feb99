"""Close, for bricks with one matrix: branch on the totals X = Σ x over all bricks.

The equations confine X to a lattice, often a sparse one of few dimensions. The relaxation lies
between its points, and that is most of the gap. With X fixed, little of the gap is left.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from operator import mul, sub
from typing import NamedTuple

from foldsched._lattice.lattice import Lattice, as_flint, as_lists
from foldsched._model.numbers import Exact
from foldsched._nfold.deviations import FIRST_WIDTH, Deviator, widest
from foldsched._nfold.diagrams import Diagrams
from foldsched._nfold.form import Form, times
from foldsched._nfold.ledger import Ledger
from foldsched._nfold.priced import Priced

# A lattice of more dimensions has too many points near the relaxation.
_MOST_DIMENSIONS = 4
# The states of a search grow steeply with its gap, so that grows by only this part.
_GROWTH = 3
# Fixed totals that wait keep a point for each kind. This many take about 100 MB.
_MOST_POINTS = 200_000
_POINT_OVERHEAD = 50
# Other lanes get a turn after this many parts, or before a search with more than this many states.
# Each turn is longer than the last.
_FIRST_PARTS = 200
_FIRST_STATES = 1024


class _Slices(NamedTuple):
    """The slices of `lattice` with a last coordinate of `first`, `first + step` and so on."""

    lattice: Lattice
    first: int
    step: int


class _Point(NamedTuple):
    """Fixed totals, and the number of states that their search has come to need."""

    priced: Priced
    deviator: Deviator
    width: int


class _GiveUp(Exception):
    """Some part cannot be bounded or searched."""


class _Tree:
    """Parts that hold all better solutions between them, each with a bound."""

    def __init__(self, priced: Priced, lattice: Lattice, ledger: Ledger) -> None:
        self._priced, self._ledger = priced, ledger
        self._levels: dict[int, tuple[Form, Diagrams]] = {}
        self._parts: list[tuple[Exact, int, _Slices | _Point]] = []
        self._arrivals = count()
        self._split(priced, lattice, priced.bound)

    def bound(self, best: Exact | None) -> Exact | None:
        """No solution is below this, given the `best` so far. None if there is no solution."""
        bounds = [best, self._parts[0][0] if self._parts else None]
        return min((bound for bound in bounds if bound is not None), default=None)

    @property
    def width(self) -> int:
        """The states that the next step may keep."""
        part = self._parts[0][2]
        return part.width if isinstance(part, _Point) else 0

    def advance(self) -> None:
        """Work on the part with the lowest bound."""
        bound, _, part = heappop(self._parts)
        if isinstance(part, _Slices):
            self._take_slice(part, bound)
        else:
            self._search(part, bound)

    def _add(self, bound: Exact, part: _Slices | _Point) -> None:
        heappush(self._parts, (bound, next(self._arrivals), part))

    def _split(self, priced: Priced, lattice: Lattice, bound: Exact) -> None:
        """Go both ways from the slice that the relaxation is near."""
        points = ([copies * entry for entry in x] for _, copies, x in priced.rounded())
        near = _last_coordinate(lattice, list(map(sum, zip(*points, strict=True))))
        self._add(bound, _Slices(lattice, near, 1))
        self._add(bound, _Slices(lattice, near - 1, -1))

    def _take_slice(self, slices: _Slices, bound: Exact) -> None:
        lattice = slices.lattice.slice([slices.first])
        form, diagrams = self._level(lattice)
        rows = form.kinds[0].linking
        form = replace(form, sides=tuple(times(rows, lattice.origin)))
        priced = Priced(form, diagrams, self._ledger.stop)
        # The same prices hold for the slices beyond, and each step adds this to their total.
        slope = slices.step * sum(map(mul, priced.rows, times(rows, slices.lattice.basis[-1])))
        beyond = slices._replace(first=slices.first + slices.step)
        if not priced.weight:
            if priced.total <= 0:
                raise _GiveUp
            if slope < 0:
                self._add(bound, beyond)
            return
        further = priced.bound + Fraction(slope) / priced.scale
        self._add(bound if slope < 0 else max(bound, further), beyond)
        bound = max(bound, priced.bound)
        if lattice.dimension:
            self._split(priced, lattice, bound)
        elif self._ledger.value is None or bound < self._ledger.value:
            waiting = sum(isinstance(part, _Point) for _, _, part in self._parts)
            if waiting * (len(form.kinds) + _POINT_OVERHEAD) > _MOST_POINTS:
                raise _GiveUp
            deviator = Deviator(priced, priced.rounded(), self._ledger.stop)
            self._add(bound, _Point(priced, deviator, FIRST_WIDTH))

    def _level(self, lattice: Lattice) -> tuple[Form, Diagrams]:
        """With linking rows that hold the totals within a slice, or any other of its dimension."""
        if (dimension := lattice.dimension) not in self._levels:
            form = self._priced.form
            short = as_flint(lattice.equations(), len(lattice.origin)).lll()
            rows = tuple(map(tuple, as_lists(short)))
            if (diagrams := self._priced.diagrams.relinked(rows)) is None:
                raise _GiveUp
            kinds = [kind._replace(linking=rows) for kind in form.kinds]
            self._levels[dimension] = replace(form, kinds=kinds, slacks=(0,) * len(rows)), diagrams
        return self._levels[dimension]

    def _search(self, point: _Point, bound: Exact) -> None:
        priced, deviator, width = point
        gap = bound - priced.bound
        gap += max(priced.first_gap, Fraction(gap) / _GROWTH if width > FIRST_WIDTH else gap)
        below = priced.ceiling(gap, self._ledger.value)
        solution, complete = deviator.best(below, width)
        if solution is not None:
            self._ledger.offer(priced.form, solution)
        if not complete:
            if width == (most := widest(len(priced.rows))):
                raise _GiveUp
            self._add(bound, point._replace(width=min(4 * width, most)))
        elif solution is None and below is not None:
            self._add(below, point)


def by_totals(priced: Priced, ledger: Ledger) -> Iterator[None]:
    """Take the lattice apart, always where the bound is lowest. Ends at once if there is none."""
    form = priced.form
    if not priced.diagrams.exact or (lattice := _lattice_of_totals(form)) is None:
        return
    tree, parts, states = _Tree(priced, lattice, ledger), _FIRST_PARTS, _FIRST_STATES
    try:
        for done in count(1):
            best = ledger.value
            bound = tree.bound(best)
            ledger.exclude(form, bound, "search")
            ledger.stop.poll()
            if bound == best:
                return
            if done >= parts or tree.width > states:
                parts, states = done + parts, max(states, tree.width)
                yield
            tree.advance()
    except _GiveUp:
        return


def _lattice_of_totals(form: Form) -> Lattice | None:
    """The totals that all shared equations allow, if there are some and it pays to branch."""
    first = form.kinds[0]
    if any(form.slacks) or not form.sides or any(k.linking != first.linking for k in form.kinds):
        return None
    rows, sides = list(first.linking), list(form.sides)
    if all(kind.local == first.local for kind in form.kinds):
        for at, row in enumerate(first.local):
            if not any(kind.slacks[at] for kind in form.kinds):
                rows.append(row)
                sides.append(sum(kind.copies * kind.sides[at] for kind in form.kinds))
    if first.width > len(rows) + _MOST_DIMENSIONS:
        return None
    whole = Lattice.whole(first.width)
    lattice = whole.where(rows, sides)
    if lattice is None or not 0 < lattice.dimension <= _MOST_DIMENSIONS:
        return None
    return lattice.reduced(whole.basis)[0]


def _last_coordinate(lattice: Lattice, totals: Sequence[int]) -> int:
    """That of the nearest point in the span of the lattice, rounded up."""
    basis = as_flint(lattice.basis, len(totals))
    offset = as_flint([list(map(sub, totals, lattice.origin))], len(totals))
    coordinates = (basis * basis.transpose()).solve(basis * offset.transpose())
    return int(coordinates[lattice.dimension - 1, 0].ceil())
