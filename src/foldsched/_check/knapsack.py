"""The dearest load that one machine can take."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import floor

from foldsched._model.errors import CheckError

# The longest table over loads. Beyond it, only loads that occur are kept.
_TABLE_LENGTH = 2**25
# More loads than any certificate of foldsched's needs, and about 500 MB.
_MOST_STATES = 2**22


class Knapsack:
    """Choose from `items`, counts by (size, price), a load between `least` and `most`."""

    def __init__(self, items: Mapping[tuple[int, int], int], least: int, most: int | None) -> None:
        self._free = sum(n * price for (size, price), n in items.items() if not size and price > 0)
        total = sum(size * n for (size, _), n in items.items())
        self._least = max(least, 0)
        self._most = total if most is None else min(most, total)
        self._open_ended = most is None and all(price <= 0 for _, price in items)
        self._items = sorted(
            (
                (size, price, min(n, self._most // size))
                for (size, price), n in items.items()
                if 0 < size <= self._most
            ),
            key=lambda item: Fraction(-item[1], item[0]),
        )

    def _greedy(self) -> list[Fraction] | None:
        """The best amounts if jobs could be cut; None if even then no load fits."""
        load = Fraction(0)
        amounts = []
        for size, price, n in self._items:
            room = (self._most if price > 0 else self._least) - load
            amounts.append(max(Fraction(0), min(Fraction(n), room / size)))
            load += amounts[-1] * size
        return amounts if self._least <= load <= self._most else None

    def fractional_bound(self) -> int | None:
        """No load is dearer than this; None if there is no load."""
        amounts = self._greedy()
        if amounts is None:
            return None
        return self._free + floor(sum(x * i[1] for x, i in zip(amounts, self._items, strict=True)))

    def optimum(self) -> int | None:
        """The price of the dearest load; None if there is no load.

        Some optimum differs from the greedy amounts by at most 2·(largest size) + 1 jobs
        (Eisenbrand and Weismantel's proximity theorem for one row), so the rest is settled first.
        """
        amounts = self._greedy()
        if amounts is None:
            return None
        largest = max((size for size, _, _ in self._items), default=0)
        radius = 2 * largest + 2
        load, worth, pieces = 0, self._free, []
        for (size, price, n), amount in zip(self._items, amounts, strict=True):
            settled = max(0, floor(amount) - radius)
            load += settled * size
            worth += settled * price
            open_jobs = min(n, floor(amount) + radius) - settled
            pieces += [(size * part, price * part) for part in _binary_parts(open_jobs)]
        least = max(0, self._least - load)
        most = min(self._most - load, sum(size for size, _ in pieces))
        if self._open_ended:
            most = min(most, least + largest)
        few_loads = len(pieces) < most.bit_length()
        solve = _by_table if most <= _TABLE_LENGTH and not few_loads else _by_states
        best = solve([piece for piece in pieces if piece[0] <= most], least, most)
        return None if best is None else worth + best


def _binary_parts(count: int) -> Iterator[int]:
    """Parts whose subsets add up to every number from 0 to `count`."""
    part = 1
    while count > 0:
        yield min(part, count)
        count -= part
        part *= 2


def _by_table(pieces: list[tuple[int, int]], least: int, most: int) -> int | None:
    import numpy

    reach = sum(abs(price) for _, price in pieces)
    best = numpy.full(most + 1, -2 * reach - 1, dtype=numpy.int64 if reach < 2**61 else object)
    best[0] = 0
    for size, price in pieces:
        numpy.maximum(best[size:], best[:-size] + price, out=best[size:])
    top = int(best[least:].max()) if least <= most else -reach - 1
    return top if top >= -reach else None


def _by_states(pieces: list[tuple[int, int]], least: int, most: int) -> int | None:
    """Keeps the best price of each load, less the loads that a smaller allowed one beats."""
    states = {0: 0}
    for size, price in pieces:
        for load, worth in list(states.items()):
            if load + size <= most:
                states[load + size] = max(states.get(load + size, worth + price), worth + price)
        record = None
        for load in sorted(load for load in states if load >= least):
            if record is not None and states[load] <= record:
                del states[load]
            else:
                record = states[load]
        if len(states) > _MOST_STATES:
            raise CheckError("the certificate is too large to verify")
    return max((worth for load, worth in states.items() if load >= least), default=None)
