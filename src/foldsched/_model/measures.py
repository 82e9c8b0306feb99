"""The figures by which schedules are compared, whatever objective they were made for."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from operator import mul

from foldsched._model.durations import running_times
from foldsched._model.instance import Job, Machine
from foldsched._model.numbers import on_one_scale
from foldsched._model.result import Group


def measures(
    jobs: Sequence[Job], fleet: Sequence[Machine], schedule: Sequence[Group]
) -> dict[str, Fraction]:
    """First and last finish, the busy share of all machine time until then, and Σ weight · end."""
    job_named = {job.name: job for job in jobs}
    machine_named = {machine.name: machine for machine in fleet}
    machines = sum(machine.count for machine in fleet)
    finishes = [Fraction(0)] if sum(group.count for group in schedule) < machines else []
    all_busy = all_weighted = Fraction(0)
    for group in schedule:
        its_jobs = [job_named[run.job] for run in group.jobs]
        finish, busy, weighted = _timed(group, its_jobs, machine_named[group.machine])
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


def _timed(
    group: Group, jobs: Sequence[Job], machine: Machine
) -> tuple[Fraction, Fraction, Fraction]:
    """One machine's finishing time, busy time and weighted completion time."""
    counts = [run.count for run in group.jobs]
    sizes, scale = running_times([job.duration for job in jobs], machine)
    loads = list(map(mul, sizes, counts))
    busy = Fraction(sum(loads), scale)
    if group.jobs and group.jobs[0].pieces:
        ends = [max(end for _, end in run.pieces or ()) for run in group.jobs]
        return max(ends), busy, sum(map(mul, ends, (job.weight for job in jobs)), Fraction(0))
    weights, per_weight = on_one_scale([job.weight for job in jobs])
    # The jobs of a run end, on average, midway between the first and the last of them.
    runs = zip(accumulate(loads), loads, sizes, strict=True)
    twice_ends = [2 * end - load + size for end, load, size in runs]
    twice_weighted = sum(map(mul, map(mul, weights, counts), twice_ends))
    return busy, busy, Fraction(twice_weighted, 2 * scale * per_weight)
