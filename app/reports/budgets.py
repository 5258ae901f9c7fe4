"""The uncertainty budgets of a record's results."""

from collections.abc import Iterator, Sequence

from gaugemark.measure.terms import Term
from gaugemark.reports.blocks import Cell, Column, Table
from gaugemark.reports.figures import fixed, printed, significant, unit_symbol
from gaugemark.reports.particulars import Report
from gaugemark.reports.results import by_item, item_title, where
from gaugemark.specs.results import Result
from gaugemark.words import tr

POINTS_ACROSS = 6
FEWEST_DECIMALS = 2  # so that small terms still show beside a large one
DISTRIBUTIONS = {
    "normal": tr("normal"),
    "rectangular": tr("rectangular"),
    "triangular": tr("triangular"),
    "arcsine": tr("U-shaped"),
    "two_point": tr("two-point"),
}


def budget_tables(report: Report) -> Iterator[Table]:
    """A source to a line and a point to a column."""
    results = (*report.record.results, *report.record.beyond)
    for group in by_item(result for result in results if result.budget):
        for start in range(0, len(group), POINTS_ACROSS):
            yield _table(report, group[start : start + POINTS_ACROSS])


def distribution(report: Report, term: Term) -> str:
    return DISTRIBUTIONS[term.distribution].to(report.language)


def _table(report: Report, results: Sequence[Result]) -> Table:
    gain, unit = (1000, "um") if results[0].unit == "mm" else (1, results[0].unit)
    least = significant(min(result.u or 0 for result in results) * gain)
    decimals = max(FEWEST_DECIMALS, len(printed(least).partition(".")[2]))
    lines: dict[tuple[str, str, int], list[Cell]] = {}
    for position, result in enumerate(results):
        seen: list[tuple[str, str]] = []
        for term in result.budget:
            # Two terms of one budget may share their wording, and each keeps its line.
            name = term.label.to(report.language), distribution(report, term)
            cells = lines.setdefault((*name, seen.count(name)), [None] * len(results))
            cells[position] = fixed(term.u * gain, decimals)
            seen.append(name)
    rows: list[list[Cell]] = [[label, shape, *cells] for (label, shape, _), cells in lines.items()]
    rows += [
        [
            report.say("Combined standard uncertainty"),
            None,
            *(fixed((result.u or 0) * gain, decimals) for result in results),
        ],
        [report.say("Coverage factor"), None, *(str(r.k) for r in results)],
        [
            report.say("Expanded uncertainty, before rounding"),
            None,
            *(fixed((result.U or 0) * gain, decimals) for result in results),
        ],
    ]
    share = POINTS_ACROSS / max(len(results), 3)
    columns = [
        Column(report.say("Source"), 3.6, left=True),
        Column(report.say("Distribution"), 1.3),
        *(Column(where(report, r) or report.say("Contribution"), share) for r in results),
    ]
    symbol = unit_symbol(unit, report.language)
    caption = item_title(report, results[0]) + report.say(", in {symbol}", symbol=symbol)
    return Table(caption, columns, rows, strong=(len(rows) - 3, len(rows) - 1), small=True)
