"""The front door: pick a solver, run it, and turn what it found into a result."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from foldsched._balance.solver import balance
from foldsched._model.errors import InputError, quoted, unknown
from foldsched._model.instance import Instance
from foldsched._model.measures import measures
from foldsched._model.numbers import Number
from foldsched._model.objectives import LOAD_OBJECTIVES, MAXIMISED
from foldsched._model.result import Progress, Result
from foldsched._run import Run
from foldsched._shop.merge import merge, stranded_job
from foldsched._shop.restore import restore

DEFAULT_TIME_LIMIT = 60
METHODS = ("auto",)


def solve(
    instance: Instance,
    *,
    time_limit: Number | None = DEFAULT_TIME_LIMIT,
    gap: Number = 0,
    method: str = "auto",
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find the best schedule and prove it so.

    The solve ends early after `time_limit` seconds (None for no limit), once value and bound are
    within the fraction `gap` of each other, or on Ctrl-C. It then returns its best schedule with a
    true bound. `threads` defaults to the cores available; with one, a finished solve is
    repeatable. `progress` is called about ten times a second, on the caller's thread.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"{quoted(instance)} is not an Instance. Use read() to open a file.")
    if method not in METHODS:
        raise InputError(unknown("method", method, METHODS), "method")
    maximise = instance.objective in MAXIMISED
    run: Run[Any] = Run(maximise=maximise, time_limit=time_limit, gap=gap, threads=threads)
    found = _on_parallel_machines(instance, run, progress)
    return replace(found, method=method, seconds=run.seconds)


def _on_parallel_machines(
    instance: Instance, run: Run[Any], progress: Callable[[Progress], None] | None
) -> Result:
    if instance.objective not in LOAD_OBJECTIVES:
        raise InputError(f"there is no solver for {instance.objective}.", "objective")
    if job := stranded_job(instance):
        reason = f"no machine can run the job {quoted(job.name)}"
        run.conclude("infeasible", reason, "certificate", lambda: {"stranded": job.name})
        return _result(instance, run)
    shop = merge(instance)
    run.supervise(lambda: balance(shop, instance.objective, run), progress)
    if run.solution is None:
        return _result(instance, run)
    schedule = restore(shop, run.solution)
    return _result(instance, run, schedule=schedule, measures=measures(instance, schedule))


def _result(instance: Instance, run: Run[Any], **solution: Any) -> Result:
    return Result(
        objective=instance.objective,
        status=run.status,
        value=run.value,
        bound=run.bound,
        proof=run.proof(),
        reason=run.reason,
        interrupted=run.interrupted,
        _instance=instance,
        **solution,
    )
