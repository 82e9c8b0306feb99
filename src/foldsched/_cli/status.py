"""Exit statuses. Where several apply, the highest wins."""

import sys
from typing import TYPE_CHECKING

from foldsched._model.errors import InputError

if TYPE_CHECKING:
    from foldsched._model.program_result import ProgramResult
    from foldsched._model.result import Result

SUCCESS = 0
FAILURE = 1
BAD_INPUT = 2
INTERRUPTED = 130


def of(result: "Result | ProgramResult") -> int:
    if result.interrupted:
        return INTERRUPTED
    return FAILURE if result.value is None else SUCCESS


def refuse(error: InputError) -> int:
    print(f"foldsched: {error}", file=sys.stderr)
    return BAD_INPUT
