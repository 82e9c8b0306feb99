"""Picks the strategies that suit an instance's numbers of jobs, types and machines."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice
from operator import mul

from foldsched._completion.convexity import by_speed, tangent_bound, water_filling
from foldsched._completion.ledger import Ledger
from foldsched._completion.list_scheduling import first_schedule, spread
from foldsched._completion.ordinary import Ordinary, is_ordinary
from foldsched._completion.positions import fill_positions, is_positional
from foldsched._completion.workload import Workload
from foldsched._run import Lane, Run
from foldsched._shop.types import Packing, Shop

# With this many jobs a type, handling types is quicker than handling jobs.
_MANY_ALIKE = 25
# The most variables for the exact continuous optimum, and for the lattice search.
_CONTINUOUS_VARIABLES = 150
_LATTICE_VARIABLES = 120
# The first strategy gets this many slices to itself: the others cost time even to import.
_HEAD_START = 2


def minimise_completion(shop: Shop, run: Run[Packing]) -> None:
    workload = Workload.of(shop)
    ledger = Ledger(workload, run, first_schedule(workload))
    # At these prices, what each job costs on a machine of its own, no machine gains by any job.
    alone = list(map(mul, workload.weights, workload.shortest_times))
    ledger.prove_by_prices(sum(map(mul, alone, workload.counts)), alone, 1)
    run.stop.poll()
    slopes = tangent_bound(ledger, by_speed(workload)) if shop.uniform else None
    run.stop.poll()
    if is_positional(workload):
        _by_positions(ledger)
    elif is_ordinary(workload):
        _by_jobs(ledger, slopes)
    else:
        _by_types(ledger)


def _by_positions(ledger: Ledger) -> None:
    ledger.run.side_by_side([fill_positions(ledger)])


def _by_jobs(ledger: Ledger, slopes: Sequence[Fraction] | None) -> None:
    run, counts = ledger.run, ledger.workload.counts
    ordinary = Ordinary(ledger)
    if sum(counts) >= _MANY_ALIKE * len(counts):
        lane = _with_engine(ledger)
        run.side_by_side([islice(lane, _HEAD_START)])
        others = [lane]
    else:
        others = []
    run.side_by_side([ordinary.price(slopes)])
    run.side_by_side([*ordinary.searches(), *others])
    ordinary.certify()
    run.side_by_side([_with_engine(ledger)])


def _by_types(ledger: Ledger) -> None:
    workload, run = ledger.workload, ledger.run
    sizes = [len(order) for order in workload.orders]
    if sum(sizes) <= _CONTINUOUS_VARIABLES:
        from foldsched._completion.bulk import continuous_optimum

        continuous_optimum(ledger)
    else:
        run.side_by_side([water_filling(ledger)])
    lanes = [_with_engine(ledger)]
    if sum(map(mul, sizes, workload.machines)) <= _LATTICE_VARIABLES:
        from foldsched._completion.bulk import closest_point

        lanes.insert(0, closest_point(ledger))
    run.side_by_side([islice(lanes[0], _HEAD_START)])
    run.side_by_side(lanes)


def _with_engine(ledger: Ledger) -> Lane:
    from foldsched._completion.fleet import price_round_close

    yield from price_round_close(ledger)
