"""Centres from a measuring machine's report, which gives each element or each value a row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gaugemark.datasets import vocabulary as known
from gaugemark.datasets.asides import not_marks, run_named
from gaugemark.datasets.grids import HEAD_ROWS, Line, Sheet
from gaugemark.datasets.headers import (
    key_of,
    says,
    split_unit,
    stated_length_unit,
    text_of,
    words_of,
)
from gaugemark.datasets.table_notes import TableNotes
from gaugemark.datasets.values import tidy
from gaugemark.words import InputError, row_place, tr

_NUMBER = re.compile(r"(?<![\w.])[+-]?[0-9]+(?:[.,][0-9]+)?(?:[eE][+-]?[0-9]+)?(?![0-9.])")
_AXIS = re.compile(r"(?<![a-z])[xy](?![a-z])", re.IGNORECASE)
_NOT_ACTUAL = (*known.NOMINAL, *known.DEVIATION, *known.TOLERANCE)
_KINDS = (*known.POINT_ELEMENTS, *known.LINE_ELEMENTS, *known.OTHER_ELEMENTS)


class _Value(NamedTuple):
    row: int
    element: str
    axis: str
    written: Any
    unit: str | None
    run: Any  # a caption's number, or a cell


@dataclass
class _Element:
    first: _Value
    by_axis: dict[str, str] = field(default_factory=dict)


def as_points_table(sheet: Sheet, name: str, notes: TableNotes) -> Sheet | None:
    """The report as a plain table of names, X and Y; None if it is no such report."""
    values = list(_by_columns(sheet.lines, " " in (sheet.delimiter or ""))) or list(
        _by_lines(sheet, name)
    )
    if {value.axis for value in values} != {"x", "y"}:
        return None
    elements = _paired(values)
    others = not_marks([one.first.element for one in elements])
    for first in (one.first for one in elements if one.first.element in others):
        notes.passed_over(first.row, first.element)
    elements = [one for one in elements if one.first.element not in others]
    lines: list[Line] = [(0, ["name", "run", "x", "y"])]
    for (row, element, _, _, _, run), centre in ((one.first, one.by_axis) for one in elements):
        if len(centre) < 2:
            raise InputError(
                "{place}: {element} has only one of X and Y. Report both, or remove it.",
                place=row_place(name, row),
                element=element[:40],
            )
        lines.append((row, [_short(element), run or "", centre["x"], centre["y"]]))
    said = tr(
        "Read as a machine's report: the actual X and Y of {count} elements, and no other value."
    )
    notes.taken.append(said.fill(count=len(elements)))
    return Sheet(lines, hidden=sheet.hidden)


def has_value_column(lines: Sequence[Line]) -> bool:
    return any(_by_columns(lines, may_shift=True))


def _paired(values: Sequence[_Value]) -> list[_Element]:
    elements: list[_Element] = []
    last: dict[str, _Element] = {}
    for value in values:
        if value.element not in last or value.axis in last[value.element].by_axis:
            last[value.element] = _Element(value)
            elements.append(last[value.element])
        last[value.element].by_axis[value.axis] = f"{text_of(value.written)}{value.unit or ''}"
    return elements


def _short(element: str) -> str:
    return re.split(r"[(\[]", element)[0].strip()


def _axis_of(cell: Any) -> str | None:
    words = words_of(cell) if isinstance(cell, str) else []
    axes = {"x", "y", "z"}.intersection(words)
    is_other = bool(axes) and says(cell, (*_NOT_ACTUAL, "distance", "dist"))
    return axes.pop() if len(axes) == 1 and axes != {"z"} and not is_other else None


def _actual_among(headers: Sequence[str]) -> int | None:
    for words in (known.ACTUAL, known.VALUE):
        fits = [
            index
            for index, header in enumerate(headers)
            if not says(header, _NOT_ACTUAL) and _is_just(split_unit(header)[0], words)
        ]
        if len(fits) == 1:
            return fits[0]
    return None


def _is_just(header: str, words: Sequence[str]) -> bool:
    """ "Measured value", and not "measured by"."""
    rest = key_of(header)
    for word in sorted((*words, *known.VALUE, *known.AXIS_FILLERS), key=len, reverse=True):
        rest = rest.replace(word, "")
    return not rest and says(header, words)


def _by_columns(lines: Sequence[Line], may_shift: bool) -> Iterator[_Value]:
    """A table with one column of actual values, and one that says X or Y.

    Between spaces an empty cell shifts the rest, so there each row must be as long as the header.
    """
    heads = (
        (i, [text_of(cell) for cell in cells]) for i, (_, cells) in enumerate(lines[:HEAD_ROWS])
    )
    found = ((i, head, _actual_among(head)) for i, head in heads if len(head) > 1)
    start, head, actual = next((one for one in found if one[2] is not None), (0, [], None))
    if actual is None:
        return
    rows = [(number, [*cells, *[""] * len(head)]) for number, cells in lines[start + 1 :]]
    seen = [[_axis_of(cells[i]) for _, cells in rows[:HEAD_ROWS]] for i in range(len(head))]
    axis_at = max(range(len(head)), key=lambda i: min(seen[i].count("x"), seen[i].count("y")))
    if not {"x", "y"} <= set(seen[axis_at]) or axis_at == actual:
        return
    widths = {len(cells) - len(head) for _, cells in rows if _axis_of(cells[axis_at])}
    if may_shift and widths != {len(head)}:
        return
    keys = [key_of(header) for header in head]
    name_at = next((keys.index(key) for key in known.LABEL_HEADERS if key in keys), axis_at)
    unit_at = next((keys.index(key) for key in known.UNIT_HEADERS if key in keys), None)
    run_at = next((i for i, key in enumerate(keys) if key in ("run", *known.HEADERS["run"])), None)
    above = [" ".join(map(text_of, cells)) for _, cells in lines[: start + 1]]
    unit = split_unit(head[actual])[1] or stated_length_unit(" ".join(above))
    element, run = "", next(filter(None, map(run_named, above)), None)
    for number, cells in rows:
        axis, named = _axis_of(cells[axis_at]), text_of(cells[name_at])
        if cells[actual] == "" and not axis:
            caption = " ".join(text_of(cell) for cell in cells if cell != "")
            element, run = (element, now) if (now := run_named(caption)) else (caption, run)
            continue
        element = (_without_axis(named) if name_at == axis_at else named) or element
        if axis:
            own_unit = unit if unit_at is None else text_of(cells[unit_at]) or unit
            own_run = run if run_at is None else cells[run_at]
            yield _Value(number, element, axis, cells[actual], own_unit, own_run)


def _without_axis(text: str) -> str:
    """Circle1 of Circle1_X; nothing of "Coord. X"."""
    rest = _AXIS.sub("", text).strip(" _.-=:")
    return rest if re.search("[0-9]", rest) else ""


def _by_lines(sheet: Sheet, name: str) -> Iterator[_Value]:
    """Free text: a line names an element, and those below it give its values."""
    texts = sheet.texts or [(n, "  ".join(map(text_of, cells))) for n, cells in sheet.lines]
    unit = stated_length_unit(" ".join(text for _, text in texts[:HEAD_ROWS]))
    element, run, header = "", None, ""
    for row, text in ((row, tidy(text.expandtabs() + "|")[:-1]) for row, text in texts):
        axes = [one for one in _AXIS.finditer(text) if _NUMBER.search(text, one.end())]
        numbers = list(_NUMBER.finditer(text))
        label = text[: min((one.start() for one in (*axes[:1], *numbers[:1])), default=len(text))]
        if run_named(text):
            run = run_named(text)
        elif not numbers and says(text, (*known.ACTUAL, *known.VALUE)):
            header = text
        elif says(label, _NOT_ACTUAL) and not says(label, known.ACTUAL):
            continue
        elif axes and not says(text[: axes[0].start()], ("distance", "dist")):
            element = _without_axis(text[: axes[0].start()]) or element
            for axis, after in zip(axes, [*axes[1:], None], strict=True):
                span = axis.end(), after.start() if after else len(text)
                if written := _actual_in(text, span, header, row_place(name, row)):
                    yield _Value(row, element, axis[0].lower(), written, unit, run)
        elif key_of(label) in known.CENTRE and len(centre := _decimals(text)) >= 2:
            for axis_name, written in zip("xy", centre, strict=False):
                yield _Value(row, element, axis_name, written, unit, run)
        elif says(label, _KINDS) and not _decimals(text):
            element = text.strip()


def _decimals(text: str) -> list[str]:
    return re.findall(r"[+-]?[0-9]+\.[0-9]+", text) or re.findall(r"[+-]?[0-9]+,[0-9]+", text)


def _actual_in(text: str, span: tuple[int, int], header: str, place: Any) -> str | None:
    numbers = list(_NUMBER.finditer(text, *span))
    ends = [span[0], *(one.end() for one in numbers)]
    labels = [text[end : one.start()] for end, one in zip(ends, numbers, strict=False)]
    for label, number in zip(labels, numbers, strict=True):
        if says(label, known.ACTUAL):
            return number[0]
    if not numbers or says(labels[0], _NOT_ACTUAL):
        return None
    if len(numbers) == 1 or key_of(labels[1]) not in ("", *known.LENGTHS):  # then another quantity
        unit = re.match(r"\s*([^\W\d]+)\b", text[numbers[0].end() :])
        return numbers[0][0] + (unit[1] if unit and unit[1] in known.LENGTHS else "")
    titles = [
        one
        for one in re.finditer(r"[^\s,;]+", header)
        if says(one[0], (*_NOT_ACTUAL, *known.ACTUAL))
    ]
    actual = next((i for i, one in enumerate(titles) if not says(one[0], _NOT_ACTUAL)), None)
    if actual is not None:
        follows_nominal = all(says(one[0], known.NOMINAL) for one in titles[:actual])
        if actual < len(numbers) and (len(numbers) == len(titles) or follows_nominal):
            return numbers[actual][0]
        for number in numbers:  # a blank tolerance: go by the place
            if number.start() < titles[actual].end() and titles[actual].start() < number.end():
                return number[0]
    raise InputError(
        "{place} has several numbers, and no header says which is the actual one. Export the "
        "report with its header, or only the actual values.",
        place=place,
    )
