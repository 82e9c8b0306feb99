"""The JSON format of n-fold results."""

from typing import Any

from foldsched._formats import strict_json
from foldsched._formats.files import Path, naming
from foldsched._formats.input_files import decode, read_bytes
from foldsched._formats.result_json import flag, number, seconds
from foldsched._formats.strict_json import each, field, mapping, record, text
from foldsched._model.errors import InputError, quoted
from foldsched._model.numbers import whole
from foldsched._model.program_result import OBJECTIVE, BrickGroup, ProgramResult
from foldsched._model.result import FORMAT

_SCALARS: dict[str, Any] = {
    "status": text,
    "value": number,
    "bound": number,
    "proof": strict_json.free_form,
    "reason": text,
    "method": text,
    "seconds": seconds,
    "interrupted": flag,
}


def read_program_result(path: Path) -> ProgramResult:
    """A result that was stored as JSON. Whether it is true is for `check` to say."""
    with naming(path):
        document = mapping(strict_json.load(decode(read_bytes(path))))
        strict_json.require_format(document, FORMAT)
        if "schedule" in document or document.get("objective", OBJECTIVE) != OBJECTIVE:
            raise InputError("this is not the result of an n-fold program.")
        record(document, ["status"], ["format", "objective", "bricks", *_SCALARS])
        keys = [key for key in _SCALARS if key == "status" or document.get(key) is not None]
        scalars = {key: field(document, key, _SCALARS[key]) for key in keys}
        return ProgramResult(bricks=tuple(each(document, "bricks", _group)), **scalars)


def _group(item: Any) -> BrickGroup:
    fields = record(item, ("brick", "count", "x"))
    x = tuple(each(fields, "x", _entry))
    return BrickGroup(field(fields, "brick", whole), field(fields, "count", whole), x)


def _entry(value: Any) -> int:
    if type(value) is int:
        return value
    if (entry := number(value)).denominator != 1:
        raise InputError(f"{quoted(value)} is not a whole number.")
    return entry.numerator
