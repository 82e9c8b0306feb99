"""Why no better schedule exists, in plain words."""

from foldsched._model.result import Result
from foldsched._report.figures import figure

_CLAIMS = {
    "makespan": "No schedule finishes before {}",
    "min-completion": "No schedule keeps every machine busy past {}",
    "envy": "No schedule brings the finishing times closer together than {}",
    "profit": "No schedule earns more than {}",
}
_ARGUMENTS = {
    "volume": "the machines could not hold all the work in less time",
    "shortage": "there is not enough work for that",
    "longest-job": "one job alone takes that long",
    "counting": "counting how many jobs each machine could take shows that it cannot work out",
    "prices": "a price on each job shows that no way of loading the machines adds up",
}
_KINDS = {
    "search": "an exhaustive search in exact arithmetic found none",
    "mip": "a floating-point MIP solver, working on small numbers, found none",
}


def explanation(result: Result) -> str:
    """One sentence on why the result's bound holds; empty if it has none."""
    if result.bound is None or result.proof is None:
        return ""
    if result.bound == 0 and result.objective not in ("min-completion", "profit"):
        return "No value is below 0."
    claim = _CLAIMS.get(result.objective, "No schedule costs less than {}")
    return f"{claim.format(figure(result.bound))}: {_cause(result)}."


def _cause(result: Result) -> str:
    proof = result.proof or {}
    if proof.get("kind") in _KINDS:
        return _KINDS[proof["kind"]]
    arguments = {window.get("argument") for window in proof.get("windows", [proof])}
    if result.objective == "envy" and arguments <= {"volume", "shortage"}:
        return "the total work does not divide more evenly"
    return _ARGUMENTS.get(arguments.pop() if len(arguments) == 1 else "", _ARGUMENTS["prices"])
