"""Whole solves with two threads against one."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from benchmarks import reports
from benchmarks.runs import Limits, run_case
from benchmarks.suite import suite_cases


def measure(arguments: argparse.Namespace, scratch: Path) -> Iterator[str]:
    rows = []
    for case in suite_cases(scratch, arguments.seeds):
        if case.group == "harder":
            one, two = (
                run_case(case, ["foldsched"], Limits(arguments.time_limit, threads, 0))[0]
                for threads in (1, 2)
            )
            ratio = f"{one.seconds / two.seconds:.2f}" if one.proved and two.proved else ""
            rows.append((case.name, reports.cell(one), reports.cell(two), ratio))
    yield "## Two threads against one"
    yield f"Seconds in `solve` to a verified proof, in one run of up to {arguments.time_limit:g} s."
    yield reports.table(["case", "one thread", "two threads", "ratio"], rows)
