"""The speed of the inner loops, as a process that prints it in JSON.

Usage: python -m benchmarks.inner_loops SECONDS [FOLDER], where FOLDER holds another build of the
kernels for loads. Each build needs a process of its own.
"""

import json
import sys
from collections.abc import Callable
from importlib import import_module
from random import Random
from time import perf_counter
from types import ModuleType

from foldsched._kernels import completion
from foldsched._kernels.core import Stop

_ITEMS = 200
_A_DAY = 86_400.0

_Loop = tuple[int, Callable[[], object]]
"""How many cells a call fills, and the call."""


def _subset_sum(loads: ModuleType, capacity: int) -> _Loop:
    """Even sizes never reach an odd limit, so every item passes over the whole table."""
    rng, stop = Random(0), Stop(_A_DAY)
    sizes, counts = [2 * rng.randint(1, capacity // 100) for _ in range(_ITEMS)], [1] * _ITEMS
    return _ITEMS * capacity, lambda: loads.fullest_load(sizes, counts, capacity - 1, stop)


def _knapsack(loads: ModuleType, capacity: int) -> _Loop:
    rng, stop = Random(0), Stop(_A_DAY)
    sizes = [rng.randint(1, capacity // 20) for _ in range(_ITEMS)]
    prices = [size * rng.randint(900, 1100) for size in sizes]
    knapsack = loads.Knapsack(sizes, prices, [1] * _ITEMS, (0, capacity - 1))
    return _ITEMS * capacity, lambda: loads.dearest_by_table(knapsack, 0, stop)


def _envelopes() -> _Loop:
    """This pricing keeps lines instead of a table, so its cells are those that it spares."""
    rng, effort = Random(0), completion.Effort(Stop(_A_DAY), 2**62)
    times, weights = ([rng.randint(1, 100) for _ in range(_ITEMS)] for _ in range(2))
    prices = [weight * rng.randint(1, sum(times) // 4) for weight in weights]
    return _ITEMS * sum(times), lambda: completion.cheapest_jobs(times, weights, prices, effort)


def _cells_a_second(loop: _Loop, seconds: float) -> float:
    """By the median call, of those that fit into `seconds`."""
    cells, call = loop
    times: list[float] = []
    deadline = perf_counter() + seconds
    while (started := perf_counter()) < deadline or not times:
        call()
        times.append(perf_counter() - started)
    return cells / sorted(times)[len(times) // 2]


def main(seconds: str, folder: str | None = None) -> None:
    if folder is not None:
        sys.path.insert(0, folder)
    loads = import_module("foldsched._kernels.loads" if folder is None else "loads")
    loops = {f"subset sum, {n:,} loads": _subset_sum(loads, n) for n in (10**5, 10**7)}
    loops |= {f"knapsack pricing, {n:,} loads": _knapsack(loads, n) for n in (10**3, 10**4, 10**5)}
    if folder is None:
        loops["weighted-completion pricing, as a table over time"] = _envelopes()
    print(json.dumps({name: _cells_a_second(loop, float(seconds)) for name, loop in loops.items()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
