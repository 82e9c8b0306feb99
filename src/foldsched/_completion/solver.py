"""Picks the strategies that suit an instance's numbers of jobs, types and machines."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice
from operator import mul

from foldsched._completion.convexity import by_speed, tangent_bound, water_filling
from foldsched._completion.ledger import Ledger
from foldsched._completion.list_scheduling import first_schedule, on_fastest
from foldsched._completion.ordinary import Ordinary, is_ordinary
from foldsched._completion.positions import fill_positions, is_positional
from foldsched._completion.workload import Workload
from foldsched._run import Lane, Run
from foldsched._shop.types import Packing, Shop

# With this many jobs a type, handling types is quicker than handling jobs.
_MANY_ALIKE = 25
# The most variables for the exact continuous optimum, and for the lattice search.
_CONTINUOUS_VARIABLES = 150
_LATTICE_VARIABLES = 400
# The lattice search tells alike machines apart, which the engine does not.
_FEW_ALIKE_MACHINES = 5
# A flow over this many pairs of type and kind takes about as long as the kernels' first prices.
_FLOW_PAIRS = 400
# The first strategy gets this many slices to itself: the others cost time even to import.
_HEAD_START = 2


def minimise_completion(shop: Shop, run: Run[Packing]) -> None:
    workload = Workload.of(shop)
    ledger = Ledger(workload, run, on_fastest(workload))
    # At these prices, what each job costs on a machine of its own, no machine gains by any job.
    alone = list(map(mul, workload.weights, workload.shortest_times))
    ledger.prove_by_prices(sum(map(mul, alone, workload.counts)), alone, 1)
    run.stop.poll()
    ledger.offer(first_schedule(workload))
    slopes = tangent_bound(ledger, by_speed(workload)) if shop.uniform else None
    run.stop.poll()
    if is_positional(workload):
        _by_positions(ledger)
    elif is_ordinary(workload):
        _by_jobs(ledger, slopes)
    else:
        _by_types(ledger)


def _by_positions(ledger: Ledger) -> None:
    """The flow takes polynomial time, but on a large network the kernels are mostly quicker."""
    workload, flow = ledger.workload, fill_positions(ledger)
    if workload.shop.uniform or _pairs(workload) <= _FLOW_PAIRS or not is_ordinary(workload):
        ledger.run.side_by_side([flow])
    else:
        ordinary = Ordinary(ledger)
        ledger.run.side_by_side([ordinary.price(None)])
        ledger.run.side_by_side([flow, *ordinary.searches()])


def _by_jobs(ledger: Ledger, slopes: Sequence[Fraction] | None) -> None:
    run, counts = ledger.run, ledger.workload.counts
    lanes = _lanes_by_type(ledger) if sum(counts) >= _MANY_ALIKE * len(counts) else []
    run.stop.poll()
    ordinary = Ordinary(ledger)
    run.side_by_side([ordinary.price(slopes)])
    run.side_by_side([*ordinary.searches(), *lanes])
    ordinary.certify()
    # What remains is the effect of the bits that the kernels dropped.
    run.side_by_side([_with_engine(ledger, ordinary.prices())])


def _by_types(ledger: Ledger) -> None:
    if _pairs(ledger.workload) <= _CONTINUOUS_VARIABLES:
        from foldsched._completion.bulk import continuous_optimum

        continuous_optimum(ledger)
    else:
        ledger.run.side_by_side([water_filling(ledger)])
    ledger.run.side_by_side(_lanes_by_type(ledger))


def _lanes_by_type(ledger: Ledger) -> list[Lane]:
    """The strategies whose time does not follow the counts, after the likelier one's head start."""
    workload = ledger.workload
    lanes = [_with_engine(ledger, None)]
    if sum(map(mul, map(len, workload.orders), workload.machines)) <= _LATTICE_VARIABLES:
        lanes.insert(max(workload.machines) > _FEW_ALIKE_MACHINES, _with_lattice(ledger))
    ledger.run.side_by_side([islice(lanes[0], _HEAD_START)])
    return lanes


def _pairs(workload: Workload) -> int:
    """How many pairs there are of a kind and a type that it can run."""
    return sum(map(len, workload.orders))


def _with_engine(ledger: Ledger, hint: tuple[list[int], int] | None) -> Lane:
    from foldsched._completion.fleet import price_round_close

    yield from price_round_close(ledger, hint)


def _with_lattice(ledger: Ledger) -> Lane:
    from foldsched._completion.bulk import closest_point

    yield from closest_point(ledger)
