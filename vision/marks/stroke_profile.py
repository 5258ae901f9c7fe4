"""A stroke's cross-section: where its two outer edges lie, and whether it is a stroke at all."""

import math
from dataclasses import dataclass

import numpy as np

from gaugemark.vision.marks.fitting import edge_blur, slopes, summit
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import mean, median

SMOOTHING = 1.0  # samples
MIN_EDGE_BALANCE = 0.25  # the weaker edge's slope over the stronger's
MIN_PLATEAU = 0.4  # the ground stays this much of the edges' step away from the stroke's tone
MIN_FILL = 0.5  # the mean depth across a stroke, over the greatest
SMEARED = 2.0  # a lens blurs both edges alike, and a lamp nearly so
SECOND_TONE = 0.22  # of the first wall's depth
SECOND_WALL = 0.28  # an edge this strong, about one width away, is a groove's other wall


@dataclass(frozen=True)
class Section:
    middle_px: float
    width_px: float
    signs: tuple[int, int]  # of the slope at the two edges
    blur_px: float
    two_walls: bool  # it was seen as one wall of a groove, and widened to both
    smear_px: float  # how much further one edge fades than the other
    lopsidedness: float = 0.0
    wall_lost: bool = False  # it may be only the shaded wall of a groove


def read_section(
    profile: Array, step_px: float, polarity: int, reach_px: float, gap_px: float = 0.0
) -> Section | None:
    """The stroke at the middle of a profile, its edges between ``gap_px`` and ``reach_px`` away."""
    tones = (polarity * profile).astype(np.float32)
    slope = slopes(tones[None], SMOOTHING)[0]
    middle, gap = len(slope) // 2, int(gap_px / step_px)
    reach = min(max(round(reach_px / step_px), gap + 2), middle - 2)
    left = middle - gap - int(slope[middle - reach : middle - gap + 1][::-1].argmin())
    right = middle + gap + int(slope[middle + gap : middle + reach + 1].argmax())
    weaker, stronger = sorted((-slope[left], slope[right]))
    if right - left < 2 or weaker <= MIN_EDGE_BALANCE * stronger:
        return None
    wider = _with_second_wall(slope, left, right)
    two_walls = wider != (left, right) and _is_groove(tones, (left, right), wider)
    if two_walls:
        left, right = wider
    elif not (_stands_on_ground(tones, left, right) and _is_filled(tones, left, right)):
        return None
    signs = int(np.sign(slope[left])), int(np.sign(slope[right]))
    first, last = summit(slope, left), summit(slope, right)
    sharp, soft = sorted((edge_blur(signs[0] * slope, left), edge_blur(signs[1] * slope, right)))
    blur = (sharp + soft) / 2
    return Section(
        middle_px=float((first + last) / 2 - middle) * step_px,
        width_px=float(last - first) * step_px,
        signs=(polarity * signs[0], polarity * signs[1]),
        blur_px=step_px * math.sqrt(max(blur**2 - SMOOTHING**2, 0.5)),
        two_walls=two_walls,
        smear_px=step_px * 2.355 * (soft - sharp) * (soft > SMEARED * sharp),
    )


def _with_second_wall(slope: Array, left: int, right: int) -> tuple[int, int]:
    """A scribed groove's walls differ under one-sided light, or a glint parts them."""
    width, strength = right - left, (slope[right] - slope[left]) / 2
    size = np.abs(slope)
    size[1:-1] *= (size[1:-1] >= size[:-2]) & (size[1:-1] >= size[2:])
    distances = np.arange(max(2, round(0.6 * width)), round(1.9 * width) + 1)
    sides = np.maximum(left - distances, 1), np.minimum(right + distances, len(slope) - 2)
    far_left, far_right = (int(side[size[side].argmax()]) for side in sides)
    if size[far_left] > max(SECOND_WALL * strength, 2 * size[far_right]):
        return far_left, right
    if size[far_right] > max(SECOND_WALL * strength, 2 * size[far_left]):
        return left, far_right
    return left, right


def _is_groove(tones: Array, wall: tuple[int, int], both: tuple[int, int]) -> bool:
    """Whether the second wall has a tone of its own, unlike the metal before a scratch."""
    first, last = (both[0], wall[0]) if both[0] < wall[0] else (wall[1], both[1])
    ground = _ground(tones, *both)
    own, second = median(tones[wall[0] : wall[1] + 1]), median(tones[first : last + 1])
    return abs(second - ground) > SECOND_TONE * abs(own - ground) and _is_filled(tones, *both)


def _ground(tones: Array, left: int, right: int) -> float:
    reach = 2 * (right - left)
    return (median(tones[left::-1][:reach]) + median(tones[right:][:reach])) / 2


def _stands_on_ground(tones: Array, left: int, right: int) -> bool:
    """False for the bare metal between two strokes, whose edges are theirs."""
    width = right - left
    inside = median(tones[left : right + 1])
    for side in (tones[left::-1], tones[right:]):
        near, far = side[: width // 2 + 2].max(), median(side[width // 3 : width + 2])
        if near <= inside or far - inside < MIN_PLATEAU * (near - inside):
            return False
    return True


def _is_filled(tones: Array, left: int, right: int) -> bool:
    """False for two scratches side by side, with bare metal between them."""
    departures = np.abs(tones[left : right + 1] - _ground(tones, left, right))
    return bool(mean(departures) > MIN_FILL * departures.max())


def lopsidedness(tones: Array, step_px: float, section: Section) -> float:
    """The odd part of a profile about its stroke's middle, over its depth."""
    middle, width = len(tones) // 2 + section.middle_px / step_px, section.width_px / step_px
    distances = 0.1 * width * np.arange(16)
    sides = np.interp(middle + np.array([-distances, distances]), np.arange(len(tones)), tones)
    before, after = sides
    odd = after - before
    odd -= distances * mean(odd[-3:]) / distances[-2]  # the light's own slope
    return math.sqrt(odd @ odd / len(odd)) / float(sides.max() - sides.min() + 1e-30)
