"""Seeded random instances on one machine, and their optima by trying everything."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

from foldsched import Instance, Job, Machine, check, solve

TIMED_OBJECTIVES = ("profit", "weighted-completion", "weighted-flow", "weighted-tardiness")
LIMITS = ("none", "max_rejected", "max_accepted", "both")
MACHINE = [Machine("m")]


def random_instance(seed, objective, *, preemptive=False, limits="none", releases=True, jobs=5):
    """Zeros, copies, fractions, speeds, long numbers and jobs that cannot run all turn up."""
    rng = random.Random(f"{seed} {objective} {preemptive} {limits}")
    longest = rng.choice([2, 4, 9, 30])
    fine = rng.choice([1, 1, 1, 1, 10**6, 10**45])
    unit = rng.choice([1, 1, 1, Fraction(1, 3), Fraction(5, 2)])
    odd = rng.choice([0, 0.15])

    def time(spans):
        return unit * rng.randint(0 if rng.random() < odd else 1, int(spans * longest * fine))

    def job(name, count):
        duration, release = time(1), time(jobs / 3) if releases and rng.random() < 0.8 else 0
        weight = rng.choice([0, Fraction(1, 2)]) if rng.random() < odd else rng.randint(1, 9)
        deadlines = sorted({release + time(2) + Fraction(rng.randrange(2), 7) for _ in range(3)})
        gains = sorted((rng.randint(0, 40) for _ in deadlines), reverse=True)
        return Job(
            name,
            {"spare": 1} if rng.random() < odd / 3 else duration,
            count,
            weight=weight,
            rejection_cost=time(3 * jobs) if rng.random() < 0.8 else None,
            release=release,
            due=release + time(2) - time(0.5),
            profit=list(zip(deadlines, gains, strict=True)),
        )

    listed, left = [], jobs
    while left:
        count = 0 if rng.random() < odd / 3 else min(left, rng.choice([1, 1, 1, 2, 3]))
        listed.append(job(f"j{len(listed)}", count))
        left -= count
    machines = [Machine("spare", 0), Machine("m", speed=rng.choice([1, 1, 2, Fraction(3, 2)]))]
    return Instance(
        listed,
        machines,
        objective,
        preemptive=preemptive,
        max_rejected=rng.randint(0, jobs) if limits in ("max_rejected", "both") else None,
        max_accepted=rng.randint(1, jobs) if limits in ("max_accepted", "both") else None,
    )


def running_time(instance, job):
    machine = next(machine for machine in instance.machines if machine.count)
    duration = job.duration_on(machine.name)
    return None if duration is None else Fraction(duration) / machine.speed


def term(objective, job, end):
    """What a job that ends at `end` adds to the objective."""
    if objective == "profit" and callable(job.profit):
        return job.profit(end)
    if objective == "profit":
        return max((gain for by, gain in job.profit if end <= by), default=0)
    start = {"weighted-flow": job.release, "weighted-tardiness": job.due}.get(objective, 0)
    return job.weight * max(0, end - start)


def _within_limits(instance, accepted):
    rejected = sum(job.count for job in instance.jobs) - accepted
    limits = ((instance.max_rejected, rejected), (instance.max_accepted, accepted))
    return all(limit is None or used <= limit for limit, used in limits)


def optimum(instance):
    """The best value over all selections and orders; None if there is no schedule.

    With preemption, the last of a set of jobs to finish does so when all their work can be done.
    """
    jobs = [job for job in instance.jobs for _ in range(job.count)]
    times = [running_time(instance, job) for job in jobs]
    objective = instance.objective
    best = max if objective == "profit" else min

    @cache
    def in_order(order):
        if not order:
            return 0, 0
        end, value = in_order(order[:-1])
        end = max(end, jobs[order[-1]].release) + times[order[-1]]
        return end, value + term(objective, jobs[order[-1]], end)

    @cache
    def in_pieces(chosen):
        end = 0
        for j in sorted(chosen, key=lambda j: jobs[j].release):
            end = max(end, jobs[j].release) + times[j]
        lasts = (in_pieces(chosen - {j}) + term(objective, jobs[j], end) for j in chosen)
        return best(lasts, default=0)

    def value(chosen):
        lasting = [j for j in chosen if times[j]]
        total = sum(
            term(objective, jobs[j], Fraction(jobs[j].release)) for j in chosen - {*lasting}
        )
        if objective != "profit":
            total += sum(job.rejection_cost for j, job in enumerate(jobs) if j not in chosen)
        if instance.preemptive:
            return total + in_pieces(frozenset(lasting))
        return total + best(in_order(order)[1] for order in permutations(lasting))

    possible = [j for j, time in enumerate(times) if time is not None]
    required = {j for j, job in enumerate(jobs) if job.rejection_cost is None and best is min}
    sizes = [size for size in range(len(jobs) + 1) if _within_limits(instance, size)]
    selections = (set(chosen) for size in sizes for chosen in combinations(possible, size))
    return best((value(chosen) for chosen in selections if required <= chosen), default=None)


def rejection_optimum(instance):
    """Without releases, over all numbers of accepted jobs. Of two jobs, one delays the other."""
    jobs = instance.jobs
    times = [running_time(instance, job) for job in jobs]
    choices = [
        [x for x in range(job.count + 1) if time is not None or x == 0]
        for job, time in zip(jobs, times, strict=True)
    ]

    def cost(amounts):
        taken = [(x, p, job.weight) for x, p, job in zip(amounts, times, jobs, strict=True) if x]
        own = sum(p * w * x * (x + 1) / 2 for x, p, w in taken)
        pairs = sum(x * y * min(p * v, q * w) for (x, p, w), (y, q, v) in combinations(taken, 2))
        left = zip(jobs, amounts, strict=True)
        return own + pairs + sum((job.count - x) * (job.rejection_cost or 0) for job, x in left)

    def allowed(amounts):
        pairs = zip(jobs, amounts, strict=True)
        kept = all(x == job.count or job.rejection_cost is not None for job, x in pairs)
        return kept and _within_limits(instance, sum(amounts))

    return min(map(cost, filter(allowed, product(*choices))), default=None)


def solved(instance, method="auto", **options):
    """The result, which has passed `check`."""
    result = solve(instance, method=method, **{"threads": 1, **options})
    verdict = check(instance, result)
    assert verdict.bound == (result.proof["kind"] == "certificate")
    return result


def assert_proves(instance, expected, method="auto"):
    result = solved(instance, method)
    assert (result.status, result.value) == (
        "infeasible" if expected is None else "optimal",
        expected,
    )
    return result


def with_jobs(instance, change):
    """The instance with the fields that `change(job)` gives replaced in each job."""
    return replace(instance, jobs=[replace(job, **change(job)) for job in instance.jobs])
