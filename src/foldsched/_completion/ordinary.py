"""Few enough jobs to handle each one by itself: local search, prices, and search within the gap."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import repeat
from operator import mul
from threading import Lock

from foldsched._completion.ledger import Ledger
from foldsched._completion.workload import Workload
from foldsched._kernels import completion as kernels
from foldsched._kernels.completion import Effort, Priced, TooLarge
from foldsched._model.bricks import Bundle
from foldsched._run import Lane

# Local search takes time in the square of the jobs, and memory for each job on each machine.
_MOST_JOBS = 20_000
_MOST_PAIRS = 4_000_000
# Newton's method factors a matrix with a row for each price.
_MOST_PRICES = 1500
# The kernels' costs have this many bits, of which prices would like this many for fractions.
_COST_BITS = 56
_FINEST_BITS = 20
_COARSEST_BITS = 4
# A lane's slice of work, in steps of about a nanosecond.
_SLICE = 50_000_000
# Searches begin with slices this small, which is all that many instances need.
_FIRST_SLICE = 2_000_000
_UNLIMITED = 2**62
# Enough for Newton's method to take over; alone, the volume algorithm needs many more.
_VOLUME_ROUNDS = 60
_VOLUME_ROUNDS_ALONE = 1000
# The first search looks this far into the gap, as the optimum is mostly near the bound.
_FIRST_TRIAL = Fraction(1, 16)
# A search that must stay within this share of the gap to fit would never close it.
_LAST_TRIAL = Fraction(1, 1000)
# The sweep's widths grow by this factor, until its loads or its trail fill about 100 MB.
_FIRST_WIDTH = 32
_WIDENING = 4
_MOST_SWEEP_LOADS = 2**21
_MOST_SWEEP_MOVES = 2**23
_MOST_WIDTH = 2**18
# What the sweep is charged for each load that it keeps: dearly, as wide sweeps seldom pay.
_SWEEP_STEPS = 100
# Each barren slice of local search lets it regroup one machine more, up to this many.
_MOST_REGROUPED = 7


def is_ordinary(workload: Workload) -> bool:
    jobs = sum(workload.counts)
    return jobs <= _MOST_JOBS and jobs * sum(_useful_machines(workload)) <= _MOST_PAIRS


def _useful_machines(workload: Workload) -> list[int]:
    """No more machines of a kind are busy than it has jobs that it can run."""
    return [
        max(1, min(machines, sum([workload.counts[j] for j in order])))
        for machines, order in zip(workload.machines, workload.orders, strict=True)
    ]


def _slices() -> Iterator[int]:
    steps = _FIRST_SLICE
    while True:
        yield steps
        steps = min(2 * steps, _SLICE)


Hint = tuple[list[int], int]
"""A price for each type, and their scale."""


class Ordinary:
    """Steers the kernels.

    Numbers that are too long for them lose their last bits. That makes no schedule dearer, so the
    kernels' bounds still hold, unless a number would vanish and must be rounded up instead.
    """

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, workload = ledger, ledger.workload
        self._stop = ledger.run.stop
        weight_bits = sum(map(mul, workload.counts, workload.weights)).bit_length()
        time_bits = max(sum(map(mul, workload.counts, t)) for t in workload.times).bit_length()
        surcharges = workload.surcharges or [[0] * len(workload.counts)] * len(workload.times)
        surcharge_bits = sum(
            map(mul, workload.counts, map(max, zip(*surcharges, strict=True)))
        ).bit_length()
        spare = _COST_BITS - max(weight_bits + time_bits, surcharge_bits)
        lost = max(0, _COARSEST_BITS - spare)
        weight_shift = min(lost, max(0, weight_bits - (_COST_BITS - _COARSEST_BITS) // 2))
        time_shift = lost - weight_shift
        self._sound = bool(
            min(workload.weights) >> weight_shift and min(workload.shortest_times) >> time_shift
        )
        weights = [weight >> weight_shift or 1 for weight in workload.weights]
        times = [[time and (time >> time_shift or 1) for time in row] for row in workload.times]
        # Rounding up at most doubles each of the two sums.
        self._unit = 1 << (min(_FINEST_BITS, spare + lost) - 2 * (not self._sound))
        self._lost = lost
        machines = _useful_machines(workload)
        surcharges = [[surcharge >> lost for surcharge in row] for row in surcharges]
        self._problem = kernels.Problem(
            workload.counts, weights, times, surcharges, machines, self._unit
        )
        self._types = [j for j, jobs in enumerate(workload.counts) for _ in range(jobs)]
        self._kinds = [kind for kind, copies in enumerate(machines) for _ in range(copies)]
        self._common_order = workload.shop.uniform and (not lost or len(machines) == 1)
        # The best assignment, its cost, and a bound, all as the kernels count.
        self._best = (_UNLIMITED, [-1] * len(self._types))
        self._lower = 0
        self._lock = Lock()
        self._root: Priced | None = None
        self._prices: Sequence[int] = ()
        self._ascent: kernels.RootAscent | None = None

    @property
    def _upper(self) -> int:
        return self._best[0]

    @property
    def _open(self) -> bool:
        return self._lower <= self._upper - self._unit

    @property
    def _least_cost(self) -> int:
        return -(-self._lower // self._unit) * self._unit

    def _effort(self, steps: int = _SLICE) -> Effort:
        return Effort(self._stop, steps)

    def _offer(self, assignment: list[int] | None) -> None:
        if assignment is None or (cost := self._problem.cost(assignment)) > self._upper:
            return
        with self._lock:
            better = cost < self._upper
            # Taking an equal schedule lets local search walk across plateaus.
            if cost <= self._upper:
                self._best = cost, assignment
        if not better:
            return
        loads = [Counter[int]() for _ in self._kinds]
        for j, machine in zip(self._types, assignment, strict=True):
            loads[machine][j] += 1
        ordered = self._ledger.workload.ordered
        pairs = zip(self._kinds, loads, strict=True)
        alike = Counter((kind, ordered(kind, jobs.items())) for kind, jobs in pairs)
        self._ledger.offer([Bundle(kind, copies, jobs) for (kind, jobs), copies in alike.items()])

    def _prove(self, bound: int, prices: Sequence[int] | None = None) -> None:
        with self._lock:
            self._lower = max(self._lower, bound)
        exact = Fraction(bound << self._lost, self._unit)
        if self._sound and prices is None:
            self._ledger.prove(exact, "search")
        elif self._sound and prices:
            self._ledger.prove_by_prices(exact, [y << self._lost for y in prices], self._unit)

    def _adopt(self, priced: Priced) -> Priced:
        if self._root is None or priced.bound > self._root.bound:
            self._root, self._prices = priced, priced.prices
            self._prove(priced.bound, priced.prices)
        return self._root

    def price(self, slopes: Sequence[Fraction] | None) -> Lane:
        """Find a good schedule and the best prices, starting from `slopes` if there are any."""
        problem = self._problem
        self._offer(kernels.improve(problem, self._best[1], 0, 0, self._effort(20 * _SLICE)))
        if slopes is None:
            prices = kernels.marginal_prices(problem, self._best[1], self._effort())
        else:
            prices = [min(int(y * self._unit) >> self._lost, _UNLIMITED) for y in slopes]
        self._prices = prices
        yield None
        precise = len(prices) <= _MOST_PRICES
        with suppress(TooLarge):
            effort = self._effort(4 * _SLICE)
            root = self._adopt(
                kernels.volume_ascent(problem, prices, self._upper, _VOLUME_ROUNDS, effort)
            )
            self._sweep(root, _FIRST_WIDTH)
            yield None
            if precise and self._open:
                with suppress(TooLarge):
                    yield from self._cool(root)
                    return
            while self._open:
                effort, before = self._effort(100 * _SLICE), root.bound
                rounds = _VOLUME_ROUNDS_ALONE
                root = self._adopt(
                    kernels.volume_ascent(problem, root.prices, self._upper, rounds, effort)
                )
                self._sweep(root, _FIRST_WIDTH)
                if root.bound - before < _FIRST_TRIAL * (self._upper - before):
                    return
                yield None

    def _cool(self, rough: Priced) -> Lane:
        ascent = kernels.RootAscent(self._problem, rough, self._upper)
        promising = True
        while promising and self._open:
            promising = ascent.advance(self._upper, self._effort(10 * _SLICE))
            self._ascent = ascent
            root = self._adopt(ascent.priced())
            if self._open:
                self._offer(ascent.rounded(self._effort()))
                self._sweep(root, _FIRST_WIDTH)
            yield None

    def searches(self) -> list[Lane]:
        """What follows `price`."""
        lanes = [self._improving()]
        if self._root and len(self._types) <= _MOST_PRICES:
            lanes.append(self._branching(self._root))
        if self._root and self._common_order:
            lanes.append(self._sweeping(self._root))
        return lanes

    def _sweep(self, root: Priced, width: int) -> None:
        """Sweeps only where all machines run their jobs in one order."""
        if self._common_order and self._open:
            effort = self._effort(_UNLIMITED)
            swept = kernels.sweep(self._problem, root.prices, self._upper, width, 0, effort)
            self._offer(swept.best)
            self._prove(min(swept.bound, self._upper))

    def _sweeping(self, root: Priced) -> Lane:
        widest = min(_MOST_SWEEP_LOADS // len(self._kinds), _MOST_SWEEP_MOVES // len(self._types))
        width, widest = _FIRST_WIDTH, min(widest, _MOST_WIDTH)
        with suppress(TooLarge):
            while self._open and width < widest:
                width = min(_WIDENING * width, widest)
                self._sweep(root, width)
                # A sweep cannot pause, so the other lanes catch up afterwards.
                steps = width * len(self._types) * (len(self._kinds) + 10) * _SWEEP_STEPS
                yield from repeat(None, 1 + steps // _SLICE)

    def _branching(self, root: Priced) -> Lane:
        """Search ever further into the gap, as long as its arcs fit."""
        unit, slices = self._unit, _slices()
        reach = int((self._upper - self._lower) * _FIRST_TRIAL) // unit
        while self._open:
            limit = min(self._least_cost + reach * unit, self._upper - unit)
            try:
                search = kernels.BranchAndBound(self._problem, root, limit, self._effort())
            except TooLarge:
                if reach <= (self._upper - self._lower) * _LAST_TRIAL // unit:
                    return
                reach //= 4
                yield None
                continue
            while self._open and self._least_cost <= limit:
                over = search.advance(self._upper, self._effort(next(slices)))
                self._offer(search.best())
                if over:
                    self._prove(min(limit + unit, self._upper))
                yield None
            reach = 2 * reach + 1

    def _improving(self) -> Lane:
        """Local search: regroup machines that share an order, and otherwise kick and descend."""
        problem, most = self._problem, 2
        regrouping = self._common_order or len(self._kinds) > len(set(self._kinds))
        for seed, steps in enumerate(_slices()):
            before, start = self._best
            if not self._open:
                return
            if regrouping and (self._common_order or seed % 2):
                try:
                    limits = self._least_cost, most
                    effort = self._effort(steps)
                    self._offer(
                        kernels.regroup(problem, self._prices, start, *limits, seed, effort)
                    )
                except TooLarge:
                    regrouping = False
                most = min(_MOST_REGROUPED, most + (self._upper == before))
            else:
                effort = self._effort(steps // 8)
                self._offer(kernels.improve(problem, start, len(start), seed, effort))
            yield None

    def prices(self) -> Hint | None:
        """The best so far, in the workload's units."""
        return ([y << self._lost for y in self._prices], self._unit) if self._root else None

    def certify(self) -> None:
        """Go on cooling after a search has proved the optimum, as prices may prove it too."""
        ascent, halt = self._ascent, self._ledger.run.halt
        with suppress(TooLarge):
            promising = True
            while promising and ascent and self._ledger.lacks_certificate:
                promising = ascent.advance(self._upper, Effort(halt, _SLICE))
                self._adopt(ascent.priced())
