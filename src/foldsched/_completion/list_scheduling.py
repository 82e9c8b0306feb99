"""Schedules for counts of any size: in Smith's order, each job to where it ends earliest."""

from collections.abc import Sequence
from dataclasses import replace

from foldsched._completion.workload import Workload, smith_order
from foldsched._model.bricks import Bundle
from foldsched._shop.greedy import longest_first
from foldsched._shop.types import Packing

Totals = list[list[int]]
"""For each kind, how many jobs of each type all its machines run together."""


def on_fastest(workload: Workload) -> Packing:
    """A crude schedule in no time: each type in equal parts on the machines of its fastest kind,
    and what does not divide on the first of them."""
    shares: list[list[tuple[int, int, int]]] = [[] for _ in workload.machines]
    for j, times in enumerate(zip(*workload.times, strict=True)):
        kind = times.index(workload.shortest_times[j])
        shares[kind].append((j, *divmod(workload.counts[j], workload.machines[kind])))
    packing = []
    for kind, (machines, jobs) in enumerate(zip(workload.machines, shares, strict=True)):
        first = workload.ordered(kind, [(j, part + rest) for j, part, rest in jobs])
        others = workload.ordered(kind, [(j, part) for j, part, _ in jobs])
        packing += [Bundle(kind, 1, first), Bundle(kind, machines - 1, others)]
    return [bundle for bundle in packing if bundle.copies]


def first_schedule(workload: Workload) -> Packing:
    order = smith_order(workload.weights, workload.shortest_times)
    return _list_schedule(workload, order, workload.counts, range(len(workload.machines)))


def spread(workload: Workload, totals: Totals) -> Packing:
    """Spread each kind's jobs over its machines. With equal weights or times, no way is better."""
    return [
        bundle
        for kind, (order, counts) in enumerate(zip(workload.orders, totals, strict=True))
        for bundle in _list_schedule(workload, [j for j in order if counts[j]], counts, [kind])
    ]


def totals_of(workload: Workload, packing: Packing) -> Totals:
    totals = [[0] * len(workload.counts) for _ in workload.machines]
    for kind, copies, configuration in packing:
        for j, amount in configuration:
            totals[kind][j] += copies * amount
    return totals


def _list_schedule(
    workload: Workload, order: Sequence[int], counts: Sequence[int], kinds: Sequence[int]
) -> Packing:
    shop, origins = workload.shop, [workload.origins[j] for j in order]
    # The types of a uniform shop are placed in the order in which it lists them.
    listed = replace(
        shop,
        counts=tuple([counts[j] for j in order]),
        kinds=tuple(
            replace(shop.kinds[k], sizes=tuple([shop.kinds[k].sizes[j] for j in origins]))
            for k in kinds
        ),
        uniform=True,
    )
    return [
        Bundle(kinds[k], copies, workload.ordered(kinds[k], [(order[i], n) for i, n in jobs]))
        for k, copies, jobs in longest_first(listed)
    ]
