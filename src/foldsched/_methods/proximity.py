"""Brinkop, Fischer and Jansen's makespan, min-completion and envy on uniform machines."""

from foldsched._balance.question import Answer, Question
from foldsched._kernels.core import Stop
from foldsched._methods.compression import by_compression
from foldsched._methods.envy import least_envy
from foldsched._methods.regular import is_large, on_large_machines
from foldsched._methods.search import bisect_thresholds
from foldsched._methods.split import by_splitting
from foldsched._run import Run
from foldsched._shop.types import Packing, Shop


def by_proximity(shop: Shop, objective: str, run: Run[Packing]) -> None:
    if objective == "envy":
        least_envy(shop, by_cases, run)
    else:
        bisect_thresholds(shop, objective, by_cases, run)


def by_cases(question: Question, steps: int, stop: Stop) -> Answer:
    """The paper's three cases. Where no nearby split works, compression alone decides."""
    large = [is_large(question, bins) for bins in question.bins]
    if all(large):
        return on_large_machines(question, steps, stop)
    answer = by_splitting(question, steps, stop) if any(large) else None
    return by_compression(question, steps, stop) if answer is None else answer
