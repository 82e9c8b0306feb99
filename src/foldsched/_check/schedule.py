"""Is a schedule on parallel machines allowed, and is it worth what the result says?"""

from collections import Counter
from fractions import Fraction

from foldsched._check.claims import require
from foldsched._model.errors import CheckError, quoted
from foldsched._model.instance import Instance, Job, Machine
from foldsched._model.numbers import Exact, as_text
from foldsched._model.result import Group, Result


def verify(instance: Instance, result: Result) -> None:
    jobs = {job.name: job for job in instance.jobs}
    machines = {machine.name: machine for machine in instance.machines}
    _verify_counts(jobs, machines, result)
    fleet = sum(machine.count for machine in instance.machines)
    finishes = [Fraction(0)] if sum(group.count for group in result.schedule) < fleet else []
    busy = weighted = Fraction(0)
    for group in result.schedule:
        finish, cost = _run_back_to_back(jobs, machines[group.machine], group)
        finishes.append(finish)
        busy += group.count * finish
        weighted += group.count * cost
    first, last = min(finishes), max(finishes)
    values = {"makespan": last, "min-completion": first, "envy": last - first}
    measures = {
        "first_finish": first,
        "last_finish": last,
        "utilisation": busy / (fleet * last) if last else Fraction(0),
        "weighted_completion": weighted,
    }
    verify_figures(result, values.get(instance.objective, weighted), measures)


def verify_figures(result: Result, value: Fraction, measures: dict[str, Fraction]) -> None:
    _verify_figure("value", result.value, value)
    for name, claimed in result.measures.items():
        require(name in measures, f"{quoted(name)} is not a measure")
        _verify_figure(name, claimed, measures[name])


def _verify_figure(name: str, claimed: Fraction | None, actual: Fraction) -> None:
    if claimed != actual:
        said = "nothing" if claimed is None else as_text(Fraction(claimed))
        raise CheckError(f"the schedule's {name} is {as_text(actual)}, but the result says {said}")


def _verify_counts(jobs: dict[str, Job], machines: dict[str, Machine], result: Result) -> None:
    require(not result.rejected, f"no job may be rejected under {result.objective}")
    placed: Counter[str] = Counter()
    used: Counter[str] = Counter()
    for group in result.schedule:
        require(group.machine in machines, f"there is no machine {quoted(group.machine)}")
        used[group.machine] += positive_count(group.count)
        for run in group.jobs:
            if run.job not in jobs:
                raise CheckError(f"there is no job {quoted(run.job)}")
            placed[run.job] += group.count * positive_count(run.count)
    for name, count in used.items():
        require(count <= machines[name].count, f"more machines {quoted(name)} run than exist")
    for name, job in jobs.items():
        if placed[name] != job.count:
            raise CheckError(
                f"the result accounts for {quoted(placed[name])} of the job {quoted(name)}, "
                f"but there are {quoted(job.count)}"
            )


def positive_count(count: object) -> int:
    if type(count) is not int or count <= 0:
        raise CheckError(f"{quoted(count)} is not a positive count")
    return count


def _run_back_to_back(
    jobs: dict[str, Job], machine: Machine, group: Group
) -> tuple[Fraction, Fraction]:
    """The finishing time and the weighted completion time of one machine of the group."""
    load: Exact = 0
    twice_cost: Exact = 0
    for run in group.jobs:
        job = jobs[run.job]
        duration = job.duration_on(machine.name)
        if duration is None:
            raise CheckError(f"the job {quoted(job.name)} cannot run on {quoted(machine.name)}")
        require(run.pieces is None, "jobs on parallel machines run back to back, not in pieces")
        first_end, load = load + duration, load + run.count * duration
        twice_cost += job.weight * run.count * (first_end + load)
    return Fraction(load, machine.speed), Fraction(twice_cost, 2 * machine.speed)
