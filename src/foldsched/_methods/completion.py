"""How the methods for weighted completion start."""

from operator import mul

from foldsched._completion.ledger import Ledger
from foldsched._completion.list_scheduling import first_schedule
from foldsched._completion.workload import Workload
from foldsched._run import Run
from foldsched._shop.types import Packing, Shop


def list_scheduled(shop: Shop, run: Run[Packing]) -> Ledger:
    """A ledger with the list schedule, and the bound that gives each job a machine of its own."""
    workload = Workload.of(shop)
    ledger = Ledger(workload, run, first_schedule(workload))
    alone = list(map(mul, workload.weights, workload.shortest_times))
    ledger.prove_by_prices(sum(map(mul, alone, workload.counts)), alone, 1)
    run.stop.poll()
    return ledger
