"""Few job types on any number of machines: price, round and close with the engine."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from foldsched._completion.ledger import Ledger, Mixes
from foldsched._completion.oracle import SmithOracle
from foldsched._engine.closing import close
from foldsched._engine.master import Column
from foldsched._engine.problem import Allowance, Bound, Exhausted, Prices, Problem, Solution
from foldsched._engine.relaxation import Relaxation, price
from foldsched._engine.rounding import Dive
from foldsched._model.bricks import Bundle
from foldsched._run import Lane

# The first allowance of each step, in steps of about a nanosecond. It doubles every round.
_FIRST_STEPS = 300_000_000
# Seeding with neighbours adds twice as many columns as a kind has types.
_MOST_TYPES_FOR_NEIGHBOURS = 30


def price_round_close(ledger: Ledger, hint: tuple[list[int], int] | None) -> Lane:
    """`hint` is prices, with their scale, that are good enough to close from."""
    workload, stop = ledger.workload, ledger.run.stop
    oracles = [SmithOracle(workload, kind) for kind in range(len(workload.machines))]
    problem = Problem(tuple(workload.counts), tuple(workload.machines), tuple(oracles))
    relaxation = Relaxation(_seeds(ledger, oracles))
    steps = _FIRST_STEPS

    def offer(solution: Solution | None) -> None:
        if solution is not None:
            ledger.offer([Bundle(kind, n, member.configuration) for kind, member, n in solution])

    def finish(bound: Bound) -> None:
        solution, proof = close(problem, bound, ledger.upper, Allowance(stop, steps))
        offer(solution)
        if proof:
            ledger.prove(ledger.upper, proof)

    while True:
        with suppress(Exhausted):
            if hint:
                hinted, _ = price(problem, Prices(*hint), Allowance(stop, steps))
                _certify(ledger, oracles, hinted)
                finish(hinted)
            bound, usage = relaxation.solve(problem, Allowance(stop, steps), ledger.upper)
            break
        steps *= 2
        yield None
    if bound is None:
        return
    _certify(ledger, oracles, bound)
    departures = 0
    while True:
        yield None
        if usage is not None:
            with suppress(Exhausted):
                dive = Dive(relaxation, Allowance(stop, steps // 4))
                offer(dive.round(problem, usage, ledger.upper, departures))
        finish(bound)
        steps, departures = 2 * steps, departures + 1


def _seeds(ledger: Ledger, oracles: Sequence[SmithOracle]) -> Iterator[Column]:
    """The best schedule's configurations. Their neighbours hold the first prices near the slopes
    there, which spares a long descent when loads are vast."""
    workload = ledger.workload
    yield from ((kind, oracle.member([])) for kind, oracle in enumerate(oracles))
    unseen = set(range(len(oracles)))
    for kind, _, configuration in ledger.best:
        yield kind, oracles[kind].member(configuration)
        if kind in unseen and len(workload.counts) <= _MOST_TYPES_FOR_NEIGHBOURS:
            unseen.remove(kind)
            amounts = dict(configuration)
            for j in workload.orders[kind]:
                for amount in (amounts.get(j, 0) - 1, amounts.get(j, 0) + 1):
                    if 0 <= amount <= workload.counts[j]:
                        yield kind, oracles[kind].member(list({**amounts, j: amount}.items()))


def _certify(ledger: Ledger, oracles: Sequence[SmithOracle], bound: Bound) -> None:
    def mixes() -> Mixes:
        found = enumerate(oracle.mix(bound.prices) for oracle in oracles)
        return {kind: mix for kind, mix in found if mix is not None}

    ledger.prove_by_prices(bound.value, bound.prices.rows, bound.prices.scale, mixes=mixes)
