"""The figures by which schedules are compared, whatever objective they were made for."""

from collections.abc import Sequence
from fractions import Fraction

from foldsched._model.instance import Durations, Instance, Job, Machine
from foldsched._model.numbers import Exact, common_denominator
from foldsched._model.result import Group


class Timekeeper:
    """Times the groups of a valid schedule. It adds integers, as fractions are slow in bulk."""

    def __init__(self, instance: Instance) -> None:
        self._jobs: dict[str, Job] = {job.name: job for job in instance.jobs}
        self._machines: dict[str, Machine] = {m.name: m for m in instance.machines}
        durations: list[Exact] = []
        for job in instance.jobs:
            if isinstance(job.duration, Durations):
                durations += job.duration.values()
            else:
                durations.append(job.duration)
        self._per_duration = common_denominator(durations)
        self._per_weight = common_denominator(job.weight for job in instance.jobs)

    def time(self, group: Group) -> tuple[Fraction, Fraction, Fraction]:
        """One machine's finishing time, busy time and weighted completion time."""
        load = twice_weighted = 0
        last_piece = timed_weighted = Fraction(0)
        for run in group.jobs:
            job = self._jobs[run.job]
            duration = job.duration_on(group.machine) or 0
            size = duration.numerator * (self._per_duration // duration.denominator)
            if run.pieces:
                end = max(end for _, end in run.pieces)
                last_piece = max(last_piece, end)
                timed_weighted += job.weight * end
            else:
                weight = job.weight.numerator * (self._per_weight // job.weight.denominator)
                twice_weighted += weight * run.count * (2 * load + size * (run.count + 1))
            load += size * run.count
        scale = self._per_duration * self._machines[group.machine].speed
        busy = Fraction(load, scale)
        weighted = Fraction(twice_weighted, 2 * scale * self._per_weight) + timed_weighted
        return max(busy, last_piece), busy, weighted


def measures(instance: Instance, schedule: Sequence[Group]) -> dict[str, Fraction]:
    """First and last finish, the busy share of all machine time until then, and Σ weight · end."""
    timekeeper = Timekeeper(instance)
    machines = sum(machine.count for machine in instance.machines)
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
