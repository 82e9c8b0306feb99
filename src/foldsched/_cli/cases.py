"""Reading an instance for `solve`, whose machines may be what is asked for."""

import argparse
import io
import sys
import time
from typing import NamedTuple

from foldsched._cli.instance_options import read_instance
from foldsched._formats.limits import MAX_FILE_BYTES
from foldsched._model.errors import InputError
from foldsched._model.instance import Instance


class Case(NamedTuple):
    path: str
    instance: Instance
    seconds: float
    """How much of the time limit reading has used."""


def load(path: str, arguments: argparse.Namespace) -> Case:
    started = time.perf_counter()
    if isinstance(arguments.machines, range):
        instance = _read_on(arguments.machines[-1], path, arguments)
    elif arguments.deadline is not None and arguments.machines is None:
        instance = _read_with_any_machine(path, arguments)
    else:
        instance = read_instance(path, arguments)
    return Case(path, instance, time.perf_counter() - started)


def _read_on(machines: int, path: str, arguments: argparse.Namespace) -> Instance:
    return read_instance(path, argparse.Namespace(**{**vars(arguments), "machines": machines}))


def _read_with_any_machine(path: str, arguments: argparse.Namespace) -> Instance:
    """The file's own machines if it names any, and otherwise one of speed 1."""
    if path == "-":
        sys.stdin = io.TextIOWrapper(io.BytesIO(sys.stdin.buffer.read(MAX_FILE_BYTES + 1)))
    try:
        return read_instance(path, arguments)
    except InputError as error:
        if not error.cause.startswith("no machines are named"):
            raise
    if path == "-":
        sys.stdin.seek(0)
    return _read_on(1, path, arguments)
