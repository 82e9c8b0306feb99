"""The benchmark format `p p_cmax N M`, then N durations and a closing 0."""

from typing import Any

from foldsched._model.errors import InputError, quoted
from foldsched._model.instance import Job, Machine
from foldsched._model.numbers import Exact, non_negative, whole

_HEADER_WORDS = 4


def instance_fields(text: str) -> dict[str, Any]:
    words = text.split()
    if words[:2] != ["p", "p_cmax"] or len(words) < _HEADER_WORDS:
        raise InputError('the header must read "p p_cmax JOBS MACHINES".', _line(text, 0))
    try:
        jobs, machines = whole(words[2]), whole(words[3])
    except InputError as error:
        raise error._within(_line(text, 0)) from None
    listed = words[_HEADER_WORDS:]
    if len(listed) != jobs + 1 or listed[-1] != "0":
        cause = (
            f"the header declares {quoted(jobs)} durations and a closing 0 must follow them, "
            f"but the file has {len(listed)} numbers"
            + (f" and ends in {quoted(listed[-1])}." if listed else ".")
        )
        raise InputError(cause, _line(text, len(words) - 1))
    durations: dict[str, Exact] = {}
    for word in dict.fromkeys(listed):
        try:
            durations[word] = non_negative(word)
        except InputError as error:
            index = listed.index(word)
            raise error._within(_line(text, _HEADER_WORDS + index), f"job {index + 1}") from None
    return {
        "jobs": [Job(str(number), durations[word]) for number, word in enumerate(listed[:-1], 1)],
        "machines": [Machine("machine", machines)],
    }


def _line(text: str, word: int) -> str:
    """The place of the word with this index."""
    number = 0
    for number, line in enumerate(text.splitlines(), 1):  # noqa: B007
        word -= len(line.split())
        if word < 0:
            break
    return f"line {number}"
