"""Verifies the result of an n-fold program: its solution, its status, and a ray if it has one."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from operator import mul
from typing import Any

from foldsched._check import program_prices
from foldsched._check.claims import number, require
from foldsched._model.errors import InputError, quoted
from foldsched._model.numbers import Exact, as_text
from foldsched._model.program import Brick, Program, brick_cost
from foldsched._model.program_result import STATUSES, BrickGroup, ProgramResult
from foldsched._model.result import PROOF_KINDS, Verdict


def check_program(program: Program, result: ProgramResult) -> Verdict:
    if not isinstance(program, Program) or not isinstance(result, ProgramResult):
        raise InputError("check takes an n-fold program and the result of solving it.")
    status, value, bound = result.status, result.value, result.bound
    require(status in STATUSES, f"{quoted(status)} is not a status")
    solved, concluded = status in ("optimal", "feasible"), status in ("infeasible", "unbounded")
    if solved:
        cost = _cost(program, result.bricks)
        require(value == cost, f"the solution costs {as_text(cost)}, which is not the stated value")
        require(bound is None or bound <= cost, "the solution is better than the bound allows")
        matches = "is" if bound == value else "is not"
        cause = f"the status is {status}, but the bound {matches} the value"
        require((status == "optimal") == (bound == value), cause)
    else:
        cause = f"a result that is {status} has no solution and no value"
        require(value is None and not result.bricks, cause)
    require(not concluded or bound is None, f"a result that is {status} has no bound")
    if bound is None and not concluded:
        return Verdict(value=solved, bound=False)
    proof = result.proof or {}
    require(proof.get("kind") in PROOF_KINDS, "the result does not say what kind of proof it has")
    if proof["kind"] != "certificate":
        return Verdict(value=solved, bound=False)
    if bound is not None:
        program_prices.verify_bound(program, bound, proof)
    elif status == "unbounded":
        _verify_ray(program, proof)
    elif "multipliers" in proof:
        program_prices.verify_indivisible(program, proof)
    else:
        program_prices.verify_infeasible(program, proof)
    return Verdict(value=solved, bound=True)


def _cost(program: Program, groups: Iterable[BrickGroup]) -> Exact:
    """The cost of a solution, which must meet all bounds, rows and counts."""
    sums, total = [0] * len(program.b), Fraction(0)
    used: Counter[int] = Counter()
    for group in groups:
        brick, x = _brick_at(program, group.brick, group.x), group.x
        name = f"brick {group.brick}"
        require(type(group.count) is int and group.count > 0, f"a count of {name} is not positive")
        for j, (low, entry, high) in enumerate(zip(brick.lower, x, brick.upper, strict=True)):
            inside = (low is None or low <= entry) and (high is None or entry <= high)
            require(inside, f"x[{j}] of {name} is out of its bounds")
        _require_rows(_times(brick.A2, x), brick.sense, brick.b, f"of {name}")
        sums = [s + group.count * n for s, n in zip(sums, _times(brick.A1, x), strict=True)]
        used[group.brick] += group.count
        total += group.count * brick_cost(brick, x)
    for index, brick in enumerate(program.bricks):
        if used[index] != brick.count:
            counts = f"{as_text(used[index])} times, but its count is {as_text(brick.count)}"
            require(False, f"brick {index} is used {counts}")
    _require_rows(sums, program.sense, program.b, "of the linking rows")
    return total


def _brick_at(program: Program, index: int, x: Sequence[int]) -> Brick:
    known = type(index) is int and 0 <= index < len(program.bricks)
    require(known, f"the program has no brick {quoted(index)}")
    width = len(program.bricks[index].lower)
    whole = len(x) == width and all(type(entry) is int for entry in x)
    require(whole, f"an x of brick {index} is not a list of {width} integers")
    return program.bricks[index]


def _times(matrix: Sequence[Sequence[int]], x: Sequence[int]) -> list[int]:
    return [sum(map(mul, row, x)) for row in matrix]


def _require_rows(
    sums: Sequence[int], senses: Sequence[str], sides: Sequence[int], whose: str
) -> None:
    for row, (total, sense, side) in enumerate(zip(sums, senses, sides, strict=True)):
        met = total == side or sense == ("<=" if total < side else ">=")
        require(met, f"row {row} {whose} is broken")


def _verify_ray(program: Program, proof: Mapping[str, Any]) -> None:
    """From a solution, one copy of each listed brick can move for ever, and the cost falls."""
    start = [
        BrickGroup(_whole(entry["brick"]), _whole(entry["count"]), tuple(map(_whole, entry["x"])))
        for entry in _entries(proof.get("start"), {"brick", "count", "x"})
    ]
    _cost(program, start)
    sums, slope = [0] * len(program.b), Fraction(0)
    for entry in _entries(proof.get("ray"), {"brick", "x"}):
        index, ray = _whole(entry["brick"]), list(map(_whole, entry["x"]))
        brick = _brick_at(program, index, ray)
        require(brick.count, f"the ray moves brick {index}, of which there are none")
        for j, step in enumerate(ray):
            end = brick.upper[j] if step > 0 else brick.lower[j]
            endless = end is None and not brick.quadratic[j] and brick.convex[j] is None
            require(endless or not step, f"x[{j}] of brick {index} cannot follow the ray")
        zeros = [0] * len(brick.b)
        _require_rows(_times(brick.A2, ray), brick.sense, zeros, f"of brick {index} along the ray")
        sums = [s + n for s, n in zip(sums, _times(brick.A1, ray), strict=True)]
        slope += sum(map(mul, brick.cost, ray))
    _require_rows(sums, program.sense, [0] * len(sums), "of the linking rows along the ray")
    require(slope < 0, "the cost does not fall along the ray")


def _entries(listed: Any, keys: set[str]) -> list[Any]:
    sound = isinstance(listed, list) and all(
        isinstance(entry, Mapping) and set(entry) == keys and isinstance(entry["x"], list)
        for entry in listed
    )
    require(sound, "the certificate is malformed: it needs a start and a ray")
    return list(listed)


def _whole(value: Any) -> int:
    found = number(value)
    require(found.denominator == 1, f"the certificate is malformed: {quoted(value)} is not whole")
    return found.numerator
