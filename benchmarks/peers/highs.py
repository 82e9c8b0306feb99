"""HiGHS, with its default search and tolerances, and no gap allowed."""

from collections.abc import Iterable
from itertools import accumulate
from math import ceil, inf, isfinite
from time import perf_counter

import highspy

from benchmarks.models.model import Model, NoModel, Product, Row, Solved

_BITS = 53
# A bound in floating point is taken to be true to within these errors.
_ABSOLUTE_ERROR, _RELATIVE_ERROR = 1e-6, 1e-9


def solve(model: Model, deadline: float, threads: int) -> Solved:
    if not model.costs:
        model.variable(0, 0)  # HiGHS does not look at the rows of a model without variables.
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.setOptionValue("mip_rel_gap", 0.0)
    if highs.passModel(_translate(model)) == highspy.HighsStatus.kError:
        raise NoModel("HiGHS refuses its numbers")
    if model.hint:
        hint = highspy.HighsSolution()
        hint.col_value = [float(model.hint.get(x, 0)) for x in range(len(model.costs))]
        highs.setSolution(hint)
    highs.setOptionValue("time_limit", max(0.0, deadline - perf_counter()))
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Solved("infeasible")
    dual = info.mip_dual_bound
    bound = ceil(dual - _ABSOLUTE_ERROR - _RELATIVE_ERROR * abs(dual)) if isfinite(dual) else None
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Solved("unknown", None, bound if info.valid else None)
    values = list(map(round, highs.getSolution().col_value))
    optimal = status == highspy.HighsModelStatus.kOptimal
    return Solved("optimal" if optimal else "feasible", values, bound)


def _translate(model: Model) -> highspy.HighsLp:
    model.require_numbers_below(_BITS)
    rows = model.rows + [_big_m(model, product) for product in model.products]
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(model.costs), len(rows)
    lp.col_cost_ = _floats(model.costs, 0)
    lp.col_lower_, lp.col_upper_ = _floats(model.lower, -inf), _floats(model.upper, inf)
    lp.row_lower_ = _floats((row.low for row in rows), -inf)
    lp.row_upper_ = _floats((row.high for row in rows), inf)
    lp.integrality_ = [highspy.HighsVarType.kInteger] * len(model.costs)
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = [0, *accumulate(len(row.terms) for row in rows)]
    lp.a_matrix_.index_ = [x for row in rows for x, _ in row.terms]
    lp.a_matrix_.value_ = [float(coefficient) for row in rows for _, coefficient in row.terms]
    return lp


def _big_m(model: Model, product: Product) -> Row:
    """A product as a linear row, which takes a binary first factor and no negative second."""
    target, first, second = product
    most = model.upper[second]
    if (model.lower[first], model.upper[first]) != (0, 1) or most is None:
        raise NoModel("HiGHS takes no product of integers")
    return Row([(target, 1), (second, -1), (first, -most)], -most, None)


def _floats(numbers: Iterable[int | None], infinite: float) -> list[float]:
    return [infinite if number is None else float(number) for number in numbers]
