"""Holds the readouts of one box, over a whole job, to each other.

A screen draws them in one format, on one ground, and draws each digit the same way every time.
That refuses readings that looked sound alone, and settles some that did not.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import mode

import cv2
import numpy as np

from gaugemark.vision.pixels import Array
from gaugemark.vision.readouts.line import DIGIT_ROWS, ROWS_ABOVE
from gaugemark.vision.readouts.reading import SURE, Character, Readout, read_line

FEWEST = 3  # readouts, for a majority
MAX_OFF_LINE = 0.45  # of the digits' height
MAX_GROUND_LEVELS = 20.0  # a window's grey on a white field is 26 away
SHIFTS = np.arange(-3, 3.1, 0.5)  # columns of a strip, by which a digit's middle may be off
# A digit's squared distance from its own pattern, over that from the next nearest.
SAME, ALIKE, UNLIKE = 0.25, 0.5, 0.9
LIKELY = 0.6  # the network's mean belief in a pattern that no other name fits


def hold_together(readouts: Sequence[Readout]) -> tuple[Readout, ...]:
    """The readouts of one box as ``read_readout`` gave them, each judged by all the others."""
    lines = [one.line for one in readouts if one.line and one.whole]
    if len(lines) < FEWEST:
        return tuple(readouts)
    top_px, height_px = np.median([(line.top_px, line.height_px) for line in lines], axis=0)
    decimals = mode(one.decimals for one in readouts if one.whole)
    held = [_read_again(one, top_px, height_px, decimals) for one in readouts]
    return _by_patterns(_by_ground(_by_format(held)))


def _read_again(readout: Readout, top_px: float, height_px: float, decimals: int) -> Readout:
    """On the job's line: one of ones and sevens measures too short, one with a comma too tall."""
    line = readout.line
    if line is None:
        return readout
    off_px = abs(line.top_px - top_px) + abs(line.height_px - height_px)
    if off_px > MAX_OFF_LINE * height_px:
        return replace(readout, fault=readout.fault or "format", whole=False)
    if not off_px and readout.whole:
        return readout
    again = read_line(replace(line, top_px=top_px, height_px=height_px), decimals)
    if readout.fault is None and again.whole and again.text != readout.text:
        return replace(again, fault="doubtful", whole=False)
    return again if again.whole or not readout.whole else readout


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


def _by_patterns(readouts: list[Readout]) -> tuple[Readout, ...]:
    whole = [one for one in readouts if one.whole]
    digits = [digit for one in whole for digit in one.digits]
    if len(whole) < FEWEST or len({digit.name for digit in digits}) < 2:
        return tuple(readouts)
    gaps = np.concatenate([np.diff([digit.column for digit in one.digits]) for one in whole])
    half_width = max(3, round(0.4 * float(np.median(gaps)))) if len(gaps) else 4
    views = np.concatenate([_views(one, half_width) for one in whole])
    settled = dict(zip(digits, _settled(digits, views), strict=True))

    def judged(one: Readout) -> Readout:
        names = [settled[digit] for digit in one.digits]
        if "" in names:
            return replace(one, fault=one.fault or "doubtful")
        return replace(one, text=re.sub(r"\d", "{}", one.text).format(*names), fault=None)

    return tuple(judged(one) if one.whole else one for one in readouts)


def _views(readout: Readout, half_width: int) -> Array:
    """(digits, shifts, pixels): each digit's picture at each shift, of unit length."""
    assert readout.line
    rows = readout.line.strip[ROWS_ABOVE - 1 : ROWS_ABOVE + DIGIT_ROWS + 1]
    rows = cv2.GaussianBlur(rows, (0, 0), 0.7)
    middles = np.array([digit.column for digit in readout.digits])[:, None, None]
    columns = middles + SHIFTS[:, None] + np.arange(-half_width, half_width + 1)
    columns = np.clip(columns, 0, rows.shape[1] - 1.001).astype(np.float32)
    left, share = columns.astype(int), (columns % 1)[..., None]
    views = (rows.T[left] * (1 - share) + rows.T[left + 1] * share).reshape(*columns.shape[:2], -1)
    return views / np.maximum(np.linalg.norm(views, axis=2, keepdims=True), 1e-6)


def _settled(digits: list[Character], views: Array) -> list[str]:
    """Each digit's name where the network and the job's patterns agree on it, else nothing."""
    names = np.array([int(digit.name) for digit in digits])
    chances = np.array([digit.chances for digit in digits])
    belief = chances.max(axis=1)
    distances = np.full((len(digits), 10), np.inf)
    for name in np.unique(names):
        surest = (names == name) & (belief >= min(SURE, belief[names == name].max() - 0.1))
        pattern = _pattern(views[surest], belief[surest])
        distances[:, name] = np.maximum(2 - 2 * (views @ pattern).max(axis=1), 1e-4)
    nearest, two_least = distances.argmin(axis=1), np.sort(distances, axis=1)[:, :2]
    is_plain = two_least[:, 0] < SAME * two_least[:, 1]
    names = np.where(
        is_plain & (chances[np.arange(len(names)), nearest] > 1 - SURE), nearest, names
    )
    is_own = np.arange(10) == names[:, None]
    ratios = distances[is_own] / np.where(is_own, np.inf, distances).min(axis=1)
    alike, trusted = ratios < ALIKE, (chances[is_own] >= SURE) & (ratios < UNLIKE)
    for name in np.unique(names):
        own = names == name
        if _is_two_digits(ratios[own], len(np.unique(names))):
            trusted[own] = False
        elif (own & alike).sum() > 1:
            mean = chances[own & alike].mean(axis=0)
            # Belief in a name that has a pattern of its own is no rival.
            rivals = np.isinf(distances[0]) @ mean
            trusted |= own & alike & (mean[name] > LIKELY) & (rivals < 1 - SURE)
    # A dotted zero can look like a pointer, but then every zero does.
    trusted &= (ratios < SAME) | ~np.array([digit.looks_covered for digit in digits])
    return [str(name) if ok else "" for name, ok in zip(names, trusted, strict=True)]


def _is_two_digits(ratios: Array, names_seen: int) -> bool:
    """Whether one name stands for two shapes, while some digit has never been read."""
    return names_seen < 10 and np.mean(ratios > UNLIKE) > 0.15 and np.sum(ratios > UNLIKE) > 1


def _pattern(views: Array, belief: Array) -> Array:
    """The median picture of one digit, each sighting shifted to fit it."""
    pattern = views[belief.argmax(), len(SHIFTS) // 2]
    for _ in range(2):
        pattern = np.median(views[np.arange(len(views)), (views @ pattern).argmax(axis=1)], axis=0)
    return pattern / max(float(np.linalg.norm(pattern)), 1e-6)
