"""Jobs and machines from a CSV table whose headers are the field names."""

import csv
import io
from collections.abc import Callable, Collection, Sequence
from typing import Any, TypeVar

from foldsched._model.errors import InputError, quoted, unknown
from foldsched._model.instance import Job, Machine

_T = TypeVar("_T")
_JOB_COLUMNS = ("name", "duration", "count", "weight", "rejection_cost", "release", "due")


def job_list(text: str, machines: Sequence[Machine]) -> list[Job]:
    """The jobs of a table, with a `duration` column or with one column for each machine."""
    names = [machine.name for machine in machines if machine.name not in _JOB_COLUMNS]

    def job(cells: dict[str, Any]) -> Job:
        by_machine = {name: cells.pop(name) or None for name in names if name in cells}
        given = {column: cell for column, cell in cells.items() if cell}
        if by_machine and "duration" not in given:
            given["duration"] = by_machine
        if "duration" not in given:
            raise InputError("the duration is missing.")
        return Job(**{"name": "", **given})

    return _rows(text, [*_JOB_COLUMNS, *names], job)


def machine_list(text: str) -> list[Machine]:
    def machine(cells: dict[str, Any]) -> Machine:
        return Machine(**{"name": "", **{column: cell for column, cell in cells.items() if cell}})

    return _rows(text, ("name", "count", "speed"), machine)


def _rows(text: str, known: Collection[str], convert: Callable[[dict[str, Any]], _T]) -> list[_T]:
    reader = csv.reader(io.StringIO(text, newline=""), strict=True)
    items = []
    try:
        header = [cell.strip() for cell in next(reader)]
        for column in header:
            if column not in known:
                raise InputError(unknown("column", column, known))
            if header.count(column) > 1:
                raise InputError(f"the column {quoted(column)} stands twice.")
        for row in filter(None, reader):
            if len(row) != len(header):
                raise InputError(f"{len(row)} cells stand under {len(header)} headers.")
            items.append(convert(dict(zip(header, map(str.strip, row), strict=True))))
    except csv.Error as error:
        raise InputError(f"{error}.", f"row {reader.line_num}") from None
    except InputError as error:
        raise error._within(f"row {reader.line_num}") from None
    return items
