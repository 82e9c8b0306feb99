"""Open an instance, whatever its format."""

import os
import re
from collections.abc import Iterable
from typing import Any

from foldsched._formats import benchmark_text, instance_json, strict_json, table
from foldsched._formats.files import Path, decode, naming, read_bytes
from foldsched._model.errors import InputError
from foldsched._model.instance import Instance, Machine


def read(
    path: Path,
    *,
    machines: int | Path | Iterable[Machine] | None = None,
    objective: str | None = None,
) -> Instance:
    """The instance in a JSON, benchmark or table file; `-` is standard input.

    `machines` is a count of identical machines, a machines file or the machines themselves.
    It and `objective` replace what the file says.
    """
    fleet = None if machines is None else _fleet(machines)
    with naming(path):
        text = decode(read_bytes(path))
        fields: dict[str, Any]
        if _is_json(path, text):
            fields = instance_json.instance_fields(strict_json.load(text))
        elif re.match(r"\s*p\s+p_", text):
            fields = benchmark_text.instance_fields(text)
        else:
            fields = {"jobs": table.job_list(text, fleet or ())}
        if fleet is not None:
            fields["machines"] = fleet
        if objective is not None:
            fields["objective"] = objective
        if "machines" not in fields:
            raise InputError("the file names no machines. Give them with -m, as in -m 12.")
        return Instance(**fields)


def _fleet(machines: int | Path | Iterable[Machine]) -> list[Machine]:
    if isinstance(machines, str | os.PathLike):
        with naming(machines):
            text = decode(read_bytes(machines))
            if _is_json(machines, text):
                return instance_json.machine_list(strict_json.load(text))
            return table.machine_list(text)
    return list(machines) if isinstance(machines, Iterable) else [Machine("machine", machines)]


def _is_json(path: Path, text: str) -> bool:
    extension = os.path.splitext(path)[1].lower()
    return extension == ".json" or (extension != ".csv" and bool(re.match(r"\s*[{\[]", text)))
