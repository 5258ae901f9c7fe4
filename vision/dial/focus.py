"""The heights at which a pointer's tip and the face under it are sharpest.

Sharpness is the steepest slope of an edge, averaged along the edge: of the pointer's sides just
behind its tip, and of the marks next to it. Noise, texture and the shadow hardly enter that.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import cv2
import numpy as np

from gaugemark.vision.dial.close_up import working_grey
from gaugemark.vision.dial.close_up.disturbances import Overdrawn
from gaugemark.vision.dial.close_up.layout import END_TOLERANCE, Layout, find_layout
from gaugemark.vision.dial.close_up.profiles import cross_profiles
from gaugemark.vision.dial.close_up.strokes import Stroke
from gaugemark.vision.dial.close_up.tip import find_tip
from gaugemark.vision.dial.drawn import MOST_TOUCHED, Drawn
from gaugemark.vision.dial.focus_peak import find_peak
from gaugemark.vision.dial.model import FocusStack, failed
from gaugemark.vision.pixels import Array, as_image
from gaugemark.words import tr, tr_as

MIN_HEIGHTS = 5  # two peaks, each with a frame on both sides
LAYOUT_TRIES = 8
PIECES = 3  # of each edge, so that their disagreement shows in the uncertainty
FEWEST_PIECES = 2
U_DRAWN_STEPS = 0.1  # between frames: an edge that was filled in is less sharp than it was
TIP_REACH = 0.5  # of a mark's length: the pointer counts as its tip this far back
CLEAR_WIDTHS = 3.0  # a mark so many of its widths from the tip is out of the pointer's blur
DRIFT_PX = 4.0  # an edge may wander this far through the stack
MIN_FALL = 0.05  # of the sharpness, on both sides of a peak; less may be noise on a flank
MIN_HEIGHT_US = 3.0  # standard uncertainties between the two peaks

TOO_FEW = tr("A focus stack needs frames at {count} heights or more.")
SIZES_DIFFER = tr("The frames of the focus stack differ in size. Take them with one setting.")
NO_TIP = tr(
    "No frame of the focus stack shows the pointer's tip clear of two scale marks. "
    "Turn the pointer to between two marks, and keep all three in view."
)
MISSED = tr(
    "The focus stack misses the peak of sharpness of the {part}. "
    "Add frames {side} z = {z:g}, until it is blurred again."
)
ONE_PEAK = tr(
    "The tip and the face are sharp at heights that cannot be told apart. "
    "Take finer steps, or use a higher magnification."
)
_PARTS = {"tip": tr("pointer's tip"), "face": tr("dial's face")}


@dataclass(frozen=True, eq=False)
class _Probe:
    """Pieces of a stroke, at whose two edges the sharpness is taken."""

    stroke: Stroke
    along_px: Array
    stretch_px: float

    def sharpness(self, picture: Array, beside_px: float) -> Array:
        """For each piece of edge: its steepest slope, and that slope over the edge's height."""
        stroke = self.stroke
        search = DRIFT_PX + stroke.blur_px
        halves = stroke.width_at(self.along_px) / 2
        reach = int(halves.max() + search + beside_px + 4)
        across = np.arange(-reach, reach + 0.25, 0.5)
        profiles = cross_profiles(picture, stroke, self.along_px, self.stretch_px, across)
        slopes = cv2.GaussianBlur(np.gradient(profiles, 0.5, axis=1), (0, 1), 1.5, sigmaY=0.1)
        found = []
        for side, (half, profile, slope) in product(
            (-1, 1), zip(halves, profiles, slopes, strict=True)
        ):
            steepest = max(np.max(side * slope[np.abs(across - side * half) <= search]), 1e-6)
            ink, face = np.interp([0, side * (half + beside_px)], across, profile)
            found.append((steepest, steepest / max(face - ink, steepest)))
        return np.array(found)

    def is_bare(self, overs: Sequence[Overdrawn]) -> Array:
        along_px = (self.along_px[:, None] + np.linspace(-0.5, 0.5, 15) * self.stretch_px).ravel()
        touched = np.any([over.sides(self.stroke, along_px) for over in overs], axis=0)
        return touched.reshape(2 * PIECES, -1).mean(axis=1) < MOST_TOUCHED


@dataclass(frozen=True, eq=False)
class _Probes:
    tip: _Probe
    tip_is_free: Array  # for each piece of the tip's edges: no mark lies under it
    face: list[_Probe]
    dark_ink: bool

    def sharpness(self, frame: Array) -> tuple[Array, Array]:
        """Of each piece of edge, at the tip and on the face."""
        grey = frame.astype(np.float32)
        # Defocus keeps the mean level, so dividing by it takes out a change of exposure alone.
        grey *= (1 if self.dark_ink else -1) / max(abs(float(grey.mean())), 1e-9)
        beside_px = 2.5 * min(probe.stroke.blur_px for probe in (self.tip, *self.face)) + 1
        face = np.concatenate([probe.sharpness(grey, beside_px) for probe in self.face])
        return self.tip.sharpness(grey, beside_px), face

    def usable(self, overs: Sequence[Overdrawn]) -> tuple[Array, Array, bool]:
        """The pieces of tip and face that no drawing runs along; or all, if too few are left."""
        tip, *marks = (probe.is_bare(overs) for probe in (self.tip, *self.face))
        tip, face = tip & self.tip_is_free, np.concatenate(marks)
        if min(tip.sum(), face.sum()) < FEWEST_PIECES:
            return self.tip_is_free, np.ones_like(face), True
        return tip, face, False


class _Frames:
    """The frames in grey, with what is drawn on each found once and filled in."""

    def __init__(self, frames: Sequence[Array]) -> None:
        self._frames = frames
        self.overs: dict[int, Overdrawn] = {}

    def __getitem__(self, index: int) -> Array:
        frame = as_image(self._frames[index])
        drawn = self.overs[index].drawn if index in self.overs else Drawn.of(frame)
        grey, binning = working_grey(frame, drawn)
        self.overs[index] = Overdrawn(drawn, binning)
        return grey


def measure_focus(frames: Sequence[Array], heights: Sequence[float]) -> FocusStack:
    """Finds both peaks between the frames. ``frames`` may load each picture when it is indexed."""
    if len(frames) != len(heights):
        raise ValueError(f"{len(frames)} frames were given with {len(heights)} heights")
    order = np.argsort(heights, kind="stable").tolist()
    stack = FocusStack(tuple(float(heights[index]) for index in order))
    if len(set(heights)) < MIN_HEIGHTS:
        return failed(stack, TOO_FEW.fill(count=MIN_HEIGHTS))
    greys = _Frames(frames)
    shapes, details = zip(*(_survey(greys[index]) for index in order), strict=True)
    if len(set(shapes)) > 1:
        return failed(stack, SIZES_DIFFER)
    probes = _find_probes(greys, [order[index] for index in np.argsort(details)[::-1]])
    if probes is None:
        return failed(stack, NO_TIP)
    at_tip, on_face, is_guessed = probes.usable(list(greys.overs.values()))
    tip, face = zip(*(probes.sharpness(greys[index]) for index in order), strict=True)
    u_drawn = is_guessed * U_DRAWN_STEPS * float(np.median(np.diff(np.unique(heights))))
    return _with_peaks(stack, np.array(tip)[:, at_tip], np.array(face)[:, on_face], u_drawn)


def _survey(grey: Array) -> tuple[tuple[int, ...], float]:
    small = cv2.pyrDown(grey).astype(np.float32)
    detail = cv2.norm(cv2.Laplacian(small, -1, ksize=3)) / max(float(small.std()), 1e-9)
    return grey.shape, detail


def _find_probes(greys: _Frames, sharpest_first: list[int]) -> _Probes | None:
    stride = max(1, len(sharpest_first) // (2 * LAYOUT_TRIES))
    for index in sharpest_first[::stride][:LAYOUT_TRIES]:
        layout = find_layout(greys[index])
        if layout is not None and len(layout.pointers) == 1 and (probes := _probes_of(layout)):
            return probes
    return None


def _probes_of(layout: Layout) -> _Probes | None:
    """``None`` if the tip lies over a mark, whose edges would be taken for its own."""
    pointer = layout.pointers[0]
    found = find_tip(layout.picture, pointer)
    if found is None:
        return None
    tip = pointer.at(found[0])
    marks = _marks_beside(layout, tip)
    length_px = min(mark.length_px for mark in marks)
    at_outer_end = abs((tip - marks[0].ends[1]) @ (marks[0].axis + pointer.axis) / 2)
    if len(layout.marks) < 3 and at_outer_end < END_TOLERANCE * length_px:
        return None  # this may be the end of a third mark between the two
    end_px = found[0] - float(pointer.width_at(found[0])) / 2 - 3 * pointer.blur_px
    at_tip = _probe(pointer, end_px - TIP_REACH * length_px, end_px)
    edges = pointer.at(at_tip.along_px, np.outer((-0.5, 0.5), pointer.width_at(at_tip.along_px)))
    gaps_px = np.array([layout.off_mark_px(edge) for edge in edges.reshape(-1, 2)])
    free = gaps_px > marks[0].width_px / 2 + DRIFT_PX + marks[0].blur_px
    if free.sum() < PIECES or layout.off_mark_px(tip) < marks[0].width_px / 2 + DRIFT_PX:
        return None
    at_face = [_probe(mark, mark.clear_px[0], mark.clear_px[-1]) for mark in marks]
    return _Probes(at_tip, free, at_face, layout.dark_ink)


def _marks_beside(layout: Layout, tip: Array) -> list[Stroke]:
    """One on each side if there is, so that a tilt cancels; clear of the pointer's blur."""
    marks = sorted(layout.marks, key=lambda mark: abs((tip - mark.origin) @ mark.normal))
    asides = [(tip - mark.origin) @ mark.normal / mark.width_px for mark in marks]
    sides = [
        [mark for mark, aside in zip(marks, asides, strict=True) if side * aside > CLEAR_WIDTHS]
        for side in (-1, 1)
    ]
    return [side[0] for side in sides] if all(sides) else marks[:2]


def _probe(stroke: Stroke, start_px: float, end_px: float) -> _Probe:
    stretch_px = (end_px - start_px) / PIECES
    return _Probe(stroke, start_px + stretch_px * (np.arange(PIECES) + 0.5), stretch_px)


def _with_peaks(stack: FocusStack, tip: Array, face: Array, u_drawn: float) -> FocusStack:
    """``tip`` and ``face`` are indexed by frame, piece of edge, and measure of sharpness."""
    heights = np.array(stack.heights)
    curves = {"tip": tip[..., 0].mean(axis=1), "face": face[..., 0].mean(axis=1)}
    stack = replace(
        stack,
        tip_sharpness=tuple((curves["tip"] / curves["tip"].max()).tolist()),
        face_sharpness=tuple((curves["face"] / curves["face"].max()).tolist()),
    )
    for part, curve in curves.items():
        for end, side in ((0, tr_as("height", "below")), (-1, tr_as("height", "above"))):
            if curve[end] > (1 - MIN_FALL) * curve.max():
                return failed(stack, MISSED.fill(part=_PARTS[part], side=side, z=heights[end]))
    tip_peak, u_tip = find_peak(heights, tip[..., 0], tip[..., 1])
    face_peak, u_face = find_peak(heights, face[..., 0], face[..., 1])
    u_tip = float(np.hypot(u_tip, u_drawn))
    if abs(tip_peak - face_peak) < MIN_HEIGHT_US * np.hypot(u_tip, u_face):
        return failed(stack, ONE_PEAK)
    return replace(
        stack, tip_peak=tip_peak, u_tip_peak=u_tip, face_peak=face_peak, u_face_peak=u_face
    )
