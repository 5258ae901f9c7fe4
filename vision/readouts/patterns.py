"""Checks the digits that the network named against each other's pictures, over a whole job."""

from collections.abc import Sequence

import cv2
import numpy as np

from gaugemark.vision.pixels import Array
from gaugemark.vision.readouts.line import DIGIT_ROWS, ROWS_ABOVE
from gaugemark.vision.readouts.reading import SURE, Character, Readout

SHIFTS = np.arange(-3, 3.1, 0.5)  # columns of a strip, by which a digit's middle may be off
# A digit's squared distance from its own pattern, over that from the next nearest.
SLIGHT, SAME, ALIKE, UNLIKE = 0.08, 0.25, 0.5, 0.9
MANY_DIGITS = 70  # random ones; they lack one of the ten once in 160 times
LIKELY = 0.6  # the network's mean belief in a pattern that no other name fits
POSSIBLE = 0.2  # the same, where the names that it prefers surely belong to other patterns


def settled_names(readouts: Sequence[Readout], spacing: float) -> dict[Character, str]:
    """Each digit's name where the network and the job's patterns agree on it, else nothing."""
    digits = [digit for one in readouts for digit in one.digits]
    views = np.concatenate([_views(one, max(3, round(0.4 * spacing))) for one in readouts])
    other_shape = SLIGHT if _should_show_every_digit(readouts) else UNLIKE
    return dict(zip(digits, _settled(digits, views, other_shape), strict=True))


def _should_show_every_digit(readouts: Sequence[Readout]) -> bool:
    """Whether so many decimals fell by chance that a digit never read was taken for another."""
    decimals = {one.text.partition(".")[2] for one in readouts}
    by_chance = [place for place in zip(*decimals, strict=False) if len(set(place)) > 5]
    return sum(map(len, by_chance)) >= MANY_DIGITS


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


def _settled(digits: list[Character], views: Array, other_shape: float) -> list[str]:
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
    alike, sure = ratios < ALIKE, chances[is_own] >= SURE
    looks_covered = np.array([digit.looks_covered for digit in digits])
    # A neighbour, or the place within a pixel, gives one digit several pictures.
    twinned = np.zeros_like(sure)
    for index in np.flatnonzero(sure & (ratios < 1 / ALIKE) & (looks_covered | ~alike)):
        likeness = (views[index] @ views[:, len(SHIFTS) // 2].T).max(axis=0)
        likeness[index] = 0
        twin = likeness.argmax()
        is_same = names[twin] == names[index] and looks_covered[twin] == looks_covered[index]
        twinned[index] = is_same and sure[twin]
    trusted = sure & (ratios < UNLIKE) | twinned
    taken = np.array([(sure & alike & (names == name)).sum() > 2 for name in range(10)])
    for name in np.unique(names):
        own = names == name
        if _is_two_digits(ratios[own] > other_shape, len(np.unique(names))):
            trusted[own] = False
        elif (own & alike).sum() > 1:
            mean = chances[own & alike].mean(axis=0)
            # Belief in a name that has a pattern of its own is no rival.
            rivals = np.isinf(distances[0]) @ mean
            is_last = mean[name] > POSSIBLE and mean @ (taken | (np.arange(10) == name)) > SURE
            trusted |= own & alike & (is_last or (mean[name] > LIKELY and rivals < 1 - SURE))
    # A dotted zero can look like a pointer, but then every zero does.
    trusted &= ~looks_covered | (ratios < SAME) | (alike & twinned)
    return [str(name) if ok else "" for name, ok in zip(names, trusted, strict=True)]


def _is_two_digits(is_unlike: Array, names_seen: int) -> bool:
    """Whether one name stands for two shapes, while some digit has never been read."""
    return names_seen < 10 and is_unlike.mean() > 0.15 and is_unlike.sum() > 1


def _pattern(views: Array, belief: Array) -> Array:
    """The median picture of one digit, each sighting shifted to fit it."""
    pattern = views[belief.argmax(), len(SHIFTS) // 2]
    for _ in range(2):
        pattern = np.median(views[np.arange(len(views)), (views @ pattern).argmax(axis=1)], axis=0)
    return pattern / max(float(np.linalg.norm(pattern)), 1e-6)
