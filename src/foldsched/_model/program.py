"""n-fold integer programs and their bricks."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Any, TypeVar

from foldsched._model.errors import InputError, converted, quoted, unknown
from foldsched._model.numbers import TOO_LARGE, Exact, Number, exact, non_negative, simplest, whole

Vector = tuple[int, ...]
Matrix = tuple[Vector, ...]
Bounds = tuple[int | None, ...]
"""None is infinite."""
Convex = Callable[[int], Number]

SENSES = ("=", "<=", ">=")

_T = TypeVar("_T")
_set = object.__setattr__
# Simple fractions are those with this denominator, which every number up to 10 divides.
_SIMPLE = 2520 * 1000
# The relative error of a few operations on floats. Above the size, it would blur simple fractions.
_ROUNDING = 1e-14
_FINEST_FLOAT = 10**6
_BY_VARIABLE = ("lower", "upper", "cost", "quadratic", "convex")


@dataclass(frozen=True, slots=True, init=False)
class Brick:
    """`count` alike integer vectors x with `A2` x = `b` and `lower` ≤ x ≤ `upper`.

    Variable j costs `cost[j]`·x + `quadratic[j]`·x² + `convex[j](x)`. One value may stand for all
    variables, and a bound of None is infinite. `sense` turns rows of `A2` into inequalities: "=",
    "<=" or ">=", once or for each row. `A1` and `A2` default to the program's.

    The bricks of a `Program` are complete: they carry both matrices and have every list in full.
    """

    b: Vector
    lower: Bounds
    upper: Bounds
    cost: tuple[Exact, ...]
    quadratic: tuple[Exact, ...]
    convex: tuple[Convex | None, ...]
    count: int
    sense: tuple[str, ...]
    A1: Matrix
    A2: Matrix

    def __init__(
        self,
        b: Iterable[Number] = (),
        lower: Iterable[Number | None] | Number | None = 0,
        upper: Iterable[Number | None] | Number | None = None,
        cost: Iterable[Number] | Number = 0,
        quadratic: Iterable[Number] | Number = 0,
        count: Number = 1,
        *,
        convex: Iterable[Convex | None] | Convex | None = None,
        sense: Iterable[str] | str = "=",
        A1: Iterable[Iterable[Number]] | None = None,
        A2: Iterable[Iterable[Number]] | None = None,
    ) -> None:
        _set(self, "b", _listed("b", _integer, b))
        _set(self, "lower", _one_or_each("lower", _lower, lower))
        _set(self, "upper", _one_or_each("upper", _upper, upper))
        _set(self, "cost", _one_or_each("cost", exact, cost))
        _set(self, "quadratic", _one_or_each("quadratic", non_negative, quadratic))
        _set(self, "convex", _one_or_each("convex", _function, convex))
        _set(self, "count", converted("count", whole, count))
        _set(self, "sense", _senses(sense, len(self.b)))
        _set(self, "A1", None if A1 is None else matrix("A1", A1))
        _set(self, "A2", None if A2 is None else matrix("A2", A2))

    def _completed(self, program: "Program") -> "Brick":
        brick = object.__new__(Brick)
        for name in ("b", "count", "sense"):
            _set(brick, name, getattr(self, name))
        linking = program.A1 if self.A1 is None else self.A1
        local = program.A2 if self.A2 is None else self.A2
        if len(linking) != len(program.b):
            raise InputError(_mismatch("A1", len(linking), "the program's b", len(program.b)))
        if len(local) != len(self.b):
            raise InputError(_mismatch("A2", len(local), "b", len(self.b)))
        _set(brick, "A1", linking)
        _set(brick, "A2", local)
        given = {name: getattr(self, name) for name in _BY_VARIABLE}
        widths = {name: len(rows[0]) for name, rows in (("A1", linking), ("A2", local)) if rows}
        widths.update((name, len(each)) for name, each in given.items() if type(each) is tuple)
        if not widths:
            raise InputError("nothing tells how many variables it has. Give a list of bounds.")
        first, width = next(iter(widths.items()))
        for name, other in widths.items():
            if other != width:
                raise InputError(f"{first} is for {width} variables, but {name} for {other}.")
        if not width:
            raise InputError("it has no variables. At least one is needed.")
        for name, each in given.items():
            _set(brick, name, each if type(each) is tuple else (each,) * width)
        return brick


@dataclass(frozen=True, slots=True, init=False)
class Program:
    """Minimise the cost of all bricks, subject to Σ `A1` x = `b` over them.

    `sense` turns these linking rows into inequalities, as in `Brick`. Matrices and vectors may be
    lists or numpy arrays. A matrix may be left out if it has no rows or every brick has its own.
    Creating a program raises `InputError` unless all of it makes sense.
    """

    A1: Matrix
    A2: Matrix
    b: Vector
    bricks: tuple[Brick, ...]
    sense: tuple[str, ...]

    def __init__(
        self,
        A1: Iterable[Iterable[Number]] | None = None,
        A2: Iterable[Iterable[Number]] | None = None,
        b: Iterable[Number] = (),
        bricks: Iterable[Brick] = (),
        *,
        sense: Iterable[str] | str = "=",
    ) -> None:
        _set(self, "A1", () if A1 is None else matrix("A1", A1))
        _set(self, "A2", () if A2 is None else matrix("A2", A2))
        _set(self, "b", _listed("b", _integer, b))
        _set(self, "sense", _senses(sense, len(self.b)))
        if self.A1 and len(self.A1) != len(self.b):
            raise InputError(_mismatch("A1", len(self.A1), "b", len(self.b)))
        _set(self, "bricks", _listed("bricks", self._complete, bricks))

    def _complete(self, brick: object) -> Brick:
        if not isinstance(brick, Brick):
            raise InputError(f"{quoted(brick)} is not a Brick.")
        return brick._completed(self)


def brick_cost(brick: Brick, x: Sequence[int]) -> Exact:
    """What one brick of a program costs at `x`."""
    total: Exact = 0
    for value, cost, quadratic, convex in zip(
        x, brick.cost, brick.quadratic, brick.convex, strict=True
    ):
        total += (cost + quadratic * value) * value
        if convex is not None:
            total += convex_value(convex, value)
    return total


def convex_value(function: Convex, at: int) -> Exact:
    """A float within rounding error of a simple fraction is that fraction: 0.1 * 3 is 3/10."""
    value = function(at)
    if isinstance(value, float) and abs(value) < _FINEST_FLOAT:
        parts = round(value * _SIMPLE)
        if abs(value * _SIMPLE - parts) <= _ROUNDING * abs(parts):
            return simplest(Fraction(parts, _SIMPLE))
    return converted(f"its value at {quoted(at)}", exact, value)


def matrix(name: str, given: object) -> Matrix:
    """`given` as rows of integers, all of one length."""
    rows = tuple(
        _listed(f"{name}[{index}]", _integer, row) for index, row in enumerate(_items(name, given))
    )
    for index, row in enumerate(rows):
        if len(row) != len(rows[0]):
            cause = f"this row has {len(row)} entries, but the first has {len(rows[0])}."
            raise InputError(cause, f"{name}[{index}]")
    return rows


def _mismatch(name: str, rows: int, side: str, entries: int) -> str:
    return f"{name} needs one row for each entry of {side}, but has {rows} for {entries}."


def _plain(given: Any) -> Any:
    """Arrays and their scalars as Python's own lists and numbers."""
    return given.tolist() if hasattr(given, "tolist") else given


def _is_list(given: object) -> bool:
    if type(given) is list or type(given) is tuple:
        return True
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping | set)


def _items(name: str, given: object) -> tuple[Any, ...]:
    plain = _plain(given)
    if not _is_list(plain):
        raise InputError(f"expected a list, found {quoted(plain)}.", name)
    return tuple(plain)


def _listed(name: str, convert: Callable[[Any], _T], given: object) -> tuple[_T, ...]:
    items = _items(name, given)
    # Nearly every list is of plain counts, which every kind of number accepts as they are.
    if (
        convert in _NUMBERS
        and set(map(type, items)) == {int}
        and min(items) >= 0
        and max(items) < TOO_LARGE
    ):
        return items
    done: list[_T] = []
    try:
        done.extend(map(convert, items))
    except InputError as error:
        raise error._within(f"{name}[{len(done)}]") from None
    return tuple(done)


def _one_or_each(name: str, convert: Callable[[Any], _T], given: object) -> _T | tuple[_T, ...]:
    if given is None or type(given) is int or callable(given):
        return converted(name, convert, given)
    plain = _plain(given)
    return _listed(name, convert, plain) if _is_list(plain) else converted(name, convert, plain)


def _integer(value: object) -> int:
    number = exact(value)
    if not isinstance(number, int):
        raise InputError(f"{quoted(value)} is not a whole number.")
    return number


def _lower(value: object) -> int | None:
    return None if _is_open(value, -inf) else _integer(value)


def _upper(value: object) -> int | None:
    return None if _is_open(value, inf) else _integer(value)


def _is_open(bound: object, infinity: float) -> bool:
    return bound is None or (isinstance(bound, float) and bound == infinity)


_NUMBERS = (_integer, _lower, _upper, exact, non_negative)


def _function(value: Any) -> Convex | None:
    if value is not None and not callable(value):
        raise InputError(f"{quoted(value)} is not a function.")
    function: Convex | None = value
    return function


def _sense(value: object) -> str:
    if not isinstance(value, str) or (value not in SENSES and value != "=="):
        raise InputError(unknown("sense", value, SENSES))
    return "=" if value == "==" else str(value)


def _senses(given: object, rows: int) -> tuple[str, ...]:
    senses = (
        given if type(given) is str and given in SENSES else _one_or_each("sense", _sense, given)
    )
    if isinstance(senses, str):
        return (senses,) * rows
    if len(senses) != rows:
        raise InputError(f"there are {len(senses)} senses for {rows} rows.", "sense")
    return senses
