"""Options that say how to read an instance."""

import argparse
import re
from collections.abc import Callable

from foldsched._cli.options import checked, positive_count
from foldsched._formats.reading import read
from foldsched._model.instance import Instance
from foldsched._model.objectives import OBJECTIVES


def machines(word: str) -> int | str:
    """A count if `word` looks like a number, and otherwise the name of a file."""
    numeric = re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", word, re.IGNORECASE)
    return positive_count(word) if numeric or not word else word


def add_instance_options(
    parser: argparse.ArgumentParser, fleet: Callable[[str], object] = machines
) -> None:
    parser.add_argument(
        "-m",
        "--machines",
        type=checked(fleet),
        help="a count of identical machines, or a file of machines; replaces the instance's own",
    )
    parser.add_argument(
        "--objective",
        choices=OBJECTIVES,
        metavar="NAME",
        help=f"{', '.join(OBJECTIVES)}; replaces the instance's own",
    )


def read_instance(path: str, arguments: argparse.Namespace) -> Instance:
    return read(path, machines=arguments.machines, objective=arguments.objective)
