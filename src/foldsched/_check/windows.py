"""Certificates of the load objectives.

Each lists windows of time, and for each a price per job. If the jobs together are priced higher
than the dearest loads that the machines can take while finishing in the window, then no schedule
has all its finishing times there. The bound must follow from the windows that are ruled out.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, gcd, lcm
from typing import Any

from foldsched._check import knapsack
from foldsched._check.claims import job_figures, number, require
from foldsched._model.errors import CheckError
from foldsched._model.instance import Durations, Instance, Job
from foldsched._model.numbers import as_text

_Window = tuple[Fraction, Fraction | None]


@dataclass(frozen=True)
class _Kind:
    """Machines that finish at load · `tick`, where jobs have the whole `sizes`."""

    count: int
    tick: Fraction
    sizes: tuple[int | None, ...]


def verify(instance: Instance, bound: Fraction, proof: Mapping[str, Any]) -> None:
    listed = proof.get("windows")
    require(isinstance(listed, list), "the certificate is malformed: it lists no windows")
    jobs = [job for job in instance.jobs if job.count]
    if instance.objective == "makespan":
        # Leaving jobs out can only lower the makespan, and these never add to it.
        names = [machine.name for machine in instance.machines if machine.count]
        jobs = [job for job in jobs if not _instant_somewhere(job, names)]
    kinds = _kinds(instance, jobs)
    windows = [_ruled_out(instance, jobs, kinds, claim) for claim in listed or ()]
    ticks = {kind.tick for kind in kinds}
    if instance.objective == "makespan":
        ends = [_after(high, ticks) for low, high in windows if low <= 0 and high is not None]
        follows = bound <= max(ends, default=0)
    elif instance.objective == "min-completion":
        follows = any(high is None and low <= _after(bound, ticks) for low, high in windows)
    else:
        follows = bound <= 0 or _envy_follows(bound, windows, ticks)
    require(follows, f"the bound {as_text(bound)} does not follow from the certificate")


def _instant_somewhere(job: Job, machines: Sequence[str]) -> bool:
    return isinstance(job.duration, Durations) and 0 in map(job.duration_on, machines)


def _after(time: Fraction, ticks: set[Fraction]) -> Fraction:
    """The earliest time past `time` at which a machine can finish."""
    return max(Fraction(0), min((floor(time / tick) + 1) * tick for tick in ticks))


def _envy_follows(bound: Fraction, windows: Sequence[_Window], ticks: set[Fraction]) -> bool:
    """Push the first finish of a schedule with less envy ever later, until no time is left."""
    first = Fraction(0)
    for low, high in sorted(windows, key=lambda window: window[0]):
        if low > first:
            return False
        if high is None:
            return True
        first = max(first, _after(_after(high, ticks) - bound, ticks))
    return False


def _kinds(instance: Instance, jobs: Sequence[Job]) -> list[_Kind]:
    unrelated = any(isinstance(job.duration, Durations) for job in jobs)
    scaled: dict[str, tuple[Fraction, tuple[int | None, ...]]] = {}
    fleet: Counter[tuple[str, Fraction]] = Counter()
    for machine in instance.machines:
        if machine.count:
            key = machine.name if unrelated else ""
            if key not in scaled:
                durations = [job.duration_on(machine.name) for job in jobs]
                scale = lcm(*{d.denominator for d in durations if d})
                divisor = gcd(*{int(d * scale) for d in durations if d}) or 1
                sizes = tuple(None if d is None else int(d * scale) // divisor for d in durations)
                scaled[key] = Fraction(divisor, scale), sizes
            fleet[key, scaled[key][0] / machine.speed] += machine.count
    return [_Kind(count, tick, scaled[key][1]) for (key, tick), count in fleet.items()]


def _ruled_out(
    instance: Instance, jobs: Sequence[Job], kinds: Sequence[_Kind], claim: Any
) -> _Window:
    require(isinstance(claim, Mapping), "the certificate is malformed: a window is no object")
    low = number(claim.get("low", 0))
    high = None if claim.get("high") is None else number(claim["high"])
    prices = _prices(instance, jobs, kinds, claim)
    asked = sum(price * job.count for price, job in zip(prices, jobs, strict=True))
    knapsacks = []
    ranked: dict[int, knapsack.Items] = {}
    for kind in kinds:
        if id(kind.sizes) not in ranked:
            items: Counter[tuple[int, int]] = Counter()
            for size, price, job in zip(kind.sizes, prices, jobs, strict=True):
                if size is not None:
                    items[size, price] += job.count
            ranked[id(kind.sizes)] = knapsack.ranked(items)
        most = None if high is None else floor(high / kind.tick)
        knapsacks.append(knapsack.Knapsack(ranked[id(kind.sizes)], ceil(low / kind.tick), most))
    for dearest in (knapsack.Knapsack.fractional_bound, knapsack.Knapsack.optimum):
        offers = [dearest(sack) for sack in knapsacks]
        offered = sum(kind.count * (offer or 0) for kind, offer in zip(kinds, offers, strict=True))
        if None in offers or offered < asked:
            return low, high
    span = f"{as_text(low)} and {'any later time' if high is None else as_text(high)}"
    raise CheckError(f"the certificate does not rule out finishing between {span}")


def _prices(
    instance: Instance, jobs: Sequence[Job], kinds: Sequence[_Kind], claim: Mapping[str, Any]
) -> list[int]:
    """Whole prices. `volume` and `shortage` stand for each job's size, and for minus that."""
    if "prices" not in claim:
        require(claim.get("argument") in ("volume", "shortage"), "the certificate has no prices")
        sign = 1 if claim["argument"] == "volume" else -1
        return [sign * (size or 0) for size in kinds[0].sizes]
    figures = job_figures(instance, claim["prices"])
    scale = lcm(*{figure.denominator for figure in figures.values()})
    return [int(figures[job.name] * scale) for job in jobs]
