"""Doubts on single values: outside the usual, dates out of order, and names."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from difflib import SequenceMatcher
from itertools import combinations
from typing import Any

from gaugemark import specs
from gaugemark.measure.doubt import Doubt
from gaugemark.measure.rounding import shortest
from gaugemark.specs.declarations import Field, Settings, Spec
from gaugemark.specs.readings import Readings
from gaugemark.words import Text, tr

DATES_IN_ORDER = ("received", "date", "issued")
CLOCKS_DIFFER = timedelta(days=1)
LONGEST_STAY = timedelta(days=270)  # of an instrument in the laboratory; a slipped year is more
LONGEST_VALIDITY = timedelta(days=6 * 366)
EARLIEST = date(2000, 1, 1)
NAME_SHARE = 0.6  # of a Chinese name, which is often shortened
_NUMBER = re.compile(r"jj[fg]\W{0,2}([0-9]{2,4})")

ZERO = tr("“{label}” is zero, which leaves its share out of the uncertainty. Enter its true size.")
UNUSUAL = tr("“{label}” is {value}, where {low} to {high} is usual. {slip}")
IN_MM = tr("Was it typed in mm? It is asked for in µm.")
IN_UM = tr("Was it typed in µm? It is asked for in mm.")
UNIT = tr("Check its unit and its decimal point.")
FRACTION = tr("“{label}” is {value} %. Was {percent} % meant?")
OUT_OF_ORDER = tr(
    "“{later}” is {second}, before “{earlier}”, {first}. Check both, and their years."
)
FAR_APART = tr("“{later}” is {second}, long after “{earlier}”, {first}. Check their years.")
FUTURE = tr("“{label}” is {day}, which is still to come. Check it, and the computer's clock.")
LONG_AGO = tr("“{label}” is {day}. Check its year.")
LONG_VALID = tr("The standard “{name}” is given as valid until {day}. Check the year.")
SAME_PERSON = tr("{name} is named as both calibrator and checker. A second person must check.")
OTHER_INSTRUMENT = tr(
    "“{text}” belongs to another kind of instrument ({other}). This job is: {own}."
)
OTHER_NUMBER = tr("“{text}” is not the number of this job's specification: {own}.")


def particular_doubts(spec: Spec, readings: Readings) -> Iterator[Doubt]:
    yield from _unusual_values(spec, readings)
    yield from _dates(spec, readings.settings)
    yield from _validities(readings.settings)
    yield from _signers(readings.settings.get("certificate", {}))
    yield from _other_specification(spec, readings.settings)


def _unusual_values(spec: Spec, readings: Readings) -> Iterator[Doubt]:
    for section in (one for one in spec.sections if not one.repeated):
        given = readings.settings.get(section.name, {})
        for field in (one for one in section.keys if one.name in given):
            value = given[field.name]
            for one in value if field.kind == "numbers" else [value]:
                if what := _unusual(field, one, section.name):
                    yield Doubt.of_key("unusual_value", what, section.name, field.name, one)
        for field in (one for one in section.columns if one.usual):
            for row in readings.tables.get(section.name, ()):
                if field.name in row.values and (what := _unusual(field, row.values[field.name])):
                    yield Doubt.of_rows("unusual_value", what, section.name, field.name, [row])


def _unusual(field: Field, value: Any, section: str = "") -> Text | None:
    if field.name.endswith("_percent") and 0 < value < 1:
        percent = shortest(100 * value)
        return FRACTION.fill(label=field.label, value=shortest(value), percent=percent)
    if field.usual is None or field.usual[0] <= value <= field.usual[1]:
        return None
    if value == 0 and section == "uncertainty":
        return ZERO.fill(label=field.label)
    low, high = field.usual
    slip = UNIT
    if "_um" in field.name and low <= value * 1000 <= high:
        slip = IN_MM
    elif "_mm" in field.name and low <= value / 1000 <= high:
        slip = IN_UM
    numbers = {"value": shortest(value), "low": shortest(low), "high": shortest(high)}
    return UNUSUAL.fill(label=field.label, slip=slip, **numbers)


def _day(value: Any) -> date | None:
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        return None


def _dates(spec: Spec, settings: Settings) -> Iterator[Doubt]:
    section, given = spec.section("certificate"), settings.get("certificate", {})
    labels = {field.name: field.label for field in (section.keys if section else ())}
    days = {key: day for key in DATES_IN_ORDER if (day := _day(given.get(key)))}
    for key, day in list(days.items()):
        if not EARLIEST <= day <= date.today() + CLOCKS_DIFFER:
            what = (LONG_AGO if day < EARLIEST else FUTURE).fill(label=labels[key], day=day)
            yield Doubt.of_key("impossible_date", what, "certificate", key, str(days.pop(key)))
    for (earlier, first), (later, second) in combinations(days.items(), 2):
        if not timedelta(0) <= second - first <= LONGEST_STAY:
            what = (OUT_OF_ORDER if second < first else FAR_APART).fill(
                earlier=labels[earlier], later=labels[later], first=first, second=second
            )
            seen = [str(day) for day in days.values()]
            yield Doubt.of_key("dates_out_of_order", what, "certificate", later, seen)
            return


def _validities(settings: Settings) -> Iterator[Doubt]:
    calibrated = _day(settings.get("certificate", {}).get("date")) or date.today()
    for entry, standard in enumerate(settings.get("standards", ())):
        day = _day(standard.get("valid_until"))
        if day and abs(day - calibrated) > LONGEST_VALIDITY:
            name = standard.get("name") or standard.get("serial") or entry + 1
            what, seen = LONG_VALID.fill(name=name, day=day), (name, str(day))
            yield Doubt.of_key("long_validity", what, "standards", "valid_until", seen, entry=entry)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _letters(text: str) -> str:
    return re.sub(r"\W", "", _plain(text))


def _signers(certificate: Mapping[str, Any]) -> Iterator[Doubt]:
    calibrator, checker = (certificate.get(key, "") for key in ("calibrated_by", "checked_by"))
    if _letters(checker) and _letters(checker) == _letters(calibrator):
        what = SAME_PERSON.fill(name=checker)
        yield Doubt.of_key("same_person", what, "certificate", "checked_by", (calibrator, checker))


def _other_specification(spec: Spec, settings: Settings) -> Iterator[Doubt]:
    own_numbers = _numbers(spec.document.en)
    for section, key in (("certificate", "specification"), ("instrument", "name")):
        text = settings.get(section, {}).get(key, "")
        if not text:
            continue
        numbers = _numbers(text) if key == "specification" else set()
        others = [
            other
            for other in specs.SPECS.values()
            if other.name != spec.name
            and (
                (_names(text, other) and not _names(text, spec))
                or (numbers & _numbers(other.document.en) and not numbers & own_numbers)
            )
        ]
        if others:
            what = OTHER_INSTRUMENT.fill(text=text, other=others[0].instrument, own=spec.instrument)
        elif numbers and own_numbers and not numbers & own_numbers:
            what = OTHER_NUMBER.fill(text=text, own=spec.document)
        else:
            continue
        yield Doubt.of_key("other_specification", what, section, key, text)


def _numbers(text: str) -> set[str]:
    return set(_NUMBER.findall(_plain(text)))


def _names(text: str, spec: Spec) -> bool:
    letters, chinese = _letters(text), spec.instrument.zh
    shared = SequenceMatcher(None, letters[:200], chinese).find_longest_match().size
    return _letters(spec.name) in letters or shared >= max(3, NAME_SHARE * len(chinese))
