"""Hands each certificate to the verifier for its kind of claim."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from foldsched._check import completion, windows
from foldsched._check.claims import require
from foldsched._model.instance import Instance
from foldsched._model.objectives import LOAD_OBJECTIVES, on_one_machine


def verify_bound(instance: Instance, bound: Fraction, proof: Mapping[str, Any]) -> None:
    if instance.objective in LOAD_OBJECTIVES:
        windows.verify(instance, bound, proof)
    else:
        require(not on_one_machine(instance), f"{instance.objective} has no certificates")
        completion.verify(instance, bound, proof)


def verify_infeasible(instance: Instance, proof: Mapping[str, Any]) -> bool:
    """Whether infeasibility could be verified.

    On parallel machines it always can, whatever the proof: a schedule exists unless a job has no
    machine.
    """
    present = [machine.name for machine in instance.machines if machine.count]
    stranded = [
        job.name
        for job in instance.jobs
        if job.count and all(job.duration_on(machine) is None for machine in present)
    ]
    require(stranded, "the instance is not infeasible: every job has a machine")
    require(proof.get("stranded", stranded[0]) in stranded, "the job it names has a machine")
    return True
