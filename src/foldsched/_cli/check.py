"""`foldsched check`."""

import argparse
import os

from foldsched._check import check
from foldsched._check.program import check_program
from foldsched._cli import status
from foldsched._cli.instance_options import add_instance_options, read_instance
from foldsched._formats import files, strict_json
from foldsched._formats.input_files import decode, read_bytes
from foldsched._formats.program_json import is_program, read_program
from foldsched._formats.program_result_json import read_program_result
from foldsched._formats.result_json import read_result
from foldsched._model.errors import CheckError, InputError
from foldsched._model.program_result import ProgramResult
from foldsched._model.result import Result, Verdict
from foldsched._report.figures import figure


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the instance, or an n-fold program")
    parser.add_argument("result", metavar="RESULT.json", help="the result of solve or of nfold")
    add_instance_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.file == arguments.result == "-":
        raise InputError("it can be read only once.", files.label("-"))
    nfold = _has_bricks(arguments.file if os.path.isfile(arguments.file) else arguments.result)
    try:
        result, verdict = (_check_program if nfold else _check_schedule)(arguments)
    except CheckError as error:
        print(f"Check failed: {error}.")
        return status.FAILURE
    print(_findings(result, verdict))
    return status.SUCCESS


def _has_bricks(path: str) -> bool:
    """Whether a file is an n-fold program or its result. A pipe is left unread."""
    if path == "-" or not os.path.isfile(path):
        return False
    with files.naming(path):
        content = read_bytes(path)
    try:
        return is_program(strict_json.load(decode(content)))
    except InputError:
        return False


def _check_schedule(arguments: argparse.Namespace) -> tuple[Result, Verdict]:
    instance = read_instance(arguments.file, arguments)
    result = read_result(arguments.result)
    return result, check(instance, result)


def _check_program(arguments: argparse.Namespace) -> tuple[ProgramResult, Verdict]:
    for option in ("machines", "objective"):
        if getattr(arguments, option) is not None:
            raise InputError("this does not apply to an n-fold program.", f"--{option}")
    program = read_program(arguments.file)
    result = read_program_result(arguments.result)
    return result, check_program(program, result)


def _findings(result: Result | ProgramResult, verdict: Verdict) -> str:
    lines = ["Check passed."]
    if result.value is None:
        lines.append("Value: there is no solution to verify.")
    else:
        lines.append(f"Value: {figure(result.value)}, verified by recomputing it.")
    if result.bound is not None:
        claim = f"Bound: {figure(result.bound)},"
    elif result.status in ("infeasible", "unbounded"):
        claim = f"Status: {result.status},"
    else:
        return "\n".join([*lines, "Bound: none is claimed."])
    if verdict.bound:
        lines.append(f"{claim} verified from its certificate.")
    else:
        lines.append(f"{claim} not checkable: its proof is a {(result.proof or {})['kind']}.")
    return "\n".join(lines)
