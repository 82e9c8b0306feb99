"""The objectives, and which machines and constraints each of them takes."""

from typing import TYPE_CHECKING

from foldsched._model.errors import InputError, quoted

if TYPE_CHECKING:
    from foldsched._model.instance import Instance

LOAD_OBJECTIVES = ("makespan", "min-completion", "envy")
ONE_MACHINE_OBJECTIVES = ("weighted-flow", "weighted-tardiness", "profit")
OBJECTIVES = (*LOAD_OBJECTIVES, "weighted-completion", *ONE_MACHINE_OBJECTIVES)
MAXIMISED = ("min-completion", "profit")

_NEEDED_FIELD = {"weighted-tardiness": "due", "profit": "profit"}


def one_machine_feature(instance: "Instance") -> tuple[str, ...] | None:
    """The place of the first constraint or price that only the one-machine solvers honour."""
    if instance.preemptive:
        return ("preemptive",)
    for limit in ("max_rejected", "max_accepted"):
        if getattr(instance, limit) is not None:
            return (limit,)
    rejects = instance.objective not in LOAD_OBJECTIVES
    for job in instance.jobs:
        if job.release:
            return (f"job {quoted(job.name)}", "release")
        if rejects and job.rejection_cost is not None:
            return (f"job {quoted(job.name)}", "rejection_cost")
    return None


def on_one_machine(instance: "Instance") -> bool:
    """Whether the instance needs more than running all jobs back to back from time 0."""
    return instance.objective in ONE_MACHINE_OBJECTIVES or (
        instance.objective not in LOAD_OBJECTIVES and one_machine_feature(instance) is not None
    )


def require_supported(instance: "Instance") -> None:
    """Refuse, by name, what the instance's objective cannot honour or cannot do without."""
    objective = instance.objective
    feature = one_machine_feature(instance)
    if objective in LOAD_OBJECTIVES and feature:
        cause = f"the objective {objective} cannot honour this. Remove it, or change the objective."
        raise InputError(cause, *feature)
    machines = sum(machine.count for machine in instance.machines)
    if machines > 1 and objective in ONE_MACHINE_OBJECTIVES:
        raise InputError(f"{objective} needs one machine, not {quoted(machines)}.", "machines")
    if machines > 1 and feature:
        cause = f"{objective} honours this on one machine only, not on {quoted(machines)}."
        raise InputError(cause, *feature)
    if field := _NEEDED_FIELD.get(objective):
        for job in instance.jobs:
            if getattr(job, field) is None:
                cause = f'{objective} needs "{field}" for every job.'
                raise InputError(cause, f"job {quoted(job.name)}")
