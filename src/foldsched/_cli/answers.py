"""From an instance and the options of `solve` to what is printed and written for it."""

import argparse
import io
import json
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from typing import Any, NamedTuple

from foldsched._cli import status
from foldsched._cli.instance_options import read_instance
from foldsched._formats import files
from foldsched._formats.limits import MAX_FILE_BYTES
from foldsched._model.errors import InputError
from foldsched._model.instance import Durations, Instance
from foldsched._model.numbers import Exact, as_text
from foldsched._model.result import Result, relative_gap
from foldsched._model.timetable import Timetable
from foldsched._outputs import format_of
from foldsched._report import wording
from foldsched._report.figures import figure, percent
from foldsched._report.live_line import StatusLine, live_line
from foldsched._report.summary import summary
from foldsched._solve import solve
from foldsched._what_if import countdown

# Durations with more decimals than this were measured, and a gap of a hair is within their noise.
_EXACT_DENOMINATOR = 10**6
_HAIR = Fraction(1, 100_000)


class Case(NamedTuple):
    path: str
    instance: Instance
    seconds: float
    """How much of the time limit reading has used."""


class Answer(NamedTuple):
    text: str
    contents: dict[str, bytes]
    status: int

    def save(self) -> int:
        """Write the files, and return the exit status. One that fails does not stop the others."""
        worst = self.status
        for path, content in self.contents.items():
            try:
                files.write_atomically(path, content)
            except InputError as error:
                worst = max(worst, status.refuse(error))
        return worst


def load(path: str, arguments: argparse.Namespace) -> Case:
    started = time.perf_counter()
    if isinstance(arguments.machines, range):
        instance = _read_on(arguments.machines[-1], path, arguments)
    elif arguments.deadline is not None and arguments.machines is None:
        instance = _read_with_any_machine(path, arguments)
    else:
        instance = read_instance(path, arguments)
    return Case(path, instance, time.perf_counter() - started)


def _read_on(machines: int, path: str, arguments: argparse.Namespace) -> Instance:
    return read_instance(path, argparse.Namespace(**{**vars(arguments), "machines": machines}))


def _read_with_any_machine(path: str, arguments: argparse.Namespace) -> Instance:
    """The file's own machines if it names any, and otherwise one of speed 1."""
    if path == "-":
        sys.stdin = io.TextIOWrapper(io.BytesIO(sys.stdin.buffer.read(MAX_FILE_BYTES + 1)))
    try:
        return read_instance(path, arguments)
    except InputError as error:
        if not error.cause.startswith("no machines are named"):
            raise
    if path == "-":
        sys.stdin.seek(0)
    return _read_on(1, path, arguments)


def answer(
    case: Case,
    arguments: argparse.Namespace,
    outputs: Sequence[str],
    heed: Callable[[], None] | None = None,
) -> Answer:
    """In a batch, `heed` is called in place of drawing progress, and the text is one line."""
    time_left = countdown(min(arguments.time_limit, 10**9) - case.seconds)
    with files.naming(case.path):
        if isinstance(arguments.machines, range):
            return _trade_off(case, arguments, outputs, time_left, heed)
        if arguments.deadline is not None:
            return _deadline(case, arguments, outputs, time_left, heed)
        solver = _solver(case.instance, arguments)
        with live_line() as draw:
            progress = (lambda _: heed()) if heed else draw
            result = solver(case.instance, time_limit=time_left(), progress=progress)
        return _present(case, result, arguments, outputs)


def _solver(instance: Instance, arguments: argparse.Namespace) -> Callable[..., Result]:
    exact = partial(
        solve, gap=arguments.gap or 0, method=arguments.method, threads=arguments.threads
    )
    if arguments.gap is not None or arguments.deadline is not None or not _measured(instance):
        return exact

    def solve_to_a_hair(instance: Instance, **limits: Any) -> Result:
        result = exact(instance, gap=_HAIR, **limits)
        if result.value is None or result.bound is None or result.reason or result.interrupted:
            return result
        if not 0 < relative_gap(result.value, result.bound) <= _HAIR:
            return result
        reason = (
            f"stopped within {percent(_HAIR)} of the bound, as the durations have more than "
            "six decimals; --gap 0 goes on"
        )
        return replace(result, reason=reason)

    return solve_to_a_hair


def _measured(instance: Instance) -> bool:
    return any(
        _EXACT_DENOMINATOR % denominator and 10 ** denominator.bit_length() % denominator == 0
        for denominator in {duration.denominator for duration in _durations(instance)}
    )


def _durations(instance: Instance) -> Iterator[Exact]:
    for job in instance.jobs:
        if type(job.duration) is Durations:
            yield from job.duration.values()
        else:
            yield job.duration  # type: ignore[misc]


def _present(
    case: Case,
    result: Result,
    arguments: argparse.Namespace,
    outputs: Sequence[str],
    lead: str = "",
    **fields: object,
) -> Answer:
    timetable = Timetable(case.instance, result)
    as_json = cache(lambda: json.dumps({**fields, **result.to_dict()}))

    def render(form: str) -> bytes:
        if form == "json":
            return f"{as_json()}\n".encode()
        from foldsched._outputs.schedule import render_schedule

        return render_schedule(timetable, form, lead)

    if arguments.json:
        text = as_json()
    elif len(arguments.files) > 1:
        text = f"{lead or wording.headline(result).removesuffix('.')}, in {result.seconds:.2f} s"
        text += f". {wording.remark(result)}" if wording.remark(result) else ""
    elif lead and result.value is None:
        text = f"{lead}: {result.reason or 'no such schedule was found in time'}."
    else:
        text = f"{lead}\n\n" * bool(lead) + summary(timetable)
    return Answer(text, {path: render(format_of(path)) for path in outputs}, exit_status(result))


def exit_status(result: Result) -> int:
    if result.interrupted:
        return status.INTERRUPTED
    return status.FAILURE if result.value is None else status.SUCCESS


def _deadline(
    case: Case,
    arguments: argparse.Namespace,
    outputs: Sequence[str],
    time_left: Callable[[], float],
    heed: Callable[[], None] | None,
) -> Answer:
    from foldsched._what_if.deadline import fewest_machines

    def tell(least: int, enough: int) -> None:
        if heed:
            heed()
        line.show(f"{figure(least)} to {figure(enough)} machines")

    started = time.perf_counter()
    with StatusLine(heed is None) as line:
        solver = _solver(case.instance, arguments)
        fleet = fewest_machines(case.instance, arguments.deadline, solver, time_left, tell)
    return _present(
        case._replace(instance=fleet.instance),
        replace(fleet.result, seconds=time.perf_counter() - started),
        arguments,
        outputs,
        fleet.sentence(),
        deadline=as_text(fleet.deadline),
        machines=fleet.machines,
        machines_bound=fleet.bound,
    )


def _trade_off(
    case: Case,
    arguments: argparse.Namespace,
    outputs: Sequence[str],
    time_left: Callable[[], float],
    heed: Callable[[], None] | None,
) -> Answer:
    from foldsched._outputs.trade_off import render_trade_off
    from foldsched._report.trade_off import trade_off_summary
    from foldsched._what_if.sweep import sweep

    sizes = arguments.machines
    with StatusLine(heed is None) as line:
        solver = _solver(case.instance, arguments)
        results = sweep(
            case.instance, sizes, solver, time_left, lambda done: line.show_bar(done, len(sizes))
        )

    def json_lines() -> list[str]:
        return [json.dumps({"machines": size, **r.to_dict()}) for size, r in results.items()]

    def render(form: str) -> bytes:
        if form == "json":
            return ("[\n" + ",\n".join(json_lines()) + "\n]\n").encode()
        return render_trade_off(results, form)

    text = "\n".join(json_lines()) if arguments.json else trade_off_summary(results)
    contents = {path: render(format_of(path)) for path in outputs}
    return Answer(text, contents, max(map(exit_status, results.values())))
