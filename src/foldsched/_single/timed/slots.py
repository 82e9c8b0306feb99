"""Where the price of time may change, and a first guess at it from a good schedule."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from foldsched._single.timed.ledger import Ledger
from foldsched._single.timetable import pieces_of


def boundaries(ledger: Ledger, quantum: int, slots: int) -> list[int]:
    """Where prices may change, in quanta: close together wherever much happens."""
    problem = ledger.problem
    jobs, horizon = problem.jobs, problem.horizon
    events = set(problem.ends(ledger.order))
    forced = problem.least > sum(job.required for job in jobs)
    for job in jobs:
        last = None if forced or job.required else job.last_gainful_end()
        events |= {job.release, job.release + job.duration, horizon if last is None else last}
        events |= {job.due, *job.deadlines[:: len(job.deadlines) // slots + 1]}
    times = sorted({max(0, min(time, horizon)) // quantum for time in events} | {0})
    while len(times) <= slots:
        halves = [(a + b) // 2 for a, b in pairwise(times) if b - a > 1]
        if not halves:
            return times
        times = sorted(times + halves)
    return [times[slot * (len(times) - 1) // slots] for slot in range(slots + 1)]


def first_prices(ledger: Ledger, times: Sequence[int]) -> list[Fraction]:
    """A price for each slot: what a tick earns in the best order, or what losing one costs it."""
    jobs = [ledger.problem.jobs[j] for j in ledger.order]
    if any(job.weight for job in jobs):
        return _cost_of_delay(ledger, times)
    busy = sum(job.duration for job in jobs) or 1
    rate = Fraction(max(ledger.gain, 0), busy)
    last = max(ledger.problem.ends(ledger.order), default=0)
    return [rate * (start < last) for start in times[:-1]]


def _cost_of_delay(ledger: Ledger, times: Sequence[int]) -> list[Fraction]:
    """Let the accepted jobs interrupt each other by their ratios of weight to duration.

    A lost tick then pushes on the work of the lowest ratio so far, until the machine is idle. The
    sum of those ratios is the best price for weighted flow, if work is charged as it is done.
    """
    jobs = [job for j in ledger.order if (job := ledger.problem.jobs[j]).duration]
    scale = max((job.duration for job in jobs), default=1) ** 2
    jobs.sort(key=lambda job: -job.weight * scale // job.duration)
    all_pieces = pieces_of([(job.release, job.duration) for job in jobs], preemptive=True)
    coming = sorted(
        (start, end, job.weight * scale // job.duration, pieces[-1][1] > job.due)
        for job, pieces in zip(jobs, all_pieces, strict=True)
        for start, end in pieces
    )
    prices = []
    lowest: list[tuple[int, int]] = []  # Ratios and their lengths; the earliest and highest last.
    total = now = 0
    for low, high in reversed(list(pairwise(times))):
        middle = (low + high) // 2
        while coming and coming[-1][1] > middle:
            start, end, ratio, late = coming.pop()
            if end < now:
                lowest, total = [], 0
            now = max(start, middle)
            if start < middle:
                coming.append((start, middle, ratio, late))
            if late:
                length = end - now
                while lowest and lowest[-1][0] >= ratio:
                    higher, stretch = lowest.pop()
                    total, length = total - higher * stretch, length + stretch
                lowest.append((ratio, length))
                total += ratio * length
        prices.append(Fraction(total * (now <= middle), scale))
    return prices[::-1]
