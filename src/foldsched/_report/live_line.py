"""One line on the terminal that follows a long solve."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from foldsched._model.result import Progress, relative_gap
from foldsched._report.figures import percent, short

# Most solves end sooner, and should not flicker.
_DELAY = 0.3
_ERASE = "\r\x1b[K"


@contextmanager
def live_line() -> Iterator[Callable[[Progress], None] | None]:
    """A progress callback that draws on standard error; None unless that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    drawn = False

    def draw(progress: Progress) -> None:
        nonlocal drawn
        if progress.seconds >= _DELAY:
            drawn = True
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            print(_ERASE + _describe(progress)[: width - 1], end="", file=sys.stderr, flush=True)

    try:
        yield draw
    finally:
        if drawn:
            print(_ERASE, end="", file=sys.stderr, flush=True)


def _describe(progress: Progress) -> str:
    value, bound = progress.value, progress.bound
    parts = [
        f"{progress.seconds:.1f} s",
        "no solution yet" if value is None else f"best {short(value)}",
    ]
    if bound is not None:
        parts.append(f"bound {short(bound)}")
        if value is not None:
            parts.append(f"gap {percent(relative_gap(value, bound))}")
    return "  ".join([*parts, "(Ctrl-C keeps the best)"])
