"""What a table's header says of its column: which one it is, its unit, and which repeat."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from gaugemark.datasets import vocabulary as known
from gaugemark.datasets.values import tidy
from gaugemark.datasets.vocabulary import CHOICE_WORDS, LENGTHS, UNITS
from gaugemark.measure.tables import Column

UNIT_NAMES = frozenset(name for units in UNITS.values() for name in units)
_ANY_UNIT = "|".join(sorted(UNIT_NAMES, key=len, reverse=True))
_BRACKETED = re.compile(
    rf"[(\[]\s*(?:(?:{known.UNIT_LABEL})\s*:?)?\s*([^()\[\]]*?)\s*[)\]]|/\s*([^\W\d_]+)"
)
_BARE_UNIT = re.compile(rf"(?<![a-zμ])({_ANY_UNIT})(?![a-z])")
_STATED_UNIT = re.compile(rf"(?:{known.UNIT_LABEL})\s*[{known.IS}]?\s*\(?({_ANY_UNIT})(?![a-z])")
_REPEAT = re.compile(
    rf"{known.ORDINAL_START}?([0-9][0-9]?|[{known.NUMERALS}](?={known.TIMES}))"
    rf"(?:{known.TIMES}|st|nd|rd|th)?"
)
REPEATED_COLUMNS = ("reading_mm", "force_n")  # what a bare "1", "2", "3" or "forward" heads


@dataclass(frozen=True)
class Heading:
    """``repeat`` and ``choice`` are set where readings stand side by side."""

    field: Column
    unit: str | None = None
    repeat: int | None = None
    choice: tuple[str, str] | None = None  # such as ("direction", "reverse")
    is_actual: bool = False  # "Actual X", beside which a plain "X" is the nominal


def key_of(text: str) -> str:
    """Text without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", tidy(text).casefold())


def words_of(text: str) -> list[str]:
    """Its Latin words, split at capitals too: xValue is x and value."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", tidy(text))]


def says(text: str, words: Sequence[str]) -> bool:
    latin = words_of(text)
    return any(word in (latin if word.isascii() else text) for word in words)


def stem_of(field: Column) -> str:
    return re.sub(r"_(mm|n)$", "", field.name)


def text_of(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def unit_factor(field: Column, unit: str | None) -> Decimal | None:
    """What turns ``unit`` into the column's own; None if nothing does."""
    units = next((units for end, units in UNITS.items() if field.name.endswith(end)), None)
    if unit is None or units is None:
        return Decimal(1)
    return Decimal(units[unit]) if unit in units else None


def stated_length_unit(title: str) -> str | None:
    """The unit in a line such as "Unit: μm" above the header."""
    found = _STATED_UNIT.search(tidy(title).casefold())
    return found[1] if found and found[1] in LENGTHS else None


def match_choice(field: Column, text: str) -> str | None:
    key = key_of(text)
    return next((c for c in field.choices if key in (key_of(c), *CHOICE_WORDS.get(c, ()))), None)


def split_unit(header: str) -> tuple[str, str | None]:
    text = tidy(header).casefold()
    bracketed = [found for found in _BRACKETED.finditer(text) if not (found[1] or "").isdigit()]
    known = [found for found in bracketed if (found[1] or found[2]) in UNIT_NAMES]
    bare = [found for found in _BARE_UNIT.finditer(text) if found.start()]
    for found in (known or bare or bracketed)[-1:]:
        return text[: found.start()] + " " + text[found.end() :], found[found.lastindex or 1]
    return text, None


def _other_headers(field: Column) -> tuple[str, ...]:
    return *known.HEADERS.get(field.name, ()), stem_of(field)


class HeaderReader:
    """Knows one section's columns, and the headers that the job names for them."""

    def __init__(self, columns: Sequence[Column], named: Mapping[str, str]) -> None:
        self.columns = columns
        self._named = {key_of(header): name for name, header in named.items()}
        taken = {name.replace("_um", "_mm") for name in named}
        self._fields = {
            key_of(name): field
            for names in (lambda f: (f.label.en, f.label.zh), _other_headers)
            for field in columns
            if field.name not in taken
            for name in names(field)
        }
        self.has_centres = any(field.name == "x_mm" for field in columns)
        self._repeated = next((f for f in columns if f.name in REPEATED_COLUMNS), None)

    def read(self, cell: Any) -> Heading | None:
        header = text_of(cell)[:200]
        name, unit = split_unit(header)
        inner_name, inner_unit = split_unit(name)
        if unit and inner_unit in LENGTHS and key_of(name) not in self._fields:  # x_mm (mm)
            name = inner_name
            unit = unit if LENGTHS[inner_unit] == LENGTHS.get(unit) else f"{inner_unit}, {unit}"
        if wanted := self._named.get(key_of(header)):
            field = next(f for f in self.columns if f.name == wanted.replace("_um", "_mm"))
            fallback = "um" if wanted.endswith("_um") else None
            return Heading(field, unit if unit in UNIT_NAMES else fallback)
        if key_of(name) in self._fields:
            return Heading(self._fields[key_of(name)], unit)
        if key_of(header) in self._fields:
            return Heading(self._fields[key_of(header)])
        return self._qualified_axis(name, unit) or self._side_by_side(name, unit)

    def _qualified_axis(self, name: str, unit: str | None) -> Heading | None:
        """ "Meas X" or "Center X", and never "Nom X"."""
        rest = key_of(name)
        for word in sorted((*known.ACTUAL, *known.AXIS_FILLERS), key=len, reverse=True):
            rest = rest.replace(word, "")
        if rest not in ("x", "y") or rest not in self._fields:
            return None
        return Heading(
            self._fields[rest], unit, is_actual=any(word in name for word in known.ACTUAL)
        )

    def _side_by_side(self, name: str, unit: str | None) -> Heading | None:
        numbers = _REPEAT.findall(name)
        if len(numbers) > 1 or "-" in name.strip()[:1]:
            return None
        repeat = None
        if numbers:
            repeat = known.NUMERALS.find(numbers[0]) + 1 or int(numbers[0])
        rest, choice = self._take_choice(key_of(_REPEAT.sub("", name)))
        field = self._repeated if rest in ("", *known.RUN_WORDS) else self._fields.get(rest)
        if field is None or field.kind not in ("number", "path") or not (repeat or choice):
            return None
        return Heading(field, unit, repeat, choice)

    def _take_choice(self, key: str) -> tuple[str, tuple[str, str] | None]:
        for field in self.columns:
            for choice in field.choices:
                for word in sorted((choice, *CHOICE_WORDS.get(choice, ())), key=len, reverse=True):
                    for rest in (key.removeprefix(word), key.removesuffix(word)):
                        if rest != key and (not rest or rest in self._fields):
                            return rest, (field.name, choice)
        return key, None
