"""One readout's box, read as a number or refused."""

import re
from dataclasses import dataclass, field, replace
from itertools import takewhile
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gaugemark.vision.pixels import Array, as_image
from gaugemark.vision.readouts.line import DIGIT_ROWS, INK, Fault, Line, find_line
from gaugemark.vision.readouts.network import CLASSES, STRIDE, classify

SURE = 0.95  # that a digit is the one named
PRESENT = 0.85  # that a sign, a point or a digit is there at all
ABSENT = 0.25  # that there is one more, between those read
TRACE = 0.01  # of a point, where a job's format has one
COVERED = 0.6
MAX_GAP = 1.75  # of the digits' usual spacing: more has room for one that is not seen
REACH_COLUMNS = 11  # of a character's ink from its middle, in a strip
MAX_BOX_PIXELS = 2_000_000

Unit = Literal["mm", "um", "inch"]
MM_PER: dict[Unit | None, float] = {None: 1.0, "mm": 1.0, "um": 0.001, "inch": 25.4}

_NUMBER = re.compile(
    r'(?P<label>[XYZmnua:]{0,5})(?P<sign>[-+]?)(?P<whole>\d{1,7})([.,](?P<part>\d{1,6}))?(?P<unit>[XYZmnua"]{0,6})'
)
_KINDS = ("0123456789", "-", "+", ".,", 'XYZmnua:"')
_KIND_OF = np.array([[name in kind for kind in _KINDS] for name in CLASSES], np.float32)
_POINT = _KINDS.index(".,")


@dataclass(frozen=True, eq=False)
class Character:
    name: str
    column: float  # of its middle, in the line's strip
    presence: float  # the chance that a character of its kind is there
    chances: Array  # of 0 to 9, if it is a digit
    looks_covered: bool


@dataclass(frozen=True)
class Readout:
    """``text`` is the best reading, to show beside the crop; only ``value`` may be used."""

    text: str = ""
    fault: Fault | None = None
    decimals: int = 0
    unit: Unit | None = None  # if the box shows one
    label: str | None = None  # "X", "Y" or "Z"; "" for any other lettering before the number
    # What ``hold_together`` works from.
    line: Line | None = field(default=None, repr=False, compare=False)
    digits: tuple[Character, ...] = field(default=(), repr=False, compare=False)
    whole: bool = field(default=False, repr=False, compare=False)  # others could settle any doubt

    @property
    def value(self) -> float | None:
        """The number as shown, in the readout's own unit; None if it was refused."""
        return None if self.fault else float(self.text)

    @property
    def value_mm(self) -> float | None:
        """Millimetres, unless the box shows another unit."""
        return None if self.fault else round(float(self.text) * MM_PER[self.unit], 9)


def read_readout(box: ArrayLike) -> Readout:
    """The number in a grey or RGB crop of the screen, which must hold that one line of text."""
    if not np.size(box):
        return Readout(fault="empty")
    image = as_image(box)
    if image.shape[0] * image.shape[1] > MAX_BOX_PIXELS:
        return Readout(fault="format")
    if image.dtype != np.uint8:
        image = image * (255 / max(float(image.max()), 1e-9))
    line = find_line(image)
    return Readout(fault=line) if isinstance(line, str) else read_line(line)


def read_line(line: Line, decimals: int | None = None) -> Readout:
    """With the job's ``decimals``, a faint point is put in its place, and unlit ones dropped."""
    chances, covered = classify(line.strip)
    characters, has_more = _characters(chances, covered)
    if decimals and not _has_leading_point(line, characters):
        characters = _with_point(characters, chances @ _KIND_OF[:, _POINT], decimals)
    found = _NUMBER.fullmatch("".join(one.name for one in characters))
    is_covered = covered.max() > COVERED
    if found is None:
        return Readout(fault="covered" if is_covered else "format", line=line)
    part, unit = found["part"] or "", _unit(found["unit"])
    text = found["sign"].strip("+") + found["whole"] + "." * bool(part) + part
    digits = [one for one in characters if one.name.isdigit()]
    faint = {one.name for one in characters if one.presence < PRESENT}
    for digit in digits:
        covered[_steps_round(digit.column)] = 0
    fault: Fault | None = None
    if (
        covered.max() > COVERED
        or _has_stray_ink(line, characters)
        or _has_gap(digits, len(found["whole"]))
    ):
        fault = "covered"
    elif not part and unit != "um":  # counts, or a point that was lost: the scale is not known
        fault = "format"
    elif has_more or faint & set("0123456789-+"):
        fault = "doubtful"
    whole = fault is None
    if is_covered:
        fault = "covered"
    elif whole and (faint or min(digit.chances.max() for digit in digits) < SURE):
        fault = "doubtful"
    return Readout(text, fault, len(part), unit, _label(found["label"]), line, tuple(digits), whole)


def _characters(chances: Array, covered: Array) -> tuple[list[Character], bool]:
    """Each run of steps that names something; and whether a digit or a sign may lie between."""
    something = 1 - chances[:, 0]
    edges = np.flatnonzero(np.diff(something > 0.5, prepend=False, append=False)).reshape(-1, 2)
    unclaimed = chances @ _KIND_OF[:, :_POINT].sum(axis=1)
    characters = []
    for start, end in edges:
        weights = something[start:end]
        mean = weights @ chances[start:end] / (weights @ weights)
        kinds = mean @ _KIND_OF
        kind = int(kinds.argmax())
        # A character on the boundary of two steps may be shared between them.
        near = slice(max(start - 1, 0), end + 1)
        unclaimed[near] = 0
        column = STRIDE * float(np.arange(start, end) @ weights / weights.sum())
        character = Character(
            name=CLASSES[int((mean * _KIND_OF[:, kind]).argmax())],
            column=column,
            presence=float(kinds[kind] * (1 - np.prod(chances[near, 0]))),
            chances=mean[1:11] / kinds[0],
            looks_covered=covered[_steps_round(column)].max() > COVERED,
        )
        characters.append(character)
    return characters, bool(unclaimed.max() > ABSENT)


def _steps_round(column: float) -> slice:
    return slice(max(round(column / STRIDE) - 3, 0), round(column / STRIDE) + 4)


def _has_leading_point(line: Line, characters: list[Character]) -> bool:
    """A lit point before the first digit is something else, which may hide the sign."""
    leading = takewhile(lambda one: not one.name.isdigit(), characters)
    points = (round(one.column) for one in leading if one.name in ".,")
    return any(line.strip[:, max(at - 3, 0) : at + 4].max(initial=0) > INK for at in points)


def _with_point(characters: list[Character], points: Array, decimals: int) -> list[Character]:
    """With one point, before the last ``decimals`` digits, if no other place is as likely."""
    digits = [one for one in characters if one.name.isdigit()]
    if len(digits) <= decimals:
        return characters
    strengths = np.maximum.reduceat(points, [round(one.column / STRIDE) for one in digits])
    place = len(digits) - decimals - 1
    if strengths.argmax() != place or strengths[place] < TRACE:
        return characters
    column = (digits[place].column + digits[place + 1].column) / 2
    point = replace(digits[place], name=".", column=column, presence=0.0)
    kept = [one for one in characters if one.name not in ".,"]
    return sorted([*kept, point], key=lambda one: one.column)


def _has_stray_ink(line: Line, characters: list[Character]) -> bool:
    """Whether there is ink that belongs to no character that was read."""
    columns = line.column(np.flatnonzero(line.ink.max(axis=0) > INK))[:, None]
    reaches = [REACH_COLUMNS * (2 if one.name.isalpha() else 1) for one in characters]
    return bool((np.abs(columns - [one.column for one in characters]) > reaches).all(axis=1).any())


def _has_gap(digits: list[Character], before_point: int) -> bool:
    """Whether a digit may be hidden between two others; a narrow 1 makes no such room."""
    gaps = np.diff([digit.column for digit in digits])
    gaps = np.delete(gaps, before_point - 1) if before_point <= len(gaps) else gaps
    usual = max(float(np.sort(gaps)[(len(gaps) - 1) // 2]) if len(gaps) else 0, 0.6 * DIGIT_ROWS)
    return len(gaps) > 1 and gaps.max() > MAX_GAP * usual


def _label(letters: str) -> str | None:
    return next((axis for axis in "XYZ" if axis in letters), "") if letters else None


def _unit(letters: str) -> Unit | None:
    if '"' in letters or ("n" in letters and "m" not in letters):
        return "inch"
    return "um" if "u" in letters else "mm" if "mm" in letters else None
