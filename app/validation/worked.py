"""Runs each worked example as a job, and sets its figures beside the printed ones."""

import csv
from decimal import ROUND_HALF_EVEN, Decimal
from pathlib import Path

import tomlkit

from gaugemark.job.loading import NO_LABORATORY
from gaugemark.measure.rounding import clean, shift
from gaugemark.measure.uncertainty import pooled_deviation
from gaugemark.pipeline.running import run_job
from gaugemark.records.model import Record
from gaugemark.specs import get_spec
from gaugemark.specs.results import Result
from gaugemark.validation import wording as words
from gaugemark.validation.examples import Example, Printed
from gaugemark.validation.model import Check, Group
from gaugemark.words import Text, tr

POWERS_OF_TEN = {"mm": 0, "µm": 3, "%": 0, "1": -2}  # from a result's own unit
MORE_DIGITS = 2  # the computed figure is shown with these past the printed one's


def run_example(example: Example, folder: Path) -> Record:
    settings = {section: dict(keys) for section, keys in example.settings.items()}
    if example.repeats_mm:
        settings["uncertainty"]["repeatability_mm"] = pooled_deviation([example.repeats_mm])
    folder.mkdir()
    for section, rows in example.tables.items():
        settings.setdefault(section, {})["table"] = f"{section}.csv"
        with (folder / f"{section}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    (folder / "job.toml").write_text(
        tomlkit.dumps({"spec": example.spec, "laboratory": NO_LABORATORY, **settings}), "utf-8"
    )
    return run_job(folder)


def title_of(example: Example) -> Text:
    return words.EXAMPLE.fill(instrument=get_spec(example.spec).instrument, source=example.source)


def result_name(spec: str, item: str, at_mm: float | None) -> Text:
    label = get_spec(spec).item(item).label
    return label if at_mm is None else tr("{item}, {at} mm", item=label, at=f"{at_mm:g}")


def compare(example: Example, record: Record) -> Group:
    checks = [_check(printed, record) for printed in example.printed]
    return Group(title_of(example), words.EXAMPLE_HEADERS, checks)


def _check(printed: Printed, record: Record) -> Check:
    name = result_name(record.spec, printed.item, printed.at_mm)
    wanted = (r for r in record.results if (r.item, r.at_mm) == (printed.item, printed.at_mm))
    result = next(wanted, None)
    label, number = _figure(printed.of, result, record) if result else (None, None)
    unit = "" if printed.unit == "1" else f" {printed.unit}"
    if label is None or number is None:
        return Check((name, printed.of, printed.figure + unit, "—"), agrees=False)
    computed = Decimal(shift(number, POWERS_OF_TEN[printed.unit]))
    expected = Decimal(printed.should_be or printed.figure)
    if printed.of in ("value", "U"):  # these are exact, or already rounded by the product
        agrees, shown = computed == expected, computed.normalize()
    else:
        agrees = computed.quantize(expected, ROUND_HALF_EVEN) == expected
        shown = computed.quantize(Decimal(printed.figure).scaleb(-MORE_DIGITS), ROUND_HALF_EVEN)
    return Check((name, label, printed.figure + unit, f"{shown:f}{unit}"), agrees, printed.why)


def _figure(of: str, result: Result, record: Record) -> tuple[Text | None, str | None]:
    """A figure's name, and its number in the result's unit."""
    if of == "U":
        return words.FIGURES[of], result.reported.U
    s_mm = record.settings["uncertainty"].get("repeatability_mm")
    numbers = {"value": result.value, "u": result.u, "s": s_mm}
    numbers |= {term.source: term.u for term in result.budget}
    labels = words.FIGURES | {term.source: term.label for term in result.budget}
    number = numbers.get(of)
    return labels.get(of), None if number is None else str(clean(number))
