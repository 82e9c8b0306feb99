"""Few machines: one integer variable for each machine and job type, and the lattice solver.

Mnich and Wiese's program for makespan is linear. Knop and Koutecký's for weighted completion is
convex quadratic.
"""

from foldsched._balance.fixed_dimension import by_lattice
from foldsched._completion.bulk import closest_point, continuous_optimum
from foldsched._methods.completion import list_scheduled
from foldsched._methods.search import bisect_thresholds
from foldsched._run import Run
from foldsched._shop.types import Packing, Shop


def in_fixed_dimension(shop: Shop, objective: str, run: Run[Packing]) -> None:
    if objective == "makespan":
        bisect_thresholds(shop, objective, by_lattice, run)
        return
    ledger = list_scheduled(shop, run)
    continuous_optimum(ledger)
    run.side_by_side([closest_point(ledger)])
