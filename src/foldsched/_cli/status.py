"""Exit statuses. Where several apply, the highest wins."""

import sys

from foldsched._model.errors import InputError

SUCCESS = 0
FAILURE = 1
BAD_INPUT = 2
INTERRUPTED = 130


def refuse(error: InputError) -> int:
    print(f"foldsched: {error}", file=sys.stderr)
    return BAD_INPUT
