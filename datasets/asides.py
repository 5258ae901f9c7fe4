"""The rows below a header that are no readings: captions, limits, statistics and footers."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from gaugemark.datasets import vocabulary as known
from gaugemark.datasets.cells import is_blank, number_in
from gaugemark.datasets.grids import Line
from gaugemark.datasets.headers import key_of, match_choice, says, split_unit, text_of
from gaugemark.datasets.table_layout import Header
from gaugemark.datasets.table_notes import TableNotes
from gaugemark.measure.tables import Column

Stated = dict[str, Any]  # what a caption says of the rows below it

_CAPTIONED_CHOICES = ("direction", "side")


def readings_of(
    lines: Sequence[Line], header: Header, columns: Sequence[Column], notes: TableNotes
) -> Iterator[tuple[Line, Stated]]:
    """Each row of readings, with what the captions above it say."""
    unheaded = [column for column in columns if column.name not in header.names]
    stated: Stated = {}
    for _, cells in lines[: header.body_start]:
        stated |= caption_of(cells, unheaded)
    body = [line for line in lines[header.body_start :] if not _is_filler(line, header)]
    judge = _Judge(body, header, notes)
    for line in body:
        if caption := caption_of(line[1], unheaded):
            stated = stated | caption
        elif judge.is_aside(line):
            notes.passed_over(line[0], judge.label(line[1])[1])
        else:
            yield line, stated


def caption_of(cells: Sequence[Any], columns: Sequence[Column]) -> Stated:
    """A row that only says "Run 2", or "Reverse"."""
    filled = [text_of(cell) for cell in cells if cell != ""]
    if len(filled) > 3 or any(number_in(cell) is not None for cell in filled[2:]):
        return {}
    text = " ".join(filled)
    for column in columns:
        if column.name == "run" and (run := run_named(text)):
            return {"run": run}
        if column.name in _CAPTIONED_CHOICES and (choice := match_choice(column, text)):
            return {column.name: choice}
    return {}


def run_named(text: str) -> int | None:
    found = "." not in text.replace("o.", "") and re.fullmatch(known.RUN_CAPTION, key_of(text))
    return (known.NUMERALS.find(n := found[1] or found[2]) + 1 or int(n)) if found else None


def not_marks(names: Sequence[str]) -> set[str]:
    """Of a report's elements. Lines are the marks only where there are no others."""
    others = {name for name in set(names) if says(name, known.OTHER_ELEMENTS)}
    lines = {name for name in set(names) - others if says(name, known.LINE_ELEMENTS)}
    rest = sum(name not in others and name not in lines for name in names)
    return others | lines if rest > 1 else others


class _Judge:
    def __init__(self, body: Sequence[Line], header: Header, notes: TableNotes) -> None:
        self._body, self._header, self._notes = body, header, notes
        self._numeric = [i for i, one in header.headings.items() if one.field.kind == "number"]
        self._last = next((line[0] for line in reversed(body) if self._numbers(line[1])), 0)
        firsts = enumerate(zip(*(map(text_of, cells) for _, cells in body[:3]), strict=False))
        counting = [index for index, texts in firsts if texts == ("1", "2", "3")]
        self._counter = next((i for i in counting if i not in header.headings), None)
        places = [i for i, one in header.headings.items() if one.field.name == "place"]
        self._labelling = [*counting[:1], *places]
        titles = (*known.LABEL_HEADERS, *known.TYPE_HEADERS)
        is_points = "x_mm" in header.names and "image" not in header.names
        keys = [key_of(text_of(cell)) for cell in header.cells] if is_points else []
        self._naming = [index for index, key in enumerate(keys) if key in titles]
        self._other_elements = not_marks([self._element(cells) for _, cells in body])

    def is_aside(self, line: Line) -> bool:
        number, cells = line
        if self._element(cells) in self._other_elements:
            return True
        index, label = self.label(cells)
        field = self._header.headings[index].field if index in self._header.headings else None
        at = self._counter
        is_unnumbered = at is not None and all(map(is_blank, cells[at : at + 1]))
        if is_unnumbered and self._numbers(cells) and number_in(label) is not None:
            self._notes.doubt_row(number, label)  # a mean or a range, where the numbering ends
        if number_in(label) is not None or (field and field.kind == "path"):
            return False
        if field and field.kind == "choice" and match_choice(field, label):
            return False
        is_place = field is not None and field.name == "place"
        key = key_of(split_unit(label)[0])
        if is_place and key.endswith(known.PLACE_OR_LIMIT):
            self._notes.doubt_row(number, label)
            return False
        if key in known.EXTREMES:
            if not is_place or self._repeats_extreme(line, known.EXTREMES[key]):
                return True
            self._notes.doubt_row(number, label)
            return False
        if key in (*known.RANGE, *known.PLACE_OR_LIMIT) or says(label, known.STATISTICS):
            return True
        if index == self._counter:
            return True
        return self._is_footer(line, label, is_place)

    def label(self, cells: Sequence[Any]) -> tuple[int, str]:
        """The row's first cell; or, if that is a number, words where the rows are named."""
        filled = {i: text_of(cell) for i, cell in enumerate(cells) if not is_blank(cell)}
        first = next(iter(filled.items()), (0, "0"))
        named = ((i, filled[i]) for i in self._labelling if i in filled)
        words = (one for one in named if number_in(one[1]) is None)
        return first if number_in(first[1]) is None else next(words, first)

    def _is_footer(self, line: Line, label: str, is_place: bool) -> bool:
        """A mistyped reading must be refused, and never taken for one."""
        number, cells = line
        if says(label, known.SIGN_OFFS):
            return True
        if self._numbers(cells) or re.match(r"[+-]?[0-9#]", label):
            return False
        is_alone = sum(not is_blank(cell) for cell in cells) == 1 < len(self._header.cells)
        has_colon = key_of(label) != "" and re.search("[:\uff1a]", label) is not None
        return (is_alone and not is_place) or (has_colon and number > self._last)

    def _repeats_extreme(self, line: Line, extreme: Any) -> bool:
        """Else "max" is the place at the end of the range."""
        above = (self._numbers(cells) for number, cells in self._body if number < line[0])
        values = [value for row in above for value in row]
        own = self._numbers(line[1])
        return len(values) > 1 and bool(own) and extreme(own) == extreme(values)

    def _element(self, cells: Sequence[Any]) -> str:
        return " ".join(text_of(cells[index]) for index in self._naming if index < len(cells))

    def _numbers(self, cells: Sequence[Any]) -> list[float]:
        found = (number_in(cells[index]) for index in self._numeric if index < len(cells))
        return [number for number in found if number is not None]


def _is_filler(line: Line, header: Header) -> bool:
    """A comment, a rule, or the header again where two files were joined."""
    first = line[1][0]
    if isinstance(first, str) and first.startswith("# "):
        return True
    is_rule = isinstance(first, str) and len(first) > 2 and not first.strip("-=_*+| ")
    return line[1] in header.written or (is_rule and not key_of("".join(map(text_of, line[1]))))
