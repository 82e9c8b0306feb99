"""Reading a proof, which may be forged in any way."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from foldsched._model.errors import CheckError, InputError, quoted
from foldsched._model.instance import Instance
from foldsched._model.numbers import result_number


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise CheckError(otherwise)


def number(value: Any) -> Fraction:
    try:
        return result_number(value)
    except InputError as error:
        raise CheckError(f"the certificate is malformed: {error}") from None


def job_figures(instance: Instance, listed: Any) -> dict[str, Fraction]:
    """A certificate's figure for each job name; 0 where it gives none."""
    require(isinstance(listed, Mapping), "the certificate is malformed: it lists no prices")
    figures = dict.fromkeys((job.name for job in instance.jobs), Fraction(0))
    for name, figure in listed.items():
        require(name in figures, f"the certificate names the unknown job {quoted(name)}")
        figures[name] = number(figure)
    return figures
