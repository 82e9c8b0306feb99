"""`foldsched solve`."""

import argparse
import time

from foldsched._cli import options, status
from foldsched._cli.instance_options import add_instance_options, read_instance
from foldsched._formats import files, result_json
from foldsched._model.errors import InputError
from foldsched._report.live_line import live_line
from foldsched._report.summary import summary
from foldsched._solve import METHODS, solve


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="an instance; - is standard input")
    add_instance_options(parser)
    options.add_solver_options(parser, METHODS)
    parser.add_argument(
        "-o", "--output", action="append", default=[], metavar="OUT", help="write a .json result"
    )


def run(arguments: argparse.Namespace) -> int:
    inputs = [*arguments.files, *([arguments.machines] * isinstance(arguments.machines, str))]
    if arguments.output and len(arguments.files) > 1:
        raise InputError("one output cannot hold the results of several files.", "-o")
    for output in arguments.output:
        if not output.lower().endswith(".json"):
            raise InputError("the name of an output must end in .json.", files.label(output))
        files.require_writable(output, inputs)
    worst = status.SUCCESS
    for path in arguments.files:
        try:
            worst = max(worst, _solve_file(path, arguments))
        except InputError as error:
            worst = max(worst, status.refuse(error))
        if worst == status.INTERRUPTED:
            break
    return worst


def _solve_file(path: str, arguments: argparse.Namespace) -> int:
    started = time.perf_counter()
    instance = read_instance(path, arguments)
    with files.naming(path), live_line() as progress:
        result = solve(
            instance,
            time_limit=max(0, min(arguments.time_limit, 10**9) - (time.perf_counter() - started)),
            gap=arguments.gap or 0,
            method=arguments.method,
            threads=arguments.threads,
            progress=progress,
        )
    for output in arguments.output:
        files.write_atomically(output, f"{result_json.dumps(result)}\n".encode())
    if arguments.json:
        print(result_json.dumps(result), flush=True)
    elif len(arguments.files) > 1:
        print(f"{files.label(path)}\n{summary(instance, result)}\n", flush=True)
    else:
        print(summary(instance, result), flush=True)
    if result.interrupted:
        return status.INTERRUPTED
    return status.FAILURE if result.value is None else status.SUCCESS
