"""Measure the inner loops, a second thread, start-up and a long table."""

import argparse
import tempfile
from pathlib import Path

from benchmarks import commands, options, reports, threads, vectors

_PARTS = {
    "start-up": commands.start_up,
    "table": commands.long_table,
    "threads": threads.measure,
    "loops": vectors.measure,
}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--parts", nargs="+", choices=_PARTS, default=list(_PARTS), help="loops needs a compiler")
    add("--seconds", type=options.seconds, default=0.5, help="for each inner loop")
    add("--seeds", type=options.count, default=1, help="cases of each family, for threads")
    add("--repeats", type=options.count, default=9, help="runs of each command, for start-up")
    add("--rows", type=options.count, default=10**6, help="of the long table")
    options.add_common(parser, "kernels", time_limit=5)


def run(arguments: argparse.Namespace) -> int:
    sections = ["# Kernels and overheads"]
    try:
        for part in arguments.parts:
            with tempfile.TemporaryDirectory() as scratch:
                sections += _PARTS[part](arguments, Path(scratch))
    finally:
        reports.publish(arguments.output, sections)
    return 0
