"""The results as a certificate prints them: one overview, then a table for each long series."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean

from gaugemark.datasets.vocabulary import NUMBERED_PLACE, PLACES
from gaugemark.measure.rounding import clean
from gaugemark.reports import conditions, statements
from gaugemark.reports.blocks import Block, Cell, Column, Fields, Heading, Number, Paragraph, Table
from gaugemark.reports.figures import MINUS, common_decimals, fixed, titled, unit_symbol
from gaugemark.reports.particulars import Report
from gaugemark.specs.display import shown, word
from gaugemark.specs.forms import ERROR, FORMS, Form
from gaugemark.specs.results import Result
from gaugemark.words import tr_as

MOST_IN_OVERVIEW = 4  # an item with more results has a table of its own
MOST_REPEATS_ACROSS = 5
NOTHING = "—"

Filled = tuple[Column, Sequence[Cell]]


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


def place_name(report: Report, result: Result) -> str:
    """In the document's language, whichever the table was typed in."""
    typed = result.place or ""
    if numbered := re.fullmatch(NUMBERED_PLACE, typed):
        return typed if report.language == "zh" else f"position {numbered[1]}"
    known = next(
        (name for name, others in PLACES.items() if typed.lower() in (name, *others)), None
    )
    is_as_typed = known is None or (report.language == "zh") != typed.isascii()
    return word(typed if is_as_typed else known or "").to(report.language)


def where(report: Report, result: Result) -> str:
    seen = shown(report.spec, result)
    at, place = seen.at and f"{seen.at.replace('-', MINUS)} mm", place_name(report, result)
    return report.say("{at} ({place})", at=at, place=place) if at and place else at or place


def printed_unit(report: Report, result: Result) -> str:
    return unit_symbol(report.spec.item(result.item).unit, report.language)


def with_unit(report: Report, result: Result) -> tuple[str, str]:
    """The value, and its U if it has one."""
    seen, unit = shown(report.spec, result), printed_unit(report, result)
    return f"{seen.value.replace('-', MINUS)} {unit}", seen.U and f"{seen.U} {unit}"


def result_blocks(report: Report, with_repeats: bool = False) -> list[Block]:
    blocks: list[Block] = [Fields([conditions.appearance(report)])]
    after = _tables(report, report.record.results, 1, with_repeats)
    if report.issue.as_found is None:
        return [*blocks, *after]
    first = 1 + sum(isinstance(block, Table) for block in after)
    unread = replace(report, record=replace(report.record, tables={}))  # its readings are elsewhere
    return [
        *(*blocks, Heading(statements.results_title(report)), *after),
        Heading(statements.as_found_title(report)),
        *_tables(unread, report.issue.as_found.results, first, False),
    ]


def beyond_blocks(report: Report) -> list[Block]:
    if not report.record.beyond:
        return []
    rows = [_overview_row(report, result) for result in report.record.beyond]
    return [Heading(statements.beyond_title(report)), _overview_table(report, "", rows)]


def _tables(
    report: Report, results: Sequence[Result], first: int, with_repeats: bool
) -> list[Block]:
    groups = by_item(results)
    has_overview = any((report.spec.name, group[0].item) not in FORMS for group in groups)
    overview: list[list[Cell]] = []
    blocks: list[Block] = []
    for group in groups:
        form = FORMS.get((report.spec.name, group[0].item))
        worst = [_overview_row(report, result) for result in group if result.worst]
        if len(group) <= MOST_IN_OVERVIEW and not worst and not form:
            overview += [_overview_row(report, result) for result in group]
            continue
        table = report.say("Table {count}", count=first + has_overview + len(blocks))
        own = _form_columns(report, group, form, with_repeats) if form else _places(report, group)
        blocks.append(_series_table(report, group, table, own, form))
        see: list[Cell] = [report.say("see {table}", table=table)]
        overview += worst or [[item_title(report, group[0]), NOTHING, *see * 3]]
    name = report.say("Table {count}", count=first)
    if has_overview:
        caption = f"{name}  {report.say('Results by item')}"
        blocks.insert(0, _overview_table(report, caption, overview))
    if any(result.worst for result in results):
        note = report.say(
            "* The largest in magnitude. {table} gives it as the item's result.", table=name
        )
        blocks.append(Paragraph(note, "note"))
    return blocks


def _overview_row(report: Report, result: Result) -> list[Cell]:
    value, expanded = with_unit(report, result)
    return [
        item_title(report, result),
        where(report, result) or NOTHING,
        value,
        expanded or NOTHING,
        _reference(report, result),
    ]


def _overview_table(report: Report, caption: str, rows: Sequence[Sequence[Cell]]) -> Table:
    columns = [
        Column(report.say("Item (clause)"), 2.5, left=True),
        Column(report.say("Point"), 1.35),
        Column(tr_as("of a calibration", "Result").to(report.language)),
        Column(_uncertainty_title(report, "")),
        Column(report.say("Reference limit"), 1.25),
    ]
    return Table(caption, columns, rows)


def _places(report: Report, group: Sequence[Result]) -> list[Filled]:
    return [
        (Column(titled(report.say("Point"), "mm")), _points(report, group)),
        (Column(report.say("Place")), [place_name(report, result) or None for result in group]),
    ]


def _form_columns(
    report: Report, group: Sequence[Result], form: Form, with_repeats: bool
) -> list[Filled]:
    filled: list[Filled] = []
    if not form.against_a_block:
        numbers = [str(number) for number in range(1, len(group) + 1)]
        filled.append((Column(tr_as("of a square", "Section").to(report.language), 0.7), numbers))
    filled.append((Column(titled(form.at.to(report.language), "mm"), 1.4), _points(report, group)))
    repeats = [form.repeats_mm(report.record.tables, result) for result in group]
    if not all(repeats):
        return filled
    measured, across = report.say("Measured value"), max(map(len, repeats))
    if form.against_a_block:
        blocks = [round(form.block_mm(report.record.tables, result), 7) for result in group]
        if blocks != [result.at_mm for result in group]:
            sizes = [fixed(size, common_decimals(blocks)) for size in blocks]
            filled.append((Column(titled(report.say("Actual size"), "mm")), sizes))
    if with_repeats and across <= MOST_REPEATS_ACROSS:
        decimals = common_decimals(round(one, 7) for row in repeats for one in row)
        for index in range(across):
            cells = [fixed(row[index], decimals) if row[index:] else None for row in repeats]
            filled.append((Column(titled(f"{measured} ({index + 1})", "mm")), cells))
    if with_repeats or form.against_a_block:
        title = report.say("Mean") if with_repeats else measured
        filled.append((Column(titled(title, "mm")), list(map(_mean, repeats, group))))
    return filled


def _mean(repeats_mm: Sequence[float], result: Result) -> Number | None:
    """To the digits of the result."""
    decimals = len(result.reported.value.partition(".")[2])
    return fixed(float(round(clean(fmean(repeats_mm)), decimals)), decimals)


def _series_table(
    report: Report, group: Sequence[Result], name: str, own: Sequence[Filled], form: Form | None
) -> Table:
    unit, seen = printed_unit(report, group[0]), [shown(report.spec, one) for one in group]
    values = [
        Number(float(one.value), one.value + " *" * result.worst)
        for one, result in zip(seen, group, strict=True)
    ]
    what = ERROR if form else tr_as("of a calibration", "Result")
    references = [_reference(report, result) if result.reference else None for result in group]
    columns, cells = zip(
        *own,
        (Column(titled(what.to(report.language), unit)), values),
        (Column(_uncertainty_title(report, unit)), [_number(one.U) for one in seen]),
        (Column(report.say("Reference limit")), references),
        strict=True,
    )
    strong = [index for index, result in enumerate(group) if result.worst]
    caption = f"{name}  {item_title(report, group[0])}"
    rows = list(zip(*cells, strict=True))
    return Table(caption, columns, rows, strong, len(columns) > 7).without_empty_columns()


def _points(report: Report, group: Sequence[Result]) -> list[Cell]:
    return [_number(shown(report.spec, result).at) for result in group]


def _uncertainty_title(report: Report, unit: str) -> str:
    factors = {result.k for result in report.record.results if result.k}
    k = ", ".join(map(str, sorted(factors)))
    return titled("U", unit) + (f" (k = {k})" if k else "")


def _reference(report: Report, result: Result) -> str:
    unit = shown(report.spec, result).unit
    return (result.reference or NOTHING).replace(unit, printed_unit(report, result))


def _number(text: str) -> Number | None:
    return Number(float(text), text) if text else None
