"""An instrument's results over the years, as charts and in words."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from gaugemark.archive.history import Change, PlainResult
from gaugemark.archive.index import JobSummary
from gaugemark.measure.rounding import shortest
from gaugemark.plugins.layers.charts import Chart, Curve, Dot
from gaugemark.plugins.wording import AMBER, BLUE
from gaugemark.reports.figures import unit_symbol
from gaugemark.specs.declarations import Spec
from gaugemark.specs.display import word
from gaugemark.words import Language, Text, joined, tr

Years = Sequence[tuple[JobSummary, Sequence[PlainResult]]]

COLOURS = ("#ffffff", BLUE, "#3ddc84", "#c792ea", "#aab2bd")  # from the newest year back
APART = 0.008  # of the range: how far the years' bars stand from each other


def charts_of(
    spec: Spec, years: Years, changes: Sequence[Change], language: Language
) -> dict[str, Chart]:
    """By name: each item along the range, a curve a year; then each result against the date."""
    moved = {(one.new_job, one.item, one.at_mm, one.place) for one in changes}
    series = defaultdict(list)
    for job, results in years:
        for one in results:
            series[one["item"], one["at_mm"], one["place"]].append((job, one))
    charts = {}
    for item in spec.items:
        if len({at_mm for name, at_mm, _ in series if name == item.name}) > 1:
            name = tr("{item}, along the range", item=item.label).to(language)
            charts[name] = _along_range(spec, item.name, years, moved, language)
    for key, found in series.items():
        dots = [_dot(spec, _year(job), BLUE, job, one, moved) for job, one in found if _year(job)]
        if dots:
            unit = _unit(spec, key[0], found[0][1]["unit"])[1]
            title = tr("Result ± U / {unit}, by year", unit=unit).to(language)
            curve = Curve([(dot.x, dot.y) for dot in dots], BLUE)
            frame = Curve([(int(dots[0].x), 0.0), (int(dots[-1].x) + 1, 0.0)], "#00000000")
            charts[_name(spec, *key).to(language)] = Chart(
                title, dots, [curve, frame], whole_x=True
            )
    return charts


def change_text(spec: Spec, change: Change, jobs: Sequence[JobSummary]) -> Text:
    dates = {job.job: job.date or job.job for job in jobs}
    factor, unit = _unit(spec, change.item, change.unit)
    return tr(
        "▲ {name} went from {old:z.3g} {unit} ({then}) to {new:z.3g} {unit} ({now}). The two "
        "uncertainties allow {allowed:.2g} {unit}.",
        name=_name(spec, change.item, change.at_mm, change.place),
        old=change.old * factor,
        new=change.new * factor,
        allowed=change.allowed * factor,
        unit=unit,
        then=dates[change.old_job],
        now=dates[change.new_job],
    )


def _along_range(spec: Spec, item: str, years: Years, moved: set, language: Language) -> Chart:
    own = [(job, [one for one in results if one["item"] == item]) for job, results in years]
    own = [(job, results) for job, results in own if results][-len(COLOURS) :]
    span_mm = max(one["at_mm"] or 0 for _, results in own for one in results)
    dots: list[Dot] = []
    curves: list[Curve] = []
    for age, (job, results) in enumerate(reversed(own)):
        shift_mm, colour = age * APART * span_mm, COLOURS[age]
        placed = sorted(results, key=lambda one: one["at_mm"] or 0)
        year = [_dot(spec, (r["at_mm"] or 0) - shift_mm, colour, job, r, moved) for r in placed]
        curves.insert(0, Curve([(dot.x, dot.y) for dot in year], colour, job.date[:7] or "?"))
        dots += year
    unit = _unit(spec, item, own[0][1][0]["unit"])[1]
    return Chart(tr("± U / {unit}, against mm", unit=unit).to(language), dots, curves)


def _dot(spec: Spec, x: float, colour: str, job: JobSummary, one: PlainResult, moved: set) -> Dot:
    factor = _unit(spec, one["item"], one["unit"])[0]
    has_moved = (job.job, one["item"], one["at_mm"], one["place"]) in moved
    look = (AMBER, "triangle") if has_moved else (colour, "disc")
    return Dot(x, one["value"] * factor, *look, U=(one["U"] or 0) * factor)


def _unit(spec: Spec, item: str, unit: str) -> tuple[int, Text]:
    """The certificate's unit, and the factor to it."""
    printed = spec.item(item).unit
    symbol = Text(unit_symbol(printed, "en"), unit_symbol(printed, "zh"))
    return (1000 if (printed, unit) == ("um", "mm") else 1), symbol


def _name(spec: Spec, item: str, at_mm: float | None, place: str | None) -> Text:
    at = [] if at_mm is None else [f"{shortest(at_mm)} mm"]
    return joined(" · ", [spec.item(item).label, *at, *([word(place)] if place else [])])


def _year(job: JobSummary) -> float:
    """0 where the job has no date."""
    try:
        day = date.fromisoformat(job.date)
    except ValueError:
        return 0
    return day.year + (day.timetuple().tm_yday - 1) / 366
