"""Timing a whole Python process."""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
# Several times what any solver needs on a model that it has a chance to solve.
_MOST_BYTES = 8 * 2**30


class Usage(NamedTuple):
    """`failure` is empty if the process ended well."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    killed: bool
    failure: str


def run_python(words: Sequence[str], seconds: float) -> Usage:
    """Run `python WORDS...` from the project's root, and kill it after `seconds`."""
    stopwatch = [sys.executable, "-I", "-S", str(ROOT / "benchmarks" / "stopwatch.py")]
    command = [*stopwatch, str(seconds), str(_MOST_BYTES), sys.executable, *words]
    # As the foldsched command does: no solver here uses numpy's threads, which are slow to start.
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
    done = subprocess.run(
        command, cwd=ROOT, env=environment, capture_output=True, text=True, check=True
    )
    status, elapsed, cpu, peak = map(float, done.stdout.split())
    last_words = done.stderr.strip().rpartition("\n")[2] or f"exit status {status:.0f}"
    return Usage(elapsed, cpu, peak / 1e6, status == -signal.SIGKILL, last_words if status else "")
