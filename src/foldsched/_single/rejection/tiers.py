"""The problem in whole numbers: how many jobs of each tier to accept."""

from collections.abc import Sequence
from typing import NamedTuple

from foldsched._model.numbers import Exact
from foldsched._run import Run
from foldsched._single.arithmetic import common_measure, in_units
from foldsched._single.workload import Plan, Workload


class Box(NamedTuple):
    """Limits on the accepted jobs of each tier, and on their total."""

    lower: list[int]
    upper: list[int]
    least: int
    most: int

    @property
    def empty(self) -> bool:
        crossed = any(low > high for low, high in zip(self.lower, self.upper, strict=True))
        return crossed or sum(self.lower) > self.most or sum(self.upper) < self.least

    @property
    def free(self) -> list[int]:
        return [j for j, low in enumerate(self.lower) if low < self.upper[j]]


class Tiers:
    """Jobs of one type and one rejection cost form a tier. Tiers come in Smith's order.

    With p, w and e for duration, weight and rejection cost, and z_j = Σ_(l<j) p_l x_l, accepting x
    costs Σ w_j x_j (z_j + p_j (x_j + 1) / 2) − e_j x_j units more than rejecting everything.
    That is convex in x (Mnich and Wiese, Lemma 3).
    """

    def __init__(self, workload: Workload) -> None:
        self.workload = workload
        jobs = workload.jobs
        tick = common_measure(workload.times)
        prices = [job.rejection_cost or 0 for job in jobs]
        self._unit = common_measure(prices + [job.weight * tick for job in jobs])
        self._constant = workload.cost_of_rejecting_all()
        members: dict[tuple[int, int, bool, int], list[int]] = {}
        for index, (job, time, price) in enumerate(zip(jobs, workload.times, prices, strict=True)):
            kind = in_units(time, tick), in_units(job.weight * tick, self._unit)
            tier = *kind, workload.requires(job), in_units(price, self._unit)
            members.setdefault(tier, []).append(index)
        # Two different ratios still differ when rounded down to this many binary places.
        places = 2 * max((tier[0] for tier in members), default=0).bit_length()

        def smith(tier: tuple[int, int, bool, int]) -> tuple[int, ...]:
            duration, weight, required, cost = tier
            ratio = (weight << places) // duration if duration else 0
            return duration > 0, -ratio, duration, weight, not required, -cost

        order = sorted(members, key=smith)
        self._members = [members[tier] for tier in order]
        self.durations = [tier[0] for tier in order]
        self.weights = [tier[1] for tier in order]
        self.costs = [tier[3] for tier in order]
        upper = [sum(jobs[index].count for index in tier) for tier in self._members]
        lower = [count * tier[2] for count, tier in zip(upper, order, strict=True)]
        self.box = Box(lower, upper, workload.least, workload.most)

    def height(self, point: Sequence[int], scale: int) -> int:
        """2 · scale² times the cost of point / scale."""
        time = total = 0
        for p, w, e, x in zip(self.durations, self.weights, self.costs, point, strict=True):
            if x:
                total += x * (w * (2 * time + p * (x + scale)) - 2 * e * scale)
                time += p * x
        return total

    def slopes(self, point: Sequence[int], scale: int) -> list[int]:
        """The gradient of `height`."""
        time, later = 0, sum(w * x for w, x in zip(self.weights, point, strict=True))
        slopes = []
        for p, w, e, x in zip(self.durations, self.weights, self.costs, point, strict=True):
            slopes.append(2 * (w * time + p * later) + scale * (w * p - 2 * e))
            time += p * x
            later -= w * x
        return slopes

    def value(self, cost: int) -> Exact:
        return self._constant + self._unit * cost

    def plan(self, point: Sequence[int], scale: int = 1) -> Plan:
        """Each tier's amount, in units of 1 / scale, handed to its jobs in turn."""
        plan = []
        for members, left in zip(self._members, point, strict=True):
            for index in members:
                if part := min(left, scale * self.workload.jobs[index].count):
                    plan.append((index, part))
                    left -= part
        return plan


class Best:
    """The cheapest choice so far, of which the run hears at once."""

    def __init__(self, tiers: Tiers, run: Run[Plan], first: Sequence[int]) -> None:
        self.tiers, self.run = tiers, run
        self.cost = tiers.height(first, 1) // 2
        run.offer(tiers.value(self.cost), tiers.plan(first))

    def offer(self, accepted: Sequence[int]) -> None:
        cost = self.tiers.height(accepted, 1) // 2
        if cost < self.cost:
            self.cost = cost
            self.run.offer(self.tiers.value(cost), self.tiers.plan(accepted))

    def declare_optimal(self) -> None:
        self.run.prove(self.tiers.value(self.cost), "search")
