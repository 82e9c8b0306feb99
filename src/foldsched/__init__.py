"""Exact scheduling of many jobs of few kinds.

The names below are the public interface. Modules that start with an underscore are private.
"""

from foldsched._batch import solve_many
from foldsched._check import check
from foldsched._formats.reading import read
from foldsched._formats.result_json import read_result
from foldsched._model.errors import CheckError, InputError
from foldsched._model.instance import Instance, Job, Machine
from foldsched._model.result import Group, JobRun, Progress, Result, Verdict
from foldsched._outputs import write
from foldsched._report.notebook import display as _display
from foldsched._solve import solve

Result._display = _display

__all__ = [
    "CheckError",
    "Group",
    "InputError",
    "Instance",
    "Job",
    "JobRun",
    "Machine",
    "Progress",
    "Result",
    "Verdict",
    "check",
    "read",
    "read_result",
    "solve",
    "solve_many",
    "write",
]
