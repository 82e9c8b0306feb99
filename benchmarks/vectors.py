"""The inner loops with and without vector instructions."""

import argparse
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks import reports
from benchmarks.processes import ROOT

_SCALAR_FLAGS = "-DFOLDSCHED_SCALAR -fno-tree-vectorize"


def measure(arguments: argparse.Namespace, scratch: Path) -> Iterator[str]:
    _build_scalar(scratch)
    vector, scalar = _rates(arguments.seconds), _rates(arguments.seconds, str(scratch))
    rows = [
        (name, f"{rate / 1e9:.2f}", f"{scalar[name] / 1e9:.2f}", f"{rate / scalar[name]:.2f}")
        if name in scalar
        else (name, f"{rate / 1e9:.2f}", "", "")
        for name, rate in vector.items()
    ]
    yield "## Inner loops, in 10⁹ cells a second"
    yield (
        "A cell is one item at one load. The time is that of the median call from Python, on one "
        f"thread. The scalar build has `{_SCALAR_FLAGS}`. Weighted-completion pricing has no table "
        "and no vector loop: its figure is the speed at which a table would be as fast."
    )
    yield reports.table(["loop", "as installed", "scalar", "ratio"], rows)


def _build_scalar(folder: Path) -> None:
    settings = {
        "CMAKE_BUILD_TYPE": "Release",
        "CMAKE_CXX_FLAGS": _SCALAR_FLAGS,
        "Python_EXECUTABLE": sys.executable,
        "nanobind_DIR": _output(sys.executable, "-m", "nanobind", "--cmake_dir").strip(),
    }
    _output("cmake", "-S", ".", "-B", str(folder), *(f"-D{k}={v}" for k, v in settings.items()))
    _output("cmake", "--build", str(folder), "--target", "loads", "--parallel", "2")


def _rates(seconds: float, *folder: str) -> dict[str, float]:
    command = (sys.executable, "-m", "benchmarks.inner_loops", str(seconds), *folder)
    return dict(json.loads(_output(*command)))


def _output(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True).stdout
