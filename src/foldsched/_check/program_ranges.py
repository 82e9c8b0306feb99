"""The range that each variable of an n-fold program has in any solution, as single rows show it."""

from collections.abc import Sequence

from foldsched._model.program import Program

Range = tuple[int | None, int | None]
"""None is infinite."""

# Ranges can shrink without end. Certificates may rely on this many rounds over all rows.
_ROUNDS = 8

_Part = tuple[int, Sequence[int], list[Range]]
"""How many bricks, their entries in a row, and their ranges."""


def implied_ranges(program: Program) -> dict[int, list[Range]] | None:
    """By the index of each brick whose count is not 0. None if some variable has no value."""
    bricks = {index: brick for index, brick in enumerate(program.bricks) if brick.count}
    ranges = {i: list(zip(brick.lower, brick.upper, strict=True)) for i, brick in bricks.items()}
    rows: list[tuple[list[_Part], str, int]] = [
        ([(1, row, ranges[index])], sense, side)
        for index, brick in bricks.items()
        for row, sense, side in zip(brick.A2, brick.sense, brick.b, strict=True)
    ]
    for at, (sense, side) in enumerate(zip(program.sense, program.b, strict=True)):
        rows.append(([(b.count, b.A1[at], ranges[i]) for i, b in bricks.items()], sense, side))
    for low, high in (pair for each in ranges.values() for pair in each):
        if low is not None and high is not None and low > high:
            return None
    signs = {"=": (1, -1), "<=": (1,), ">=": (-1,)}
    for _ in range(_ROUNDS):
        before = [list(each) for each in ranges.values()]
        for parts, sense, side in rows:
            if not all(_limit(parts, sign, sign * side) for sign in signs[sense]):
                return None
        if before == list(ranges.values()):
            break
    return ranges


def _limit(parts: Sequence[_Part], sign: int, most: int) -> bool:
    """Narrow the ranges so that `sign` times the row is at most `most`; False if it cannot be."""
    terms = []
    known = unknown = 0
    for count, row, ranges in parts:
        for j, entry in enumerate(row):
            if factor := sign * entry:
                end = ranges[j][factor < 0]
                terms.append((ranges, j, factor, end))
                known += 0 if end is None else count * factor * end
                unknown += count if end is None else 0
    for ranges, j, factor, end in terms:
        if unknown == (end is None):
            room = most - known + factor * (end or 0)
            low, high = ranges[j]
            if factor > 0:
                ranges[j] = low, room // factor if high is None else min(high, room // factor)
            else:
                least = -(room // -factor)
                ranges[j] = least if low is None else max(low, least), high
    return bool(unknown) or known <= most
