"""Knop and Koutecký's n-fold programs, with a brick for each machine, solved by augmentation."""

from collections.abc import Callable
from typing import Any

from foldsched._balance.question import Answer, Question, Refutation
from foldsched._kernels.core import Stop, Stopped
from foldsched._methods.completion import list_scheduled
from foldsched._methods.search import bisect_thresholds
from foldsched._model.numbers import Exact
from foldsched._model.program_result import BrickGroup
from foldsched._nfold.solver import minimise_program
from foldsched._programs.completion import completion_program
from foldsched._programs.formulation import Formulation
from foldsched._programs.windows import window_program
from foldsched._run import Run
from foldsched._shop.types import Packing, Shop

_Groups = tuple[BrickGroup, ...]


class _Augmenting(Run[_Groups]):
    """The solve of a formulation. It ends with `stop`, and passes on its findings to `outer`."""

    def __init__(self, formulation: Formulation, stop: Stop, outer: Run[Packing] | None) -> None:
        super().__init__(maximise=False, time_limit=None, gap=0, threads=1)
        self.halt, self.stop = stop, Stop(stop)
        self._formulation, self._outer = formulation, outer

    def finish(self) -> None:
        try:
            minimise_program(self._formulation.program, "augmentation", self)
        except Stopped:
            self.halt.poll()

    def packing(self, groups: _Groups) -> Packing:
        return self._formulation.packing((group.brick, group.count, group.x) for group in groups)

    def offer(self, value: Exact, solution: _Groups) -> bool:
        if self._outer:
            self._outer.offer(value, self.packing(solution))
        return super().offer(value, solution)

    def prove(self, bound: Exact, kind: str, details: Callable[[], dict[str, Any]] = dict) -> None:
        if self._outer:
            self._outer.prove(bound, _for_the_instance(kind))
        super().prove(bound, kind, details)


def _for_the_instance(kind: str) -> str:
    """The checker cannot read a program's certificate as one of the instance."""
    return "search" if kind == "certificate" else kind


def by_augmentation(shop: Shop, objective: str, run: Run[Packing]) -> None:
    if objective == "makespan":
        bisect_thresholds(shop, objective, within_windows, run)
    else:
        list_scheduled(shop, run)
        _Augmenting(completion_program(shop), run.stop, run).finish()


def within_windows(question: Question, steps: int, stop: Stop) -> Answer:
    """Augmentation widens its own search, so it goes on to the end whatever `steps` is."""
    solve = _Augmenting(window_program(question.counts, question.bins), stop, None)
    solve.finish()
    if solve.solution is not None:
        return solve.packing(solve.solution)
    proof = solve.proof() if solve.status == "infeasible" else None
    return None if proof is None else Refutation(_for_the_instance(proof["kind"]))
