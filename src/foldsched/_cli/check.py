"""`foldsched check`."""

import argparse

from foldsched._check import check
from foldsched._cli import status
from foldsched._cli.instance_options import add_instance_options, read_instance
from foldsched._formats.result_json import read_result
from foldsched._model.errors import CheckError
from foldsched._model.result import Result, Verdict
from foldsched._report.figures import figure


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the instance")
    parser.add_argument("result", metavar="RESULT.json", help="the result that solve wrote")
    add_instance_options(parser)


def run(arguments: argparse.Namespace) -> int:
    instance = read_instance(arguments.file, arguments)
    result = read_result(arguments.result)
    try:
        verdict = check(instance, result)
    except CheckError as error:
        print(f"Check failed: {error}.")
        return status.FAILURE
    print(_findings(result, verdict))
    return status.SUCCESS


def _findings(result: Result, verdict: Verdict) -> str:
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
