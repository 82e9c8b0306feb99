"""The certificate for rejection: a fractional number of accepted jobs for each name.

Run in Smith's order from time 0, the accepted jobs cost a convex function of their numbers. So no
selection costs less than the tangent at the certificate's point says.
"""

from collections.abc import Mapping
from fractions import Fraction
from math import ceil
from typing import Any

from foldsched._check.claims import job_figures, require
from foldsched._check.one_machine import best_selection, divisor, runnable
from foldsched._model.instance import Instance
from foldsched._model.numbers import as_text


def verify(instance: Instance, bound: Fraction, proof: Mapping[str, Any]) -> None:
    jobs = runnable(instance)
    require(
        instance.objective in ("weighted-completion", "weighted-flow")
        and not any(job.release for job, _ in jobs),
        "accepted shares bound only weighted completion without releases",
    )
    shares = job_figures(instance, proof.get("accepted"))
    jobs.sort(key=lambda pair: -pair[0].weight / pair[1] if pair[1] else 0)
    jobs.sort(key=lambda pair: pair[1] > 0)
    weight_left = sum(job.weight * shares[job.name] for job, _ in jobs)
    clock = curvature = Fraction(0)
    savings = []
    for job, time in jobs:
        share = shares[job.name]
        slope = job.weight * (clock + time / 2) + time * weight_left
        savings.append((job, (job.rejection_cost or 0) - slope))
        curvature += job.weight * share * (clock + time * share / 2)
        clock += time * share
        weight_left -= job.weight * share
    # The tangent of a quadratic q at y is ∇q(y) · x − q(y).
    saved = best_selection(instance, savings) + curvature
    tick = divisor(time for _, time in jobs)
    unit = divisor(x for job, _ in jobs for x in (job.weight * tick, job.rejection_cost or 0))
    rejecting_all = sum(job.count * (job.rejection_cost or 0) for job in instance.jobs)
    shown = max(Fraction(0), rejecting_all + unit * ceil(-saved / unit))
    require(bound <= shown, f"the accepted shares show a bound of only {as_text(shown)}")
