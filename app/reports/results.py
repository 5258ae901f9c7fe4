"""The results as a certificate prints them: one overview, then a table for each long series."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from gaugemark.reports import conditions, statements
from gaugemark.reports.blocks import Block, Cell, Column, Fields, Heading, Number, Paragraph, Table
from gaugemark.reports.figures import titled, unit_symbol
from gaugemark.reports.particulars import Report
from gaugemark.specs.display import shown
from gaugemark.specs.results import Result
from gaugemark.words import tr_as

MOST_IN_OVERVIEW = 4  # an item with more results has a table of its own
NOTHING = "—"


def by_item(results: Iterable[Result]) -> list[list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.item, []).append(result)
    return list(groups.values())


def item_title(report: Report, result: Result) -> str:
    item = report.spec.item(result.item)
    label = item.label.to(report.language)
    clause = report.say(" ({clause})", clause=item.clause)
    return label + clause if item.clause else label


def where(report: Report, result: Result) -> str:
    seen = shown(report.spec, result)
    at, place = seen.at and f"{seen.at} mm", seen.place.to(report.language)
    return report.say("{at} ({place})", at=at, place=place) if at and place else at or place


def printed_unit(report: Report, result: Result) -> str:
    return unit_symbol(report.spec.item(result.item).unit, report.language)


def result_blocks(report: Report) -> list[Block]:
    overview: list[list[Cell]] = []
    series: list[Block] = []
    for group in by_item(report.record.results):
        if len(group) <= MOST_IN_OVERVIEW and not any(result.worst for result in group):
            overview += [_overview_row(report, result) for result in group]
            continue
        table = report.say("Table {count}", count=len(series) + 2)
        series.append(_series_table(report, group, table))
        see: list[Cell] = [report.say("see {table}", table=table)]
        worst = [_overview_row(report, result) for result in group if result.worst]
        overview += worst or [[item_title(report, group[0]), NOTHING, *see * 3]]
    caption = report.say("Table 1  Results by item")
    blocks: list[Block] = [Fields([conditions.appearance(report)])]
    blocks += [_overview_table(report, caption, overview), *series]
    if any(result.worst for result in report.record.results):
        note = report.say("* The largest in magnitude. Table 1 gives it as the item's result.")
        blocks.append(Paragraph(note, "note"))
    return blocks


def beyond_blocks(report: Report) -> list[Block]:
    if not report.record.beyond:
        return []
    rows = [_overview_row(report, result) for result in report.record.beyond]
    return [Heading(statements.beyond_title(report)), _overview_table(report, "", rows)]


def _overview_row(report: Report, result: Result) -> list[Cell]:
    seen, unit = shown(report.spec, result), printed_unit(report, result)
    return [
        item_title(report, result),
        where(report, result) or NOTHING,
        f"{seen.value} {unit}",
        f"{seen.U} {unit}" if seen.U else NOTHING,
        _reference(report, result),
    ]


def _overview_table(report: Report, caption: str, rows: Sequence[Sequence[Cell]]) -> Table:
    columns = [
        Column(report.say("Item (clause)"), 2.6, left=True),
        Column(report.say("Point"), 1.3),
        Column(tr_as("of a calibration", "Result").to(report.language)),
        Column(_uncertainty_title(report, "")),
        Column(report.say("Reference limit"), 1.1),
    ]
    return Table(caption, columns, rows)


def _series_table(report: Report, group: Sequence[Result], name: str) -> Table:
    unit = printed_unit(report, group[0])
    columns = [
        Column(titled(report.say("Point"), "mm")),
        Column(report.say("Place")),
        Column(titled(tr_as("of a calibration", "Result").to(report.language), unit)),
        Column(_uncertainty_title(report, unit)),
        Column(report.say("Reference limit")),
    ]
    rows: list[list[Cell]] = []
    for result in group:
        seen = shown(report.spec, result)
        value = _number(seen.value)
        rows.append(
            [
                _number(seen.at),
                seen.place.to(report.language) or None,
                replace(value, text=f"{value.text} *") if value and result.worst else value,
                _number(seen.U),
                _reference(report, result) if result.reference else None,
            ]
        )
    strong = [index for index, result in enumerate(group) if result.worst]
    caption = f"{name}  {item_title(report, group[0])}"
    return Table(caption, columns, rows, strong).without_empty_columns()


def _uncertainty_title(report: Report, unit: str) -> str:
    factors = {result.k for result in report.record.results if result.k}
    k = ", ".join(map(str, sorted(factors)))
    return titled("U", unit) + (f" (k = {k})" if k else "")


def _reference(report: Report, result: Result) -> str:
    unit = shown(report.spec, result).unit
    return (result.reference or NOTHING).replace(unit, printed_unit(report, result))


def _number(text: str) -> Number | None:
    return Number(float(text), text) if text else None
