"""Schedules for counts of any size: in Smith's order, each job to where it ends earliest."""

from collections.abc import Sequence
from dataclasses import replace

from foldsched._completion.workload import Workload, smith_order
from foldsched._model.bricks import Bundle
from foldsched._shop.greedy import longest_first
from foldsched._shop.types import Packing

Totals = list[list[int]]
"""For each kind, how many jobs of each type all its machines run together."""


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
