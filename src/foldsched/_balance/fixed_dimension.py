"""Few machines: one integer variable for each machine and job type."""

from collections.abc import Sequence

from foldsched._balance.question import Answer, Question, Refutation, bundled
from foldsched._engine.problem import SMALL, Allowance
from foldsched._kernels.core import Stop
from foldsched._shop.types import Packing

# The lattice solver's nodes take about a millisecond, and up to this many variables few are needed.
_NODE_STEPS = 1_000_000
_MOST_LATTICE_VARIABLES = 100
# Beyond this, alike machines give the MIP solver too much symmetry.
_MOST_MIP_VARIABLES = 1000


def _variables(question: Question) -> int:
    return question.machines * (len(question.counts) + 1)


def suits_lattice(question: Question) -> bool:
    return _variables(question) <= _MOST_LATTICE_VARIABLES


def suits_mip(question: Question) -> bool:
    return _variables(question) <= _MOST_MIP_VARIABLES


class _Assignment:
    """The pairs of a single machine and a job type that it can run, and each machine's window."""

    def __init__(self, question: Question) -> None:
        self.kinds = [kind for kind, bins in enumerate(question.bins) for _ in range(bins.number)]
        self.windows = [question.window(question.bins[kind]) for kind in self.kinds]
        self.pairs = [
            (machine, j, size)
            for machine, kind in enumerate(self.kinds)
            for j, size in enumerate(question.bins[kind].sizes)
            if size is not None
        ]

    def packing(self, amounts: Sequence[int]) -> Packing:
        jobs: list[list[tuple[int, int]]] = [[] for _ in self.kinds]
        for (machine, j, _), amount in zip(self.pairs, amounts, strict=False):
            if amount:
                jobs[machine].append((j, amount))
        return bundled(zip(self.kinds, jobs, strict=True))


def by_lattice(question: Question, steps: int, stop: Stop) -> Answer:
    """The rows are the job types and then the machines, whose loads are variables too."""
    from foldsched._lattice.solver import IntegerProgram, minimise

    assignment = _Assignment(question)
    pairs, windows = assignment.pairs, assignment.windows
    if any(low > high for low, high in windows):
        return Refutation("search")
    machines, types = range(len(windows)), range(len(question.counts))
    rows = [[*(int(j == row) for _, j, _ in pairs), *(0 for _ in machines)] for row in types]
    rows += [
        [*(size * (i == row) for i, _, size in pairs), *(-(i == row) for i in machines)]
        for row in machines
    ]
    program = IntegerProgram(
        rows,
        rhs=[*question.counts, *(0 for _ in machines)],
        lower=[*(0 for _ in pairs), *(low for low, _ in windows)],
        upper=[*(None for _ in pairs), *(high for _, high in windows)],
        linear=[0] * (len(pairs) + len(windows)),
    )
    outcome = minimise(program, stop, nodes=steps // _NODE_STEPS + 1)
    if outcome.point is None:
        return Refutation("search") if outcome.complete else None
    return assignment.packing(outcome.point)


class LeastMiss:
    """HiGHS on the same model, where all numbers are small. It minimises the load by which any
    machine misses its window, so one solve also refutes all windows that are less than that wider.
    """

    def __init__(self) -> None:
        self._refuted: list[list[tuple[int, int]]] = []

    def __call__(self, question: Question, steps: int, stop: Stop) -> Answer:
        assignment = _Assignment(question)
        for known in self._refuted:
            ends = zip(known, assignment.windows, strict=True)
            if all(low <= a and b <= high for (low, high), (a, b) in ends):
                return Refutation("mip")
        sizes = [size for _, _, size in assignment.pairs]
        highs = [high for _, high in assignment.windows if not question.covering]
        if max(*question.counts, *sizes, *highs, *(low for low, _ in assignment.windows)) > SMALL:
            return None
        amounts, ended = _least_miss(question, assignment, Allowance(stop, steps))
        if amounts is None:
            return None
        *amounts, miss = amounts
        placed = [0] * len(question.counts)
        for (_, j, _), amount in zip(assignment.pairs, amounts, strict=True):
            placed[j] += amount
        if tuple(placed) != question.counts or min(amounts) < 0:
            return None
        if ended and miss > 0:
            self._refuted.append([(a - miss + 1, b + miss - 1) for a, b in assignment.windows])
        return assignment.packing(amounts)


def _least_miss(
    question: Question, assignment: _Assignment, work: Allowance
) -> tuple[list[int] | None, bool]:
    """The rows are the job types, and then the ends of windows that bind. The miss comes last."""
    from foldsched._engine import highs

    limits: list[float] = list(question.counts)
    ends: list[list[tuple[int, int]]] = [[] for _ in assignment.windows]
    for own, (low, high) in zip(ends, assignment.windows, strict=True):
        for sign, end, binds in ((-1, low, low > 0), (1, high, not question.covering)):
            if binds:
                own.append((len(limits), sign))
                limits.append(sign * end)
    unlimited = [-highs.INFINITY] * (len(limits) - len(question.counts))
    model = highs.new_model([*question.counts, *unlimited], limits)
    columns = [
        ((j, 1), *((row, sign * size) for row, sign in ends[machine]))
        for machine, j, size in assignment.pairs
    ]
    miss = tuple((row, -1) for own in ends for row, _ in own)
    highs.add_columns(model, [*columns, miss], [*(0.0 for _ in columns), 1.0])
    return highs.solve_mip(model, work)
