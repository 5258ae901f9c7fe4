"""Every mark of a scale: where it stands, how long it is, and the plane that they all fix."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from gaugemark.vision.dial.drawn import MOST_TOUCHED
from gaugemark.vision.dial.face import pattern
from gaugemark.vision.dial.face.fitting import median_along, running_median
from gaugemark.vision.dial.face.plane import Plane, Sightings, angle_of, fit_plane, on_circle
from gaugemark.vision.dial.face.profiles import (
    Gauze,
    centres,
    ends,
    half_height_width_px,
    upper_median,
)
from gaugemark.vision.dial.face.ring import TURN, Comb
from gaugemark.vision.dial.face.views import View
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median, spread

MIN_HEIGHT = 0.22  # of a typical mark's, for a mark to count as seen
MOST_OFFSET_DIV = 0.22  # from its even place
MIN_SEEN = 0.4  # of a whole turn
MOST_LOPSIDED = 0.15  # of a mark's height
MIN_LENGTH_RADII = 0.02  # of a short mark
MIN_SLENDER = 1.3  # its length over its blurred width: dots in a ring are no scale
MIN_SHORT_MARKS = 8
MOST_UNEVEN_DIV = 0.12  # the scatter of the marks, apart from what neighbours share
MOST_TILT = np.radians(48)
MIDDLE_SHARE = 0.7  # of a short mark, clear of its blurred ends


@dataclass(frozen=True)
class Scale:
    """Arrays hold one value for each mark, clockwise. Lengths on the face are in radii."""

    plane: Plane
    pitch: float  # radians
    extent: pattern.Extent
    ink: int  # -1 for dark marks on a light face, 1 for light ones
    ranks: Array  # pattern.SHORT, MEDIUM or LONG
    reaches: Array  # the inner and the outer radius of each rank
    angles: Array  # as measured; where the mark is not seen, as the others imply
    seen: Array
    apparent_width: float  # at half height, with the blur
    u_angle: float = 0.0  # of a mark that is seen
    u_ends: tuple[float, float] = (0.0, 0.0)  # of the short marks' inner and outer radius

    @property
    def half_length(self) -> float:
        """Of a short mark."""
        return float(self.reaches[0, 1] - self.reaches[0, 0]) / 2

    @property
    def departures(self) -> Array:
        """Of each mark from its even place, in radians."""
        return self.angles - self.extent.numbers * self.pitch

    @property
    def divisions(self) -> int:
        return len(self.angles) - (not self.extent.closed)

    def from_angle(self, angle: float) -> Array:
        """How far clockwise of an angle each mark stands, within half a turn."""
        return (self.angles - angle + np.pi) % TURN - np.pi

    def gauze(self, view: View) -> Gauze:
        return Gauze(view, self.plane, self.angles, self.ink)

    def core(self, view: View) -> float:
        """Half the length of a short mark's middle, which its blurred ends do not reach."""
        pixel = view.step_px / self.plane.radius_px
        return max(MIDDLE_SHARE * self.half_length - pixel, 0.3 * self.half_length)

    def flank_px(self, view: View) -> float:
        """How far to the side of a mark the bare face is best looked for."""
        reach = min(self.pitch / 2, 2.5 * self.apparent_width)
        return reach * self.plane.radius_px / view.step_px

    def without(self, hidden: Array) -> "Scale":
        """With the hidden marks put where the marks near them imply."""
        seen = self.seen & ~hidden
        numbers = self.extent.numbers
        trend = np.interp(numbers, numbers[seen], running_median(self.departures[seen], 4))
        if spread(trend) < 0.55 * spread(self.departures[seen]):
            trend = np.zeros_like(trend)  # no more than chance gives a median of nine
        angles = np.where(seen, self.angles, numbers * self.pitch + trend)
        return replace(self, seen=seen, angles=angles)


def survey(view: View, comb: Comb) -> Scale | None:
    """The scale that a comb is, if it is one."""
    numbers = comb.numbers
    gauze = Gauze(view, comb.plane, comb.angles, comb.ink)
    pitch_px = comb.pitch / gauze.pixel
    profiles = gauze.band(MIDDLE_SHARE * comb.half_length, pitch_px / 2)[1].mean(axis=1)
    width_px = half_height_width_px(profiles)
    offsets_px, heights = centres(profiles, width_px)
    outer_ends = (1 + comb.half_length / 2) * on_circle(gauze.angles)
    in_view = view.shows(comb.plane.to_image(outer_ends))
    seen = in_view & (heights > MIN_HEIGHT * upper_median(heights))
    seen &= np.abs(offsets_px) < max(MOST_OFFSET_DIV * pitch_px, 0.8)
    if seen.mean() < MIN_SEEN:
        return None
    gauze = replace(gauze, angles=gauze.angles + seen * offsets_px * gauze.pixel)
    reaches = _reaches(gauze, comb.half_length, min(pitch_px / 2, 2.5 * width_px), width_px)
    lengths = np.maximum(reaches[:, 1] - reaches[:, 0], gauze.pixel)
    inks = (profiles - profiles.min(axis=1, keepdims=True)).sum(axis=1) + 1e-9
    ranks = pattern.find_ranks(numbers, np.log(lengths) + 0.5 * np.log(inks), seen)
    if ranks is None:
        return None
    blank = in_view & _is_bare(profiles, heights, seen)
    extent = pattern.find_extent(
        numbers, seen * heights / median(heights[seen]), blank, ranks, TURN / comb.pitch
    )
    if extent is None:
        return None
    typical = pattern.class_medians(numbers, reaches, seen, ranks)
    if np.ptp(typical[pattern.SHORT]) < max(MIN_LENGTH_RADII, MIN_SLENDER * width_px * gauze.pixel):
        return None
    if _has_finer_marks(replace(gauze, angles=gauze.angles[seen]), typical[0], pitch_px, width_px):
        return None
    middle = typical[pattern.SHORT].mean()
    slots = np.clip(extent.numbers - numbers[0], 0, len(numbers) - 1)
    return Scale(
        comb.plane.resized(middle),
        comb.pitch,
        extent,
        comb.ink,
        ranks[extent.numbers % len(ranks)],
        typical / middle,
        gauze.angles[slots] + (extent.numbers - numbers[slots]) * comb.pitch,
        seen[slots],
        width_px * gauze.pixel,
    )


def _reaches(gauze: Gauze, half_length: float, flank_px: float, width_px: float) -> Array:
    """The inner and the outer radius of each mark, though a printed circle may cross it."""
    steps = int(min(5 * half_length + 0.05, 0.3) / gauze.pixel)
    along = gauze.along(1 + np.arange(-steps, steps + 1) * gauze.pixel, flank_px)
    along = cv2.morphologyEx(along, cv2.MORPH_CLOSE, np.ones((1, int(width_px + 2) | 1), np.uint8))
    core = max(1, int(0.5 * half_length / gauze.pixel))
    levels = along[:, steps - core : steps + core + 1].mean(axis=1) / 2
    return 1 + (np.stack(ends(along, steps, levels), axis=1) - steps) * gauze.pixel


def _has_finer_marks(gauze: Gauze, reach: Array, pitch_px: float, width_px: float) -> bool:
    """Whether the comb is only the longer marks of a scale, with short ones between them."""
    if pitch_px < 5 * width_px:
        return False
    between_px = np.arange(1.2 * width_px, pitch_px / 2 + 0.5, 0.5)
    radii = np.interp([0.15, 0.3, 0.7, 0.85], [0, 1], reach)
    rows = median_along(gauze.patches(radii, np.concatenate([[0], between_px])))
    inked = np.ptp(rows[:, 1:], axis=1) > 0.5 * (rows[:, 0] - rows[:, 1:].min(axis=1))
    return bool(inked[:2].all() or inked[2:].all())


def _is_bare(profiles: Array, heights: Array, seen: Array) -> Array:
    """Where there is no trace of a mark, and the face is as bright as between the marks."""
    grounds = np.minimum(profiles[:, 0], profiles[:, -1])
    low, high = np.sort(grounds[seen])[[seen.sum() // 20, -1 - seen.sum() // 20]]
    slack = 0.1 * abs(median(grounds[seen])) + 0.3 * median(heights[seen])
    faint = heights < 0.12 * median(heights[seen]) + 3 * spread(np.diff(profiles[seen, :2]))
    return faint & (grounds > low - slack) & (grounds < high + 0.3 * slack)


def refined(view: View, scale: Scale) -> Scale | None:
    """The scale measured again in a view, with its plane fitted; ``None`` if it is no scale."""
    gauze, flank_px = scale.gauze(view), scale.flank_px(view)
    patches = gauze.band(scale.core(view), flank_px)[1]
    profiles = patches.mean(axis=1)
    width_px = half_height_width_px(profiles[scale.seen])
    offsets_px, heights = centres(profiles, width_px)
    gauze = replace(gauze, angles=scale.angles + scale.seen * offsets_px * gauze.pixel)
    scale = replace(scale, seen=scale.seen & ~_lopsided(gauze, scale, width_px, heights))
    scale = replace(scale, seen=scale.seen & ~_drawn_along(gauze, scale, width_px))
    inner, outer = _short_ends(gauze, scale, flank_px)
    short = scale.seen & (scale.ranks == pattern.SHORT)
    if short.sum() < MIN_SHORT_MARKS or median(heights[short]) <= 0:
        return None
    half_length = median((outer - inner)[short]) / 2
    clear = scale.seen * np.clip(heights / (median(heights[scale.seen]) + 1e-12), 0.1, 1) ** 2
    radii = np.where(short, inner, median(inner[short])) + half_length
    points_px = scale.plane.to_image(radii * on_circle(gauze.angles))
    closed, numbers = scale.extent.closed, scale.extent.numbers
    pitch = TURN / len(numbers) if closed else scale.pitch
    sightings = Sightings(numbers, points_px, clear, clear * short)
    plane, pitch = fit_plane(scale.plane, pitch, sightings, free_pitch=not closed)
    even = numbers * pitch
    departures = (angle_of(plane.to_face(points_px)) - even + np.pi) % TURN - np.pi
    is_even = spread(np.diff(departures[scale.seen])) / np.sqrt(2) < MOST_UNEVEN_DIV * pitch
    if not is_even or plane.tilt > MOST_TILT or not plane.is_like(scale.plane):
        return None
    half_length *= scale.plane.radius_px / plane.radius_px
    reaches = scale.reaches - scale.reaches[0] + [1 - half_length, 1 + half_length]
    measured = replace(
        scale,
        plane=plane,
        pitch=pitch,
        reaches=reaches,
        angles=even + departures,
        apparent_width=width_px * gauze.pixel,
        u_angle=_noise_px(patches[scale.seen], width_px) * gauze.pixel,
        u_ends=_u_ends(gauze, scale, flank_px, median(heights[scale.seen])),
    )
    return measured.without(np.zeros_like(scale.seen))


def _lopsided(gauze: Gauze, scale: Scale, width_px: float, heights: Array) -> Array:
    """Marks that something beside them, such as a tolerance marker, makes unlike on two sides."""
    radii = 1 + 0.5 * scale.half_length * np.linspace(-1, 1, 5)
    sides = gauze.patches(radii, np.array([-width_px, width_px])).mean(axis=1)
    unlike = np.abs(sides[:, 0] - sides[:, 1]) / (np.abs(heights) + 1e-12)
    return unlike > max(MOST_LOPSIDED, 5 * spread(unlike[scale.seen]))


def _drawn_along(gauze: Gauze, scale: Scale, width_px: float) -> Array:
    """Marks that a drawn line runs along. A circle crosses them all, and spoils none."""
    if not gauze.view.drawn:
        return np.zeros_like(scale.seen)
    spines = on_circle(gauze.angles)[:, None] * (1 + scale.half_length * np.linspace(-1, 1, 15))
    reach_px = width_px * gauze.view.step_px
    touched = gauze.view.drawn.near(gauze.plane.to_image(spines), reach_px).mean(axis=1)
    return touched > MOST_TOUCHED + min(median(touched), 1 - MOST_TOUCHED)


def _u_ends(gauze: Gauze, scale: Scale, flank_px: float, height: float) -> tuple[float, float]:
    """An end that runs into a circle or the bezel's shade is known to a part of a width."""
    radii = np.array([scale.reaches[0, 0], 1, scale.reaches[0, 1]])
    flanks = gauze.patches(radii, np.array([-flank_px, flank_px])).mean(axis=2)[scale.seen]
    inked = median_along(flanks[:, ::2] - flanks[:, 1:2]) / (abs(height) + 1e-12)
    ends_px = gauze.plane.to_image(radii[::2, None] * on_circle(gauze.angles))
    touched = gauze.view.is_drawn_over(ends_px).mean(axis=1)
    u_drawn = touched * gauze.view.drawn.u_edge_px / gauze.plane.radius_px
    inner, outer = np.hypot(np.clip(3 * inked, 0, 1) * scale.apparent_width / 7, u_drawn).tolist()
    return inner, outer


def _short_ends(gauze: Gauze, scale: Scale, flank_px: float) -> tuple[Array, Array]:
    """The radii at which each mark ends, if it is a short one."""
    step = max(gauze.pixel / 2, scale.half_length / 50)
    steps = int((1.5 * scale.half_length + 3 * gauze.pixel) / step)
    along = gauze.along(1 + np.arange(-steps, steps + 1) * step, flank_px)
    core = max(2, int(0.6 * scale.half_length / step))
    plateau = along[:, steps - core : steps + core + 1]
    heights = median_along(plateau, axis=1)
    inner, outer = (1 + (end - steps) * step for end in ends(along, steps, heights / 2))
    return inner, outer


def _noise_px(patches: Array, width_px: float) -> float:
    """Of a mark's place, from how far apart its two halves seem to stand."""
    rows = patches.shape[1] // 2
    inner, outer = (
        centres(half.mean(axis=1), width_px)[0] for half in (patches[:, :rows], patches[:, -rows:])
    )
    return spread(inner - outer - median(inner - outer)) / 2
