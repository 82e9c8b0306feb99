"""When each run of a schedule starts and ends, and on which numbered machines."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from operator import mul
from typing import Any, NamedTuple

from foldsched._model.instance import Durations, Instance, Job
from foldsched._model.numbers import Exact, common_denominator
from foldsched._model.result import Group, Result


class Track(NamedTuple):
    """What each of `copies` machines, numbered from `first`, runs.

    The lists have one entry for each run or piece, in order of time. Times are whole multiples of
    1 / `scale`, as fractions are slow in bulk. `parts` says of each piece which of how many it is,
    and is empty where jobs run back to back.
    """

    machine: str
    first: int
    copies: int
    jobs: list[str]
    counts: list[int]
    starts: list[int]
    ends: list[int]
    scale: int
    parts: Sequence[tuple[int, int]] = ()

    @property
    def job_count(self) -> int:
        return sum(part == 1 for part, _ in self.parts) if self.parts else sum(self.counts)

    @property
    def finish(self) -> Fraction:
        return Fraction(self.ends[-1] if self.ends else 0, self.scale)


class Timetable:
    """A result with its instance. Times are worked out once, for all outputs that need them."""

    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance, self.result = instance, result
        self.machines = {machine.name: machine for machine in instance.machines}

    @cached_property
    def jobs(self) -> dict[str, Job]:
        return {job.name: job for job in self.instance.jobs}

    @cached_property
    def _durations(self) -> dict[str, Any]:
        return {job.name: job.duration for job in self.instance.jobs}

    @cached_property
    def tracks(self) -> list[Track]:
        used: Counter[str] = Counter()
        tracks = []
        for group in self.result.schedule:
            tracks.append(self._track(group, used[group.machine] + 1))
            used[group.machine] += group.count
        return tracks

    @cached_property
    def idle(self) -> int:
        """How many machines the schedule leaves out."""
        fleet = sum(machine.count for machine in self.instance.machines)
        return fleet - sum(group.count for group in self.result.schedule)

    def _track(self, group: Group, first: int) -> Track:
        if group.jobs and group.jobs[0].pieces is not None:
            return _in_pieces(group, first)
        speed = self.machines[group.machine].speed
        names, counts = [run.job for run in group.jobs], [run.count for run in group.jobs]
        durations = list(map(self._durations.__getitem__, names))
        kinds = set(map(type, durations))
        if Durations in kinds:
            durations = [d[group.machine] if type(d) is Durations else d for d in durations]
        sizes, scale = (durations, 1) if kinds == {int} else _on_one_scale(durations)
        if speed.denominator > 1:
            sizes = [size * speed.denominator for size in sizes]
        times = [0, *accumulate(map(mul, sizes, counts))]
        scale *= speed.numerator
        return Track(group.machine, first, group.count, names, counts, times[:-1], times[1:], scale)


def _on_one_scale(numbers: Sequence[Exact]) -> tuple[list[int], int]:
    """Equal numbers are mostly one object, and telling objects apart is faster than hashing."""
    keys = list(map(id, numbers))
    distinct = dict(zip(keys, numbers, strict=True))
    scale = common_denominator(distinct.values())
    multiples = dict(zip(distinct, _multiples(distinct.values(), scale), strict=True))
    return list(map(multiples.__getitem__, keys)), scale


def distinct_durations(instance: Instance) -> list[Exact]:
    durations: list[Exact] = []
    for duration in {id(job.duration): job.duration for job in instance.jobs}.values():
        durations += duration.values() if isinstance(duration, Durations) else [duration]
    return list({duration.as_integer_ratio(): duration for duration in durations}.values())


def _in_pieces(group: Group, first: int) -> Track:
    scale = common_denominator(t for run in group.jobs for piece in run.pieces or () for t in piece)
    pieces = sorted(
        (_multiples(piece, scale), run.job, (part, len(run.pieces or ())))
        for run in group.jobs
        for part, piece in enumerate(sorted(run.pieces or ()), 1)
    )
    names, parts = [name for _, name, _ in pieces], [part for _, _, part in pieces]
    starts, ends = ([times[side] for times, _, _ in pieces] for side in (0, 1))
    counts = [1] * len(pieces)
    return Track(group.machine, first, group.count, names, counts, starts, ends, scale, parts)


def _multiples(numbers: Iterable[Exact], scale: int) -> list[int]:
    return [number.numerator * (scale // number.denominator) for number in numbers]
