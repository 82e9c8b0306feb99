"""The short text that the command line prints for a result."""

from foldsched._model.errors import printable
from foldsched._model.instance import Instance
from foldsched._model.measures import Timekeeper
from foldsched._model.result import Group, JobRun, Result, relative_gap
from foldsched._report.explanation import explanation
from foldsched._report.figures import counted, figure, percent, short

# The summary fits one screen, however large the schedule.
_GROUPS_SHOWN = 15
_JOBS_WIDTH = 64
_NAME_WIDTH = 32


def headline(result: Result) -> str:
    title = result.objective.replace("-", " ").capitalize()
    if result.status == "infeasible":
        return f"Infeasible: {printable(result.reason or '')}."
    if result.value is None:
        return "No schedule was found in time."
    if result.status == "optimal":
        return f"{title} {figure(result.value)}, proved optimal"
    if result.bound is None:
        return f"{title} {figure(result.value)}, not proved optimal"
    gap = percent(relative_gap(result.value, result.bound))
    return f"{title} {figure(result.value)}, not proved optimal (gap {gap})"


def summary(instance: Instance, result: Result) -> str:
    jobs = counted(sum(job.count for job in instance.jobs), "job")
    machines = counted(sum(machine.count for machine in instance.machines), "machine")
    ending = "interrupted after" if result.interrupted else "in"
    lines = [headline(result), f"{jobs} on {machines}, {ending} {result.seconds:.2f} s"]
    if result.bound is not None:
        lines.append(f"Bound: {explanation(result)}")
    if result.measures and result.schedule:
        measures = result.measures
        lines.append(
            f"First finish {short(measures['first_finish'])}, "
            f"last finish {short(measures['last_finish'])}, "
            f"utilisation {percent(measures['utilisation'])}, "
            f"weighted completion {short(measures['weighted_completion'])}"
        )
    if result.schedule:
        lines += ["", *_who_runs_what(instance, result)]
    return "\n".join(lines)


def _who_runs_what(instance: Instance, result: Result) -> list[str]:
    timekeeper = Timekeeper(instance)
    shown, hidden = result.schedule[:_GROUPS_SHOWN], result.schedule[_GROUPS_SHOWN:]
    rows = [("Machines", "Finish", "Each runs")]
    rows += [(_fleet(g), short(timekeeper.time(g)[0]), job_list(g.jobs)) for g in shown]
    left, middle = (max(len(row[column]) for row in rows) for column in (0, 1))
    lines = [f"{who:<{left}}  {finish:>{middle}}  {what}" for who, finish, what in rows]
    if hidden:
        more = counted(sum(group.count for group in hidden), "more machine")
        lines.append(f"… and {more}. Save the whole schedule with -o.")
    idle = sum(m.count for m in instance.machines) - sum(g.count for g in result.schedule)
    if idle:
        lines.append(f"Idle: {counted(idle, 'machine')}")
    return lines


def _fleet(group: Group) -> str:
    return f"{figure(group.count)} × {_name(group.machine)}"


def _name(name: str) -> str:
    return printable(name if len(name) <= _NAME_WIDTH else name[: _NAME_WIDTH - 1] + "…")


def job_list(runs: tuple[JobRun, ...]) -> str:
    """As many of the runs as fit a line, and how many jobs follow."""
    parts: list[str] = []
    for run in runs:
        part = _name(run.job) if run.count == 1 else f"{figure(run.count)} × {_name(run.job)}"
        if parts and len(", ".join([*parts, part])) > _JOBS_WIDTH:
            rest = sum(later.count for later in runs[len(parts) :])
            return f"{', '.join(parts)} and {figure(rest)} more"
        parts.append(part)
    return ", ".join(parts)
