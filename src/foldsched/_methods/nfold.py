"""Knop and Koutecký's n-fold programs, with a brick for each machine, solved by augmentation."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from foldsched._balance import sweeps
from foldsched._balance.configurations import Configurations
from foldsched._kernels.core import Stopped
from foldsched._methods.completion import lend_configuration_bound, list_scheduled
from foldsched._methods.first_phase import FirstPhase
from foldsched._methods.inner_run import InnerRun, for_the_instance
from foldsched._methods.search import DOUBTS, allowances, opened
from foldsched._model.numbers import Exact
from foldsched._nfold.ledger import Groups
from foldsched._nfold.solver import minimise_program
from foldsched._programs.completion import completion_program
from foldsched._programs.formulation import Formulation
from foldsched._run import Run
from foldsched._shop.types import Packing, Shop


def by_augmentation(shop: Shop, objective: str, run: Run[Packing]) -> None:
    if objective == "makespan":
        _makespan(shop, run)
        return
    lend_configuration_bound(list_scheduled(shop, run))
    formulation = completion_program(shop)
    with suppress(Stopped):
        minimise_program(formulation.program, "augmentation", _Relay(formulation, run))


def _makespan(shop: Shop, run: Run[Packing]) -> None:
    """Steps find all schedules. The configuration LP only lends its bound."""
    ledger, engine = opened(shop, "makespan", run), Configurations()
    for steps in allowances(run.stop):
        sweeps.raise_bound(ledger, engine.price, steps)
        sweeps.decide(ledger, FirstPhase(shop), steps, DOUBTS)


class _Relay(InnerRun):
    """The solve of a program with the instance's optimum. It passes on all that it finds."""

    def __init__(self, formulation: Formulation, outer: Run[Packing]) -> None:
        super().__init__(outer.stop)
        self._formulation, self._outer = formulation, outer

    def offer(self, value: Exact, solution: Groups) -> bool:
        self._outer.offer(value, self._formulation.packing(solution))
        return super().offer(value, solution)

    def prove(self, bound: Exact, kind: str, details: Callable[[], dict[str, Any]] = dict) -> None:
        self._outer.prove(bound, for_the_instance(kind))
        super().prove(bound, kind, details)
