"""Measure time against counts, job types, durations and bricks."""

import argparse
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from benchmarks import options, plots, reports
from benchmarks.cases import stored
from benchmarks.curves import CURVES
from benchmarks.runs import Record, run_case, with_best_models

_Points = list[tuple[int, list[Record]]]


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--curves", nargs="+", choices=CURVES, default=list(CURVES), help="which to measure")
    add("--points", type=options.count, help="only the first so many sizes of each curve")
    add("--misses", type=options.count, default=2, help="after so many a solver leaves a curve")
    add("--repeats", type=options.count, default=3, help="foldsched's time is the median of these")
    add("--seed", type=int, default=0, help="of the generated problems")
    options.add_common(parser, "scaling", time_limit=2)
    options.add_solvers(parser)


def run(arguments: argparse.Namespace) -> int:
    solvers, limits = options.solvers(arguments), options.limits(arguments)
    log = reports.Log(arguments.output)
    measured: dict[str, _Points] = {}
    with suppress(KeyboardInterrupt):
        for name in arguments.curves:
            for size, records in _follow(name, CURVES[name].solvers or solvers, arguments):
                measured.setdefault(name, []).append((size, records))
                log.add(records)
    if not measured:
        return 1
    panels = {(CURVES[n].title, CURVES[n].size_name): _plotted(p) for n, p in measured.items()}
    plots.time_against_size(panels, limits.time_limit, arguments.output)
    runs = [record for points in measured.values() for _, records in points for record in records]
    sections = [
        "# Seconds to prove, against size",
        f"{reports.method(limits)} A solver leaves a curve after {arguments.misses} misses. "
        f"A proof by foldsched is the median of {arguments.repeats} runs, any other time one run.",
        "![Time against size](scaling.svg)",
        *(part for name, points in measured.items() for part in _section(name, points)),
        *reports.faults(runs),
    ]
    reports.publish(arguments.output, sections)
    return reports.exit_status(runs)


def _follow(
    name: str, solvers: Sequence[str], arguments: argparse.Namespace
) -> Iterator[tuple[int, list[Record]]]:
    curve, limits = CURVES[name], options.limits(arguments)
    misses: Counter[str] = Counter()
    for size in curve.sizes[: arguments.points]:
        if not (left := [solver for solver in solvers if misses[solver] < arguments.misses]):
            return
        with tempfile.TemporaryDirectory() as scratch:
            case = stored(Path(scratch), name, _short(size), curve.make(size, arguments.seed))
            records = run_case(case, left, limits)
            for place, record in enumerate(records):
                if record.proved and record.solver.startswith("foldsched"):
                    again = run_case(case, [record.solver] * (arguments.repeats - 1), limits)
                    records[place] = _median([record, *again])
        misses.update(record.solver for record in records if not record.proved)
        yield size, records


def _median(records: Sequence[Record]) -> Record:
    """The run of median time, unless one of the runs proved nothing."""
    ordered = sorted(records, key=lambda record: record.seconds)
    return next((record for record in ordered if not record.proved), ordered[len(ordered) // 2])


def _plotted(points: _Points) -> list[tuple[int, Record]]:
    """foldsched's runs, and each peer's better one under the peer's name."""
    plotted = []
    for size, records in points:
        latest = {}
        for record in with_best_models(records):
            own = record.solver.startswith("foldsched")
            latest[record.solver if own else record.solver.partition("/")[0]] = record
        plotted += [(size, record._replace(solver=name)) for name, record in latest.items()]
    return plotted


def _section(name: str, points: _Points) -> Iterator[str]:
    curve = CURVES[name]
    solvers = [record.solver for record in points[0][1]]
    rows = []
    for size, records in points:
        by_solver = {record.solver: record for record in records}
        rows.append([_short(size), *(reports.cell(by_solver.get(solver)) for solver in solvers)])
    yield f"## {curve.title}"
    yield reports.table([curve.size_name, *solvers], rows)
    (least, (first, *_)), (most, (last, *_)) = points[0], points[-1]
    if first.proved and last.proved and first.solver == last.solver and least < most:
        ratio = last.seconds / first.seconds
        yield f"{last.solver} takes {ratio:.2f} times as long at {_short(most)} as at {least}."


def _short(size: int) -> str:
    digits = str(size)
    return f"1e{len(digits) - 1}" if size >= 10**6 and digits.rstrip("0") == "1" else digits
