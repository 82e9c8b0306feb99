"""OR-Tools CP-SAT, with its default search."""

from math import ceil
from time import perf_counter

from ortools.sat.python import cp_model

from benchmarks.models.model import Model, NoModel, Solved

_BITS = 62


def solve(model: Model, deadline: float, threads: int) -> Solved:
    translated = _translate(model)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(0.0, deadline - perf_counter())
    solver.parameters.num_workers = threads
    # The default gap is tested in floating point, where large values look equal.
    solver.parameters.absolute_gap_limit = 0
    status = solver.status_name(solver.solve(translated)).lower()
    if status == "model_invalid":
        raise NoModel("sums may pass 64 bits")
    if status not in ("optimal", "feasible"):
        return Solved(status)
    response = solver.response_proto
    return Solved(status, list(response.solution), ceil(response.inner_objective_lower_bound))


def _translate(model: Model) -> cp_model.CpModel:
    """Writes the protocol buffer directly, which is the fastest way to state a large model."""
    model.require_numbers_below(_BITS)
    translated = cp_model.CpModel()
    proto = translated.proto
    for low, high in zip(model.lower, model.upper, strict=True):
        if low is None or high is None:
            raise NoModel("a variable has no bound")
        proto.variables.add().domain.extend([low, high])
    for terms, low, high in model.rows:
        linear = proto.constraints.add().linear
        linear.vars.extend([x for x, _ in terms])
        linear.coeffs.extend([coefficient for _, coefficient in terms])
        linear.domain.append(cp_model.INT_MIN if low is None else low)
        linear.domain.append(cp_model.INT_MAX if high is None else high)
    for product in model.products:
        target, *factors = map(translated.get_int_var_from_proto_index, product)
        translated.add_multiplication_equality(target, factors)
    proto.objective.vars.extend([x for x, cost in enumerate(model.costs) if cost])
    proto.objective.coeffs.extend([cost for cost in model.costs if cost])
    if model.hint:
        variables = range(len(model.costs))
        proto.solution_hint.vars.extend(list(variables))
        proto.solution_hint.values.extend([model.hint.get(x, 0) for x in variables])
    return translated
