"""A review as rows of text, for the panel's tables."""

from gaugemark.plugins.wording import status_text
from gaugemark.records.vocabulary import ROLES
from gaugemark.reports.figures import printed, significant, unit_symbol
from gaugemark.review.judging import is_beyond
from gaugemark.review.session import Review
from gaugemark.review.stops import Stop
from gaugemark.specs.common.sections import result_unit
from gaugemark.specs.declarations import Spec
from gaugemark.specs.display import shown
from gaugemark.specs.results import Result
from gaugemark.words import Language, Text, tr, verbatim

STATUS, IMAGE = tr("Status"), tr("Image")
MARK_HEADERS = (tr("Mark"), tr("Run"), STATUS, tr("Deviation / µm"), IMAGE)
DIAL_HEADERS = (tr("Use"), STATUS, tr("Reading"), IMAGE)
RESULT_HEADERS = (tr("Item"), tr("At"), tr("Result"), verbatim("U (k = 2)"), tr("Reference"))
BUDGET_HEADERS = (tr("Source of uncertainty"), verbatim("u"), tr("Share"))


def stop_rows(review: Review, language: Language) -> tuple[list[str], list[list[str]]]:
    """The headers, and a row for each stop."""
    headers, row_of = _TABLES[review.kind]
    return _in(language, headers), [row_of(review, stop, language) for stop in review.stops]


def measured(review: Review, stop: Stop, language: Language) -> str:
    """What was found at a stop, in a few words."""
    if mark := stop.mark:
        size = tr("size").to(language)
        position = f"({mark.x_px:.2f}, {mark.y_px:.2f}) px, u = {mark.u_px:.2f} px"
        return f"{position}, {size} {mark.size_px:.0f} px"
    dial = stop.entry.dial
    parts = [_reading(review, stop, language)]
    if dial and dial.tip_cover_percent is not None and dial.reading_div is not None:
        parts.append(_cover(dial.tip_cover_percent, language))
    if dial and dial.turns is not None:
        parts.append(tr("whole turns: {turns}", turns=dial.turns).to(language))
    if dial and dial.numerals:
        numerals = " ".join(one.text for one in dial.numerals)
        parts.append(tr("numerals read: {numerals}", numerals=numerals).to(language))
    return ", ".join(filter(None, parts))


def result_row(spec: Spec, result: Result, language: Language) -> list[str]:
    one = shown(spec, result)
    name = one.label.to(language)
    if result.worst:
        name = tr("{} (largest)").to(language).format(name)
    if spec.item(result.item).beyond:
        name = tr("{} (beyond the specification)").to(language).format(name)
    place = ", ".join(filter(None, (one.at and f"{one.at} mm", one.place.to(language))))
    unit = unit_symbol(one.unit, language)
    sign = "▲ " * is_beyond(result.value, result.limit)
    return [name, place, f"{sign}{one.value} {unit}", one.U and f"{one.U} {unit}", one.reference]


def budget_rows(spec: Spec, result: Result, language: Language) -> list[list[str]]:
    """The largest term first, then the combined uncertainty."""
    if not result.u:
        return []
    in_um = result_unit(spec.item(result.item)) == "mm"
    factor, unit = (1000, "µm") if in_um else (1, unit_symbol(result.unit, language))
    terms = [(term.label, term.u) for term in sorted(result.budget, key=lambda term: -term.u)]
    total = tr("Combined standard uncertainty")
    return [
        [
            name.to(language),
            f"{printed(significant(u * factor))} {unit}",
            f"{(u / result.u) ** 2:.0%}",
        ]
        for name, u in (*terms, (total, result.u))
    ]


def _in(language: Language, texts: tuple[Text, ...]) -> list[str]:
    return [text.to(language) for text in texts]


def _mark_row(review: Review, stop: Stop, language: Language) -> list[str]:
    deviation = "" if stop.deviation_mm is None else f"{1000 * stop.deviation_mm:+z.1f}"
    number = "" if stop.number is None else str(stop.number)
    return [number, str(stop.entry.run), status_text(stop, language), deviation, stop.entry.image]


def _dial_row(review: Review, stop: Stop, language: Language) -> list[str]:
    use = ROLES[stop.entry.role].to(language)
    return [use, status_text(stop, language), _reading(review, stop, language), stop.entry.image]


def _reading(review: Review, stop: Stop, language: Language) -> str:
    entry, dial = stop.entry, stop.entry.dial
    if entry.role == "focus":
        z_mm = review.height_mm(entry)
        return "" if z_mm is None else f"z = {z_mm:g} mm"
    if dial is None or dial.reading_div is None:
        return _cover(dial.tip_cover_percent, language) if dial and dial.tip_cover_percent else ""
    reading = f"{dial.reading_div:.2f} {unit_symbol('div', language)}"
    rows = (
        row for table in (review.record.tables if review.record else {}).values() for row in table
    )
    for values in (row.values for row in rows if entry.role == "reading"):
        if values.get("image") == entry.image and "reading_mm" in values:
            at = f" @ {values['reference_mm']:g} mm" if "reference_mm" in values else ""
            return f"{reading} → {values['reading_mm']:z.4f} mm{at}"
    return reading


def _cover(percent: float, language: Language) -> str:
    return tr("cover {percent:.1f} %", percent=percent).to(language)


_TABLES = {"marker": (MARK_HEADERS, _mark_row), "dial": (DIAL_HEADERS, _dial_row)}
