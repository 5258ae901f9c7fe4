"""What a table's header says of its column: which one it is, its unit, and which repeat."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from gaugemark.datasets.values import tidy
from gaugemark.specs.declarations import Field

_LENGTHS = {"mm": "1", "毫米": "1", "um": "0.001", "μm": "0.001", "微米": "0.001", "cm": "10"}
_LENGTHS |= {"m": "1000", "nm": "0.000001", "in": "25.4", "inch": "25.4", "micron": "0.001"}
_UNITS = {  # by the ending of a column's name
    "_mm": _LENGTHS,
    "_n": {"n": "1", "牛": "1", "mn": "0.001"},
    "minute": {"min": "1", "分钟": "1", "分": "1", "h": "60"},
}
UNIT_NAMES = frozenset(name for units in _UNITS.values() for name in units)
_ANY_UNIT = "|".join(sorted(UNIT_NAMES, key=len, reverse=True))
_BRACKETED = re.compile(r"[(\[]\s*(?:单位\s*:?|unit\s*:?)?\s*([^()\[\]]*?)\s*[)\]]|/\s*([^\W\d_]+)")
_BARE_UNIT = re.compile(rf"(?<![a-zμ])({_ANY_UNIT})(?![a-z])")
_STATED_UNIT = re.compile(rf"(?:单位|units?)\s*[:=为]?\s*\(?({_ANY_UNIT})(?![a-z])")
_REPEAT = re.compile(r"第?([0-9]{1,2}|[一二三四五六七八九十](?=次))(?:次|st|nd|rd|th)?")
REPEATED_COLUMNS = ("reading_mm", "force_n")  # what a bare "1", "2", "3" or "正" heads
_CHOICE_WORDS = {
    "forward": ("正", "正向", "正行程", "正程", "进程", "fwd"),
    "reverse": ("反", "反向", "反行程", "反程", "回程", "rev", "backward"),
    "front": ("正面", "正", "前", "前面"),
    "side": ("侧面", "侧"),
    "any": ("任意", "任意标距"),
    "adjacent": ("相邻", "相邻标距"),
    "max": ("最大", "最大标距", "maximum"),
}


@dataclass(frozen=True)
class Heading:
    """``repeat`` and ``choice`` are set where readings stand side by side."""

    field: Field
    unit: str | None = None
    repeat: int | None = None
    choice: tuple[str, str] | None = None  # such as ("direction", "reverse")


def key_of(text: str) -> str:
    """Text without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", tidy(text).casefold())


def stem_of(field: Field) -> str:
    return re.sub(r"_(mm|n)$", "", field.name)


def text_of(cell: Any) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def unit_factor(field: Field, unit: str | None) -> Decimal | None:
    """What turns ``unit`` into the column's own; None if nothing does."""
    units = next((units for end, units in _UNITS.items() if field.name.endswith(end)), None)
    if unit is None or units is None:
        return Decimal(1)
    return Decimal(units[unit]) if unit in units else None


def stated_length_unit(title: str) -> str | None:
    """The unit in a line such as 单位：μm above the header."""
    found = _STATED_UNIT.search(tidy(title).casefold())
    return found[1] if found and found[1] in _LENGTHS else None


def match_choice(field: Field, text: str) -> str | None:
    key = key_of(text)
    return next((c for c in field.choices if key in (key_of(c), *_CHOICE_WORDS.get(c, ()))), None)


def split_unit(header: str) -> tuple[str, str | None]:
    text = tidy(header).casefold()
    bracketed = [found for found in _BRACKETED.finditer(text) if not (found[1] or "").isdigit()]
    known = [found for found in bracketed if (found[1] or found[2]) in UNIT_NAMES]
    bare = [found for found in _BARE_UNIT.finditer(text) if found.start()]
    for found in (known or bare or bracketed)[-1:]:
        return text[: found.start()] + " " + text[found.end() :], found[found.lastindex or 1]
    return text, None


class HeaderReader:
    """Knows one section's columns, and the headers that the job names for them."""

    def __init__(self, columns: Sequence[Field], named: Mapping[str, str]) -> None:
        self.columns = columns
        self._named = {key_of(header): name for name, header in named.items()}
        taken = {name.replace("_um", "_mm") for name in named}
        self._fields = {
            key_of(name): field
            for names in (lambda f: (f.label.en, f.label.zh), lambda f: (*f.aliases, stem_of(f)))
            for field in columns
            if field.name not in taken
            for name in names(field)
        }
        self._repeated = next((f for f in columns if f.name in REPEATED_COLUMNS), None)

    def read(self, cell: Any) -> Heading | None:
        header = text_of(cell)[:200]
        name, unit = split_unit(header)
        inner_name, inner_unit = split_unit(name)
        if unit and inner_unit in _LENGTHS and key_of(name) not in self._fields:  # x_mm (mm)
            name = inner_name
            unit = unit if _LENGTHS[inner_unit] == _LENGTHS.get(unit) else f"{inner_unit}, {unit}"
        if wanted := self._named.get(key_of(header)):
            field = next(f for f in self.columns if f.name == wanted.replace("_um", "_mm"))
            fallback = "um" if wanted.endswith("_um") else None
            return Heading(field, unit if unit in UNIT_NAMES else fallback)
        if key_of(name) in self._fields:
            return Heading(self._fields[key_of(name)], unit)
        if key_of(header) in self._fields:
            return Heading(self._fields[key_of(header)])
        return self._side_by_side(name, unit)

    def _side_by_side(self, name: str, unit: str | None) -> Heading | None:
        numbers = _REPEAT.findall(name)
        if len(numbers) > 1 or "-" in name.strip()[:1]:
            return None
        repeat = None
        if numbers:
            repeat = "一二三四五六七八九十".find(numbers[0]) + 1 or int(numbers[0])
        rest, choice = self._take_choice(key_of(_REPEAT.sub("", name)))
        field = self._repeated if rest in ("", "run", "次") else self._fields.get(rest)
        if field is None or field.kind not in ("number", "path") or not (repeat or choice):
            return None
        return Heading(field, unit, repeat, choice)

    def _take_choice(self, key: str) -> tuple[str, tuple[str, str] | None]:
        for field in self.columns:
            for choice in field.choices:
                for word in sorted((choice, *_CHOICE_WORDS.get(choice, ())), key=len, reverse=True):
                    for rest in (key.removeprefix(word), key.removesuffix(word)):
                        if rest != key and (not rest or rest in self._fields):
                            return rest, (field.name, choice)
        return key, None
