"""Seeded random instances on parallel machines, small enough for brute force."""

import random
from fractions import Fraction

from foldsched import Instance, Job, Machine

MODELS = ("identical", "uniform", "restricted", "unrelated")


def small_instance(seed, model, objective="makespan", *, jobs=8, machines=4, longest=None):
    """Zero durations, weights and counts, fractions and forbidden pairs all turn up."""
    rng = random.Random(f"{seed} {model}")
    longest = longest or rng.choice([3, 12, 40, 1000])
    denominator = rng.choice([1, 1, 1, 10, 3])

    def duration():
        return Fraction(
            rng.randint(0 if rng.random() < 0.3 else longest // 4, longest), denominator
        )

    def speed():
        return 1 if model == "identical" else rng.choice([1, 1, 2, 3, 5, Fraction(3, 2)])

    fleet = [
        Machine(f"m{k}", count, speed())
        for k, count in enumerate(_parts(rng, rng.randint(1, machines), 3))
    ]

    def durations():
        if model in ("identical", "uniform"):
            return duration()
        shared = duration() if model == "restricted" else None
        sure = rng.choice([machine for machine in fleet if machine.count])
        allowed = [machine for machine in fleet if machine is sure or rng.random() < 0.75]
        return {m.name: duration() if shared is None else shared for m in allowed}

    listed = [
        Job(f"j{j}", durations(), count, weight=rng.choice([0, 1, 1, 2, 5, 9, Fraction(1, 2)]))
        for j, count in enumerate(_parts(rng, rng.randint(jobs // 2, jobs), rng.choice([1, 4])))
    ]
    return Instance(listed, fleet, objective)


def _parts(rng, total, largest):
    while total:
        part = 0 if rng.random() < 0.05 else rng.randint(1, min(largest, total))
        yield part
        total -= part
