"""Which strategies run on the load objectives, and in what order."""

from collections.abc import Iterator
from itertools import count

from foldsched._balance import counting
from foldsched._balance.configurations import Configurations
from foldsched._balance.thresholds import Thresholds
from foldsched._run import Run
from foldsched._shop.greedy import longest_first
from foldsched._shop.types import Packing, Shop


def balance(shop: Shop, objective: str, run: Run[Packing]) -> None:
    thresholds = Thresholds(shop, objective, run, longest_first(shop))

    def lane() -> Iterator[None]:
        yield from thresholds.raise_bound(counting.by_volume, 0)
        yield from thresholds.raise_bound(counting.by_counting, 0)
        engine = Configurations()
        for turn in count():
            steps = 1_000_000_000 << turn
            engine.learn(run.solution or [])
            yield from thresholds.raise_bound(engine.price, steps)
            yield from thresholds.close_in(engine.decide, steps, 2)
            yield

    run.side_by_side([lane()])
