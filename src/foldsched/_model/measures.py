"""The figures by which schedules are compared, whatever objective they were made for."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from operator import mul
from typing import Any

from foldsched._model.instance import Durations, Job, Machine
from foldsched._model.numbers import Exact, common_denominator
from foldsched._model.result import Group


class _Timekeeper:
    """Times the groups of a valid schedule."""

    def __init__(self, jobs: Sequence[Job], machines: Sequence[Machine]) -> None:
        self._jobs = {job.name: job for job in jobs}
        self._machines = {machine.name: machine for machine in machines}

    def time(self, group: Group) -> tuple[Fraction, Fraction, Fraction]:
        """One machine's finishing time, busy time and weighted completion time."""
        jobs = [self._jobs[run.job] for run in group.jobs]
        counts = [run.count for run in group.jobs]
        sizes, per_duration = _in_integers(
            [
                job.duration[group.machine] if type(job.duration) is Durations else job.duration
                for job in jobs
            ]
        )
        scale = per_duration * self._machines[group.machine].speed
        loads = list(map(mul, sizes, counts))
        busy = Fraction(sum(loads), scale)
        if group.jobs and group.jobs[0].pieces:
            ends = [max(end for _, end in run.pieces or ()) for run in group.jobs]
            return max(ends), busy, sum(map(mul, ends, (job.weight for job in jobs)), Fraction(0))
        weights, per_weight = _in_integers([job.weight for job in jobs])
        # The jobs of a run end, on average, midway between the first and the last of them.
        runs = zip(accumulate(loads), loads, sizes, strict=True)
        twice_ends = [2 * end - load + size for end, load, size in runs]
        twice_weighted = sum(map(mul, map(mul, weights, counts), twice_ends))
        return busy, busy, Fraction(twice_weighted, 2 * scale * per_weight)


def _in_integers(numbers: Sequence[Any]) -> tuple[list[int], int]:
    """The numerators of `numbers` over a common denominator, and that denominator.

    Fractions are slow in bulk, and readers share equal ones, so each object is converted once.
    """
    identities = list(map(id, numbers))
    distinct: dict[int, Exact] = dict(zip(identities, numbers, strict=True))
    denominator = common_denominator(distinct.values())
    whole = {key: n.numerator * (denominator // n.denominator) for key, n in distinct.items()}
    return list(map(whole.__getitem__, identities)), denominator


def measures(
    jobs: Sequence[Job], fleet: Sequence[Machine], schedule: Sequence[Group]
) -> dict[str, Fraction]:
    """First and last finish, the busy share of all machine time until then, and Σ weight · end."""
    timekeeper = _Timekeeper(jobs, fleet)
    machines = sum(machine.count for machine in fleet)
    finishes = [Fraction(0)] if sum(group.count for group in schedule) < machines else []
    all_busy = all_weighted = Fraction(0)
    for group in schedule:
        finish, busy, weighted = timekeeper.time(group)
        finishes.append(finish)
        all_busy += group.count * busy
        all_weighted += group.count * weighted
    last = max(finishes)
    return {
        "first_finish": min(finishes),
        "last_finish": last,
        "utilisation": all_busy / (machines * last) if last else Fraction(0),
        "weighted_completion": all_weighted,
    }
