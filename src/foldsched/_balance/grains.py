"""Peeling for machines of which several are alike.

A pooled kind hides that each of its machines leaves room unused. If the sizes of the types that it
takes for free have a common divisor, call that a grain. The kind's machines then stay apart, and
take the other types and as many grains as they can. One more machine takes the free types and the
other grains, and has just the room for all grains. Every schedule gives one of this question.
"""

from math import gcd

from foldsched._balance.peeling import peel
from foldsched._balance.pooling import dealt_out, pooled
from foldsched._balance.question import KERNEL_LIMIT, Answer, Bins, Question, Refutation
from foldsched._balance.rates import Rates
from foldsched._engine.problem import Allowance, Prices
from foldsched._kernels.core import Stop

# With more machines and job types together, the exact simplex takes seconds.
_MOST_ROWS = 100
# The kernel adds loads in 128 bits.
_MOST_LOAD = 2**118


def suits_peeling(question: Question) -> bool:
    sizes = [size for bins in question.bins for size in bins.sizes if size is not None]
    return (
        len(question.counts) + len(question.bins) <= _MOST_ROWS
        and question.work * question.machines < _MOST_LOAD
        and all(0 < size < KERNEL_LIMIT for size in sizes)
    )


class Peeling:
    """Strategies for the questions of one solve, which must all have the same one end.

    They keep the rates of the first question, so its ends should not be far too small.
    """

    def __init__(self) -> None:
        self._pooled: Rates | None = None
        self._grained: Rates | None = None

    def price(self, question: Question, steps: int, stop: Stop) -> Refutation | None:
        """Refute by the assignment LP."""
        rates = self._pooled_rates(question, stop)
        if rates.budget(pooled(question)) >= 0:
            return None
        return Refutation("certificate", "prices", Prices(rates.prices, 0).lowest_terms().rows)

    def decide(self, question: Question, steps: int, stop: Stop) -> Answer:
        if refutation := self.price(question, steps, stop):
            return refutation
        rates = self._pooled_rates(question, stop)
        relaxed, kinds = _grained(question, rates)
        if len(kinds) > len(question.bins):
            rates = self._grained = self._grained or Rates(relaxed, Allowance(stop))
        answer = peel(relaxed, rates, steps, stop)
        if not isinstance(answer, list):
            return answer
        amounts = [[0] * len(relaxed.counts) for _ in question.bins]
        for machine, _, jobs in answer:
            for j, n in jobs:
                amounts[kinds[machine]][j] += n
        types = range(len(question.counts))
        pools = [tuple((j, row[j]) for j in types if row[j]) for row in amounts]
        return dealt_out(question, pools, steps, stop)

    def _pooled_rates(self, question: Question, stop: Stop) -> Rates:
        self._pooled = self._pooled or Rates(pooled(question), Allowance(stop))
        return self._pooled


def _grained(question: Question, rates: Rates) -> tuple[Question, list[int]]:
    """The question of single machines, and the kind of each. Grains are its last job types."""
    types, pools = len(question.counts), pooled(question).bins
    counts, rows = list(question.counts), types + len(pools)
    machines: list[tuple[int, dict[int, int | None], Bins]] = []
    for kind, bins in enumerate(question.bins):
        sizes = dict(enumerate(bins.sizes))
        free = {j: rates.sizes[kind][j] for j in sizes if rates.costs.get((kind, j)) == 0}
        grain = gcd(*free.values()) if bins.number > 1 and rates.of_machine[kind] else 1
        if grain <= 1 or rows + bins.number >= _MOST_ROWS:
            machines.append((kind, sizes, pools[kind]))
            continue
        rows += bins.number + 1
        room = bins.load(tuple((j, counts[j]) for j in free))
        grains = {len(counts): grain}
        counts.append(room // grain)
        apart = {j: size for j, size in sizes.items() if j not in free}
        machines += [(kind, apart | grains, bins)] * bins.number
        ends = (room, None) if question.covering else (0, room)
        machines.append((kind, {j: sizes[j] for j in free} | grains, Bins(1, (), *ends)))
    singles = [
        Bins(1, tuple(map(sizes.get, range(len(counts)))), bins.low, bins.high)
        for _, sizes, bins in machines
    ]
    return Question(tuple(counts), tuple(singles), False), [kind for kind, _, _ in machines]
