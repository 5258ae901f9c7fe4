"""Holds the readouts of one box, over a whole job, to each other.

A screen draws them in one format, on one ground, and draws each digit the same way every time.
That refuses readings that looked sound alone, and settles some that did not.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from operator import is_
from statistics import mode

import cv2
import numpy as np

from gaugemark.vision.readouts.line import DIGIT_ROWS, INK, ROWS_ABOVE
from gaugemark.vision.readouts.patterns import settled_names
from gaugemark.vision.readouts.reading import Readout, read_line

FEWEST = 3  # readouts, for a majority
MAX_OFF_LINE = 0.45  # of the digits' height
MAX_GROUND_LEVELS = 20.0  # a window's grey on a white field is 26 away
MAX_OVERHANG = 0.25  # of the digits' height, beyond the job's usual ink
MAX_THICKER = 1.6  # than the job's usual thickest stroke
OTHER_WIDTHS = (1.15, 0.85, 1.3, 1.5)
TOP_ROWS = slice(ROWS_ABOVE, ROWS_ABOVE + DIGIT_ROWS // 3)  # above every sign and point
MAX_SPARE_INK = 0.6  # of the lightest digit's


def hold_together(readouts: Sequence[Readout]) -> tuple[Readout, ...]:
    """The readouts of one box as ``read_readout`` gave them, each judged by all the others."""
    lines = [one.line for one in readouts if one.line and one.whole]
    if len(lines) < FEWEST:
        return tuple(readouts)
    top_px, height_px = np.median([(line.top_px, line.height_px) for line in lines], axis=0)
    decimals = mode(one.decimals for one in readouts if one.whole)
    held = _checked([_read_again(one, top_px, height_px, decimals) for one in readouts])
    again = [_at_other_widths(one, decimals) for one in held]
    return _by_patterns(held if all(map(is_, again, held)) else _checked(again))


def _read_again(readout: Readout, top_px: float, height_px: float, decimals: int) -> Readout:
    """On the job's line: one of ones and sevens measures too short, one with a comma too tall."""
    line = readout.line
    if line is None:
        return readout
    off_px = abs(line.top_px - top_px) + abs(line.height_px - height_px)
    if off_px > MAX_OFF_LINE * height_px:
        return replace(readout, fault=readout.fault or "format", whole=False, line=None)
    if not off_px and readout.whole:
        return readout
    again = read_line(replace(line, top_px=top_px, height_px=height_px), decimals)
    if readout.fault is None and again.whole and again.text != readout.text:
        return replace(again, fault="doubtful", whole=False, line=None)
    return again if again.whole or not readout.whole else readout


def _at_other_widths(readout: Readout, decimals: int) -> Readout:
    """A 1 that touches its neighbour is passed by at one width, and plain at another."""
    line = readout.line
    if line is None or readout.whole or readout.fault == "covered":
        return readout
    others = (read_line(replace(line, widened=by), decimals) for by in OTHER_WIDTHS)
    whole = [one for one in others if one.whole and one.decimals == decimals]
    most = max(len(one.digits) for one in [readout, *whole])
    fullest = [one for one in whole if len(one.digits) == most]
    votes = Counter(one.text for one in [readout, *fullest] if len(one.digits) == most)
    if not fullest or len(votes) > 1 or votes.total() < 2:
        return readout
    best = fullest[0]
    assert best.line
    columns = line.column(np.array([best.line.x_px(digit.column) for digit in best.digits]))
    digits = (replace(one, column=at) for one, at in zip(best.digits, columns, strict=True))
    return replace(best, fault="doubtful", line=line, digits=tuple(digits))


def _checked(readouts: list[Readout]) -> list[Readout]:
    for check in (_by_format, _by_ground, _by_outline, _by_spare_ink):
        readouts = check(readouts)
    return readouts


def _by_format(readouts: list[Readout]) -> list[Readout]:
    def form(one: Readout) -> tuple[object, ...]:
        return one.decimals, one.unit, one.label is None

    counts = Counter(form(one) for one in readouts if one.whole)
    usual = counts.most_common(1)[0][0] if counts else None
    return [
        replace(one, fault="format", whole=False) if one.whole and form(one) != usual else one
        for one in readouts
    ]


def _by_ground(readouts: list[Readout]) -> list[Readout]:
    """A window over one end of the box can hide a sign or a digit, and touch no other."""
    grounds = [one.line.ground for one in readouts if one.line and one.whole]
    if len(grounds) < FEWEST or len({len(ground) for ground in grounds}) > 1:
        return readouts
    usual = np.median(grounds, axis=0)
    noise = np.median(np.abs(grounds - usual).max(axis=1))
    limit = max(MAX_GROUND_LEVELS, 3 * noise)

    def is_covered(one: Readout) -> bool:
        return bool(
            one.line
            and one.whole
            and (one.line.ground - usual)[usual < limit].max(initial=0) > limit
        )

    return [replace(o, fault="covered", whole=False) if is_covered(o) else o for o in readouts]


def _by_outline(readouts: list[Readout]) -> list[Readout]:
    """A pointer reaches beyond the line of text, and a patch is thicker than any stroke."""
    lines = {id(one): one.line for one in readouts if one.line and one.whole}
    if len(lines) < FEWEST:
        return readouts
    outlines = {}
    for key, line in lines.items():
        inked = line.ink > INK
        rows = np.flatnonzero(inked.any(axis=1)) / line.height_px
        half_stroke_px = cv2.distanceTransform(inked.view(np.uint8), cv2.DIST_L2, 3).max()
        outlines[key] = -rows[0], rows[-1], half_stroke_px
    above, below, half_stroke_px = np.median(list(outlines.values()), axis=0)
    limits = above + MAX_OVERHANG, below + MAX_OVERHANG, MAX_THICKER * half_stroke_px + 1
    odd = {key for key, outline in outlines.items() if np.greater(outline, limits).any()}
    return [replace(o, fault="covered", whole=False) if id(o) in odd else o for o in readouts]


def _by_spare_ink(readouts: list[Readout]) -> list[Readout]:
    """Beside the digits is only the lettering that all have: more is a digit that was passed by."""
    whole = [one for one in readouts if one.whole]
    if len(whole) < FEWEST:
        return readouts
    reach, spare, of_digits = 0.55 * _spacing(whole), {}, []
    for one in whole:
        assert one.line
        ink = np.maximum(one.line.strip[TOP_ROWS] - INK, 0).sum(axis=0)
        apart = np.abs(np.arange(len(ink)) - np.array([[digit.column] for digit in one.digits]))
        of_digits += list((apart < reach) @ ink)
        spare[id(one)] = ink[apart.min(axis=0) >= reach].sum()
    limit = np.median(list(spare.values())) + MAX_SPARE_INK * np.quantile(of_digits, 0.1)
    return [
        replace(one, fault="doubtful", whole=False) if spare.get(id(one), 0) > limit else one
        for one in readouts
    ]


def _spacing(readouts: Sequence[Readout]) -> float:
    """Of the digits, in columns of a strip."""
    gaps = np.concatenate([np.diff([digit.column for digit in one.digits]) for one in readouts])
    return float(np.median(gaps)) if len(gaps) else 0.6 * DIGIT_ROWS


def _by_patterns(readouts: list[Readout]) -> tuple[Readout, ...]:
    whole = [one for one in readouts if one.whole]
    digits = [digit for one in whole for digit in one.digits]
    if len(whole) < FEWEST or len({digit.name for digit in digits}) < 2:
        return tuple(readouts)
    settled = settled_names(whole, _spacing(whole))

    def judged(one: Readout) -> Readout:
        names = [settled[digit] for digit in one.digits]
        if "" in names:
            return replace(one, fault=one.fault or "doubtful")
        return replace(one, text=re.sub(r"\d", "{}", one.text).format(*names), fault=None)

    return tuple(judged(one) if one.whole else one for one in readouts)
