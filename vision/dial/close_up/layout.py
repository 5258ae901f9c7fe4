"""Tells the scale marks and the pointer from every other stroke in a close-up."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.dial.close_up.bars import Bar, find_edges, pair_edges
from gaugemark.vision.dial.close_up.profiles import in_frame
from gaugemark.vision.dial.close_up.strokes import Stroke, measure_stroke
from gaugemark.vision.pixels import Array

SEARCH_SIDES_PX = (512, 256, 1100)  # the usual one, then for much blur, then for fine marks
MIN_SIDE_PX = 32
MAX_FAN_DEG = 50.0  # between two marks of one close-up
MAX_WIDTH_RATIO = 2.2  # long marks are often printed bolder
END_TOLERANCE = 0.06  # of a mark's length: how far its end may lie off the others' circle
PITCH_DEG = (0.7, 16.0)  # from a very fine scale to two divisions of a coarse one
DEPTH_SHARE = (0.025, 0.3)  # a short mark's length over the scale's radius
SURE_MARKS = 5  # fewer may be chance, so they must make up much of the picture
MAX_OFF_RADIAL_DEG = {"mark": 1.5, "pointer": 8.0}
MIN_POINTER_CONTRAST = 0.45  # of the marks': a shadow has less
RIVAL_CONTRAST = 0.75  # of the pointer's: a stroke so dark may as well be the pointer


@dataclass(frozen=True, eq=False)
class Layout:
    """The parts of a close-up. Every stroke points outwards, and the marks run clockwise."""

    picture: Array  # grey, from 0 to 1, and inverted if need be so that ink is dark
    dark_ink: bool  # in the picture as it was given
    centre: Array  # where the marks' axes meet, far outside the frame
    pitch_deg: float
    marks: tuple[Stroke, ...]
    pointers: tuple[Stroke, ...]  # more than one if it cannot be told for sure

    def divisions_from_first(self, point: Array) -> float:
        return _turn_deg(self.marks[0].origin - self.centre, point - self.centre) / self.pitch_deg

    def off_mark_px(self, point: Array) -> float:
        """How far a point lies beside the nearest place where a mark stands, seen or not."""
        place = self.divisions_from_first(point)
        pitch_px = np.radians(self.pitch_deg) * np.linalg.norm(point - self.centre)
        return float(abs(place - round(place)) * pitch_px)


def find_layout(grey: Array) -> Layout | None:
    """``None`` unless the picture shows a pointer and two marks, or three marks."""
    if min(grey.shape) < MIN_SIDE_PX:
        return None
    picture = cv2.normalize(grey, None, 0, 1, cv2.NORM_MINMAX, cv2.CV_32F)
    without_pointer = None
    for side_px in SEARCH_SIDES_PX:
        edges = find_edges(picture, side_px)
        searches = [(pair_edges(edges, dark), dark) for dark in (True, False)]
        for bars, dark in sorted(searches, key=lambda search: -_likeness(search[0])):
            layout = _arrange(picture if dark else 1 - picture, dark, bars)
            if layout is not None and layout.pointers:
                return layout
            if layout is not None:
                without_pointer = without_pointer or layout
                break
    return without_pointer


def meeting_point(points: Array, axes: Array, weights: Array) -> Array | None:
    """The point nearest to lines, by least squares; ``None`` if they are parallel."""
    normals = axes[:, ::-1] * (-1, 1) * weights[:, None]
    centre, _, rank, _ = np.linalg.lstsq(normals, np.sum(normals * points, axis=1), rcond=1e-4)
    return centre if rank == 2 else None


def _likeness(bars: list[Bar]) -> float:
    """Marks have parallel edges, and the spaces between them do not."""
    return sum(bar.length_px for bar in bars if abs(bar.taper) < 0.015)


def _arrange(picture: Array, dark_ink: bool, bars: list[Bar]) -> Layout | None:
    strokes = _distinct([stroke for bar in bars if (stroke := measure_stroke(picture, bar))])
    parallel = [stroke for stroke in strokes if stroke.parallel]
    family = _largest_family(parallel, cut_ends=False) or _largest_family(parallel, cut_ends=True)
    centre = _centre_of(family)
    if centre is None or in_frame(picture, centre, 0.2 * min(picture.shape)):
        return None  # with its centre in view, the picture is a whole face
    strokes = [stroke.pointing(stroke.origin - centre) for stroke in strokes]
    ring = _Ring(picture, centre, [stroke.pointing(stroke.origin - centre) for stroke in family])
    like_marks = [stroke for stroke in strokes if ring.holds_mark(stroke)]
    marks, pitch_deg = _evenly_spaced(like_marks, centre)
    hands = [stroke for stroke in strokes if stroke not in marks and ring.holds_pointer(stroke)]
    pointers = _likeliest([stroke for stroke in hands if stroke not in like_marks] or hands)
    marks = [mark for mark in marks if not any(hand.covers(mark.origin) for hand in pointers)]
    layout = Layout(picture, dark_ink, centre, pitch_deg, tuple(marks), tuple(pointers))
    return layout if len(marks) > 1 and _is_a_scale(layout, ring, strokes) else None


def _is_a_scale(layout: Layout, ring: "_Ring", strokes: list[Stroke]) -> bool:
    """A grid, a line scale or some print may also hold a few strokes that fan out."""
    pitch_px = np.radians(layout.pitch_deg) * ring.outer_px
    in_proportion = (
        PITCH_DEG[0] < layout.pitch_deg < PITCH_DEG[1]
        and DEPTH_SHARE[0] < ring.depth_px / ring.outer_px < DEPTH_SHARE[1]
        and ring.width_px < pitch_px / 2  # or these are the spaces between marks
    )
    if not in_proportion or len(layout.marks) >= SURE_MARKS:
        return in_proportion
    last = layout.divisions_from_first(layout.marks[-1].origin)
    tips = [layout.divisions_from_first(hand.ends[1]) for hand in layout.pointers]
    others = sum(stroke.contrast > 0.5 * ring.contrast for stroke in strokes) - len(layout.marks)
    return (
        last < len(layout.marks) + 0.5
        and others <= 2 * len(layout.marks)
        and (len(layout.marks) > 2 or any(-1.2 < tip < last + 1.2 for tip in tips))
    )


def _distinct(strokes: list[Stroke]) -> list[Stroke]:
    """Of like strokes that lie on one another, the one with the most of its length seen clear."""
    kept: list[Stroke] = []
    for stroke in sorted(strokes, key=lambda stroke: -np.ptp(stroke.clear_px)):
        if not any(one.covers(stroke.origin) and one.parallel == stroke.parallel for one in kept):
            kept.append(stroke)
    return kept


def _likeliest(hands: list[Stroke]) -> list[Stroke]:
    """The darkest of the strokes that may be the pointer, and any separate one nearly as dark."""
    darkest = max((hand.contrast for hand in hands), default=0.0)
    kept: list[Stroke] = []
    for hand in sorted(hands, key=lambda hand: hand.parallel):
        margin_px = hand.width_px / 2
        overlaps = any(
            one.covers(hand.origin, margin_px) or hand.covers(one.origin, margin_px) for one in kept
        )
        if hand.contrast > RIVAL_CONTRAST * darkest and not overlaps:
            kept.append(hand)
    return kept


def _largest_family(strokes: list[Stroke], cut_ends: bool) -> list[Stroke]:
    def size(family: list[Stroke]) -> float:
        return len(family) * sum(stroke.length_px / stroke.width_px for stroke in family)

    families = [[one for one in strokes if _side_by_side(one, key, cut_ends)] for key in strokes]
    return max((family for family in families if len(family) > 1), key=size, default=[])


def _side_by_side(one: Stroke, other: Stroke, cut_ends: bool) -> bool:
    """Two marks' ends lie on one circle if their chord is square to the mean direction.

    With ``cut_ends``, it is enough that the frame may hide the end which would show this.
    """
    other = other.pointing(one.axis)
    if one.axis @ other.axis < np.cos(np.radians(MAX_FAN_DEG)):
        return False
    if not 1 / MAX_WIDTH_RATIO < one.width_px / other.width_px < MAX_WIDTH_RATIO:
        return False
    if min(one.contrast, other.contrast) < 0.5 * max(one.contrast, other.contrast):
        return False
    mean = (one.axis + other.axis) / np.linalg.norm(one.axis + other.axis)
    shorter_px = min(one.length_px, other.length_px)
    leads = (one.ends - other.ends) @ mean * (-1, 1) / shorter_px  # how far ``one`` juts out
    mine, its = np.array([(stroke.start_seen, stroke.end_seen) for stroke in (one, other)])
    aligned = mine & its & (np.abs(leads) < END_TOLERANCE)
    if cut_ends:
        beyond_cut = np.where(mine, leads, -leads)
        aligned |= (mine != its) & (beyond_cut > -END_TOLERANCE) & (beyond_cut < 1)
    return bool(aligned.any())


def _centre_of(family: list[Stroke]) -> Array | None:
    """Drops from ``family`` the strokes that do not aim at it."""
    while len(family) > 1:
        points, axes = np.array([(s.origin, s.axis) for s in family]).transpose(1, 0, 2)
        centre = meeting_point(points, axes, np.array([np.ptp(s.clear_px) for s in family]))
        if centre is None:
            return None
        misses = [_off_radial_deg(stroke, centre) for stroke in family]
        if max(misses) < MAX_OFF_RADIAL_DEG["mark"]:
            return centre
        family.pop(int(np.argmax(misses)))
    return None


class _Ring:
    """The band that the marks fill, as radii from the scale's centre."""

    def __init__(self, picture: Array, centre: Array, family: list[Stroke]) -> None:
        self.picture, self.centre = picture, centre
        radii = np.array([self._radii(stroke) for stroke in family])
        inner = radii[[stroke.start_seen for stroke in family], 0]
        outer = radii[[stroke.end_seen for stroke in family], 1]
        self.inner_px = float(np.sort(inner)[3 * len(inner) // 4] if inner.size else radii.min())
        self.outer_px = float(np.median(outer) if outer.size else radii.max())
        self.depth_px = max(self.outer_px - self.inner_px, 1.0)
        self.width_px = float(np.median([stroke.width_px for stroke in family]))
        self.contrast = float(np.median([stroke.contrast for stroke in family]))

    def holds_mark(self, stroke: Stroke) -> bool:
        inner, outer = (self._radii(stroke) - self.inner_px) / self.depth_px
        spans_ring = (inner < 0.2 or not stroke.start_seen) and (outer > 0.9 or not stroke.end_seen)
        return (
            stroke.parallel
            and spans_ring
            and -1.8 < inner < 0.8
            and 0.2 < outer < 2.5
            and 1 / MAX_WIDTH_RATIO < stroke.width_px / self.width_px < MAX_WIDTH_RATIO
            and stroke.contrast > 0.5 * self.contrast
            and _off_radial_deg(stroke, self.centre) < MAX_OFF_RADIAL_DEG["mark"]
        )

    def holds_pointer(self, stroke: Stroke) -> bool:
        """It comes from the centre, whatever it crosses on the way, and ends near the marks."""
        inner, outer = (self._radii(stroke) - self.inner_px) / self.depth_px
        wedge = not stroke.parallel and stroke.taper < 0
        from_edge = not in_frame(self.picture, stroke.ends[0], 3 * stroke.width_px)
        return (
            (from_edge or inner < -1.8 or (wedge and inner < -0.3))
            and inner < -0.2
            and outer > -0.8
            and (wedge or (stroke.parallel and stroke.end_seen))
            and stroke.length_px > 3 * stroke.width_px
            and stroke.contrast > MIN_POINTER_CONTRAST * self.contrast
            and _off_radial_deg(stroke, self.centre) < MAX_OFF_RADIAL_DEG["pointer"]
        )

    def _radii(self, stroke: Stroke) -> Array:
        return np.linalg.norm(stroke.ends - self.centre, axis=1)


def _evenly_spaced(strokes: list[Stroke], centre: Array) -> tuple[list[Stroke], float]:
    """Those that stand a whole number of pitches apart, in clockwise order, and the pitch."""
    if len(strokes) < 2:
        return [], 0.0
    angles = np.array([_turn_deg(strokes[0].axis, s.origin - centre) for s in strokes])
    order = np.argsort(angles)
    angles = angles[order]
    best, best_pitch, best_score = order[:0], 0.0, -np.inf
    for start, pitch in zip(angles, np.diff(angles), strict=False):
        if pitch < PITCH_DEG[0]:
            continue
        for reach in (2.5, 6.5, np.inf):  # the pitch gets surer as more marks join
            places = (angles - start) / pitch
            on = (np.abs(places - np.round(places)) < 0.25) & (np.abs(places) < reach)
            steps = max(np.ptp(np.round(places[on])), 1)
            pitch = max(np.ptp(angles[on]) / steps, PITCH_DEG[0])
        score = on.sum() - 0.6 * (steps + 1 - on.sum())  # a place left empty counts against it
        if score > best_score:
            best, best_pitch, best_score = order[on], float(pitch), score
    return [strokes[index] for index in best], best_pitch


def _off_radial_deg(stroke: Stroke, centre: Array) -> float:
    """Beyond what the stroke's own uncertainty explains."""
    turn_deg = (_turn_deg(stroke.axis, stroke.origin - centre) + 90) % 180 - 90
    return abs(turn_deg) - 2 * stroke.u_axis_deg


def _turn_deg(start: Array, end: Array) -> float:
    """Clockwise, from one direction to another."""
    return float(np.degrees(np.arctan2(start[0] * end[1] - start[1] * end[0], start @ end)))
