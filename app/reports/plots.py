"""The plots of a record: errors against length, the marks along a specimen, and focus curves."""

from collections.abc import Sequence

from gaugemark.records.model import Record
from gaugemark.reports.blocks import Drawing
from gaugemark.reports.chart import GREY, NAVY, RED, Series, draw_chart, lettered_svg
from gaugemark.reports.figures import titled
from gaugemark.reports.particulars import Report
from gaugemark.reports.results import by_item, item_title, printed_unit
from gaugemark.specs.forms import FORMS
from gaugemark.specs.results import Result
from gaugemark.words import Language, tr, tr_as

UM_PER_MM = 1000
LEAST_POINTS = 3  # fewer show no course
LIMIT_REACH = 5  # a limit this many times the largest error would flatten the curve


def deviation_svg(record: Record, lang: Language) -> str:
    """Each mark's deviation along the specimen."""
    return lettered_svg(deviation_plot(record, lang))


def deviation_plot(record: Record, language: Language) -> Drawing:
    points = {
        mark.mark: (mark.mark, mark.deviation_mm * UM_PER_MM, mark.u_mm * UM_PER_MM)
        for mark in record.marks
    }
    flagged = [(*points[mark.mark][:2], 0.0) for mark in record.marks if mark.status != "sound"]
    last = record.settings.get("marks", {}).get("count") or max(points, default=0)
    missed = [(number, 0.0, 0.0) for number in range(1, last + 1) if number not in points]
    return draw_chart(
        tr("Deviation of each mark along the specimen").to(language),
        tr_as("its number", "Mark").to(language),
        titled(tr("Measured − nominal").to(language), "µm"),
        [
            Series(tr("Deviation ± u").to(language), list(points.values())),
            Series(tr("Flagged").to(language), flagged, "diamond", RED, joined=False),
            Series(tr("Missed").to(language), missed, "cross", RED, joined=False),
        ],
        whole_x=True,
    )


def error_plots(report: Report) -> list[Drawing]:
    """One for each error that runs along a length."""
    groups = [
        group
        for group in by_item(report.record.results)
        if len({result.at_mm for result in group} - {None}) >= LEAST_POINTS
        if report.spec.item(group[0].item).signed or (report.spec.name, group[0].item) in FORMS
    ]
    return [_error_plot(report, group, number) for number, group in enumerate(groups, start=1)]


def deviation_plots(report: Report) -> list[Drawing]:
    return [deviation_plot(report.record, report.language)] if report.record.marks else []


def focus_plots(report: Report) -> list[Drawing]:
    stack = report.record.focus
    if stack is None or not (stack.tip_sharpness and stack.face_sharpness):
        return []
    series = []
    for name, sharpness, peak, symbol, colour in (
        (report.say("Tip"), stack.tip_sharpness, stack.tip_peak, "diamond", RED),
        (report.say("Face"), stack.face_sharpness, stack.face_peak, "dot", NAVY),
    ):
        most = max(sharpness) or 1.0
        curve = [(z, one / most, 0.0) for z, one in zip(stack.heights, sharpness, strict=True)]
        series.append(Series(name, curve, symbol, colour))
        if peak is not None:
            series.append(Series("", [(peak, 0, 0), (peak, 1, 0)], "none", colour, dashed=True))
    return [
        draw_chart(
            report.say("Sharpness in the focus stack"),
            titled(report.say("Height of focus"), "mm"),
            report.say("Relative sharpness"),
            series,
        )
    ]


def _points(results: Sequence[Result], gain: int) -> list[tuple[float, float, float]]:
    """As the tables print them."""
    return sorted(
        (one.at_mm, float(one.reported.value) * gain, float(one.reported.U or 0) * gain)
        for one in results
        if one.at_mm is not None
    )


def _error_plot(report: Report, group: Sequence[Result], number: int) -> Drawing:
    unit = printed_unit(report, group[0])
    gain = UM_PER_MM if (group[0].unit, unit) == ("mm", "µm") else 1
    placed = sorted(((r.at_mm, r) for r in group if r.at_mm is not None), key=lambda one: one[0])
    points = _points(group, gain)
    series = [Series(report.say("Result ± U"), points)]
    found = report.issue.as_found.results if report.issue.as_found else ()
    if before := _points([one for one in found if one.item == group[0].item], gain):
        series = [
            Series(report.say("After adjustment ± U"), points),
            Series(report.say("Before adjustment ± U"), before, "diamond", RED, dashed=True),
        ]
    name = report.say("Reference limit")
    reach = LIMIT_REACH * max(abs(value) + bar for _, value, bar in (*points, *before))
    for side in ("high", "low"):
        bounds = [(at_mm, getattr(r.limit, side, None)) for at_mm, r in placed]
        line = [(at_mm, bound * gain, 0.0) for at_mm, bound in bounds if bound is not None]
        if line and all(abs(bound) <= reach for _, bound, _ in line):
            series.append(Series(name, line, "none", GREY, dashed=True))
            name = ""  # one entry in the legend for both sides
    return draw_chart(
        f"{report.say('Figure {count}', count=number)}  {item_title(report, group[0])}",
        titled(report.say("Point"), "mm"),
        titled(tr_as("of a calibration", "Result").to(report.language), unit),
        series,
    )
