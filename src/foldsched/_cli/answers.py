"""From an instance and the options of `solve` to what is printed and written for it."""

import argparse
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from foldsched._cli import status
from foldsched._cli.cases import Case
from foldsched._cli.hair import solver_for
from foldsched._formats import files
from foldsched._formats.json_writer import result_line
from foldsched._model.errors import InputError
from foldsched._model.numbers import as_text
from foldsched._model.result import Result
from foldsched._model.timetable import Timetable
from foldsched._outputs import format_of
from foldsched._report import wording
from foldsched._report.figures import figure
from foldsched._report.live_line import StatusLine, live_line
from foldsched._report.summary import summary
from foldsched._what_if import countdown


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
        solver = solver_for(case.instance, arguments)
        with live_line() as draw:
            progress = (lambda _: heed()) if heed else draw
            result = solver(case.instance, time_limit=time_left(), progress=progress)
        return _present(case, result, arguments, outputs)


def _present(
    case: Case,
    result: Result,
    arguments: argparse.Namespace,
    outputs: Sequence[str],
    lead: str = "",
    **fields: object,
) -> Answer:
    timetable = Timetable(case.instance, result)
    as_json = cache(lambda: result_line(result, **fields))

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
        text = f"{lead}: {result.reason or 'no schedule was found in time'}."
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
        solver = solver_for(case.instance, arguments)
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
        solver = solver_for(case.instance, arguments)
        results = sweep(
            case.instance, sizes, solver, time_left, lambda done: line.show_bar(done, len(sizes))
        )

    def json_lines() -> list[str]:
        return [result_line(result, machines=size) for size, result in results.items()]

    def render(form: str) -> bytes:
        if form == "json":
            return ("[\n" + ",\n".join(json_lines()) + "\n]\n").encode()
        return render_trade_off(results, form)

    text = "\n".join(json_lines()) if arguments.json else trade_off_summary(results)
    contents = {path: render(format_of(path)) for path in outputs}
    return Answer(text, contents, max(map(exit_status, results.values())))
