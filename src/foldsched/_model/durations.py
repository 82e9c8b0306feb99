"""The durations of many jobs at once."""

from collections.abc import Sequence
from typing import Any

from foldsched._model.instance import Durations, Instance, Machine
from foldsched._model.numbers import Exact, on_one_scale


def running_times(durations: Sequence[Any], machine: Machine) -> tuple[Sequence[int], int]:
    """How long jobs of these `durations` run on `machine`: numerators, and their denominator."""
    kinds = set(map(type, durations))
    if Durations in kinds:
        durations = [d[machine.name] if type(d) is Durations else d for d in durations]
    sizes, scale = (durations, 1) if kinds == {int} else on_one_scale(durations)
    over, under = machine.speed.as_integer_ratio()
    return sizes if under == 1 else [size * under for size in sizes], scale * over


def distinct_durations(instance: Instance) -> list[Exact]:
    durations: list[Exact] = []
    for duration in {id(job.duration): job.duration for job in instance.jobs}.values():
        durations += duration.values() if type(duration) is Durations else [duration]
    return list({duration.as_integer_ratio(): duration for duration in durations}.values())
