"""Each kind of budget, cross-checked by Monte Carlo."""

from math import isclose

from gaugemark.measure.monte_carlo import draw_budget
from gaugemark.records.model import Record
from gaugemark.specs.results import Result
from gaugemark.validation import wording as words
from gaugemark.validation.model import Check, Group
from gaugemark.validation.worked import result_name
from gaugemark.words import Text

TOLERANCE = 0.005  # of u; a million draws fix it to 0.0007


def cross_check(title: Text, record: Record) -> Group:
    """Of each item, the result with the largest uncertainty."""
    budgeted = [result for result in record.results if result.budget]
    items = dict.fromkeys(result.item for result in budgeted)
    largest = (max((r for r in budgeted if r.item == i), key=lambda r: r.u or 0) for i in items)
    return Group(title, words.BUDGET_HEADERS, [_check(record.spec, result) for result in largest])


def _check(spec: str, result: Result) -> Check:
    assert result.u is not None and result.U is not None
    trial = draw_budget(result.budget, result.U)
    cells = (
        result_name(spec, result.item, result.at_mm),
        f"{result.u:#.4g} {result.unit}",
        f"{trial.u:#.4g} {result.unit}",
        f"{100 * trial.coverage:.1f} %",
        f"{trial.half_width_95 / trial.u:.2f}",
    )
    return Check(cells, isclose(trial.u, result.u, rel_tol=TOLERANCE))
