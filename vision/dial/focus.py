"""The heights at which a pointer's tip and the face under it are sharpest.

Sharpness is the steepest slope of an edge, averaged along the edge: of the pointer's sides just
behind its tip, and of the marks next to it. Noise, texture and the shadow hardly enter that.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from gaugemark.vision.dial.close_up import working_grey
from gaugemark.vision.dial.close_up.layout import Layout, find_layout
from gaugemark.vision.dial.close_up.profiles import cross_profiles
from gaugemark.vision.dial.close_up.strokes import Stroke
from gaugemark.vision.dial.close_up.tip import find_tip
from gaugemark.vision.dial.model import FocusStack
from gaugemark.vision.pixels import Array

MIN_HEIGHTS = 5  # two peaks, each with a frame on both sides
LAYOUT_TRIES = 8
PIECES = 3  # of each edge, so that their disagreement shows in the uncertainty
DRIFT_PX = 4.0  # an edge may wander this far through the stack
MIN_FALL = 0.05  # of the sharpness, on both sides of a peak; less may be noise on a flank
FITTED_SHARE = 0.45  # frames this sharp, relative to the best, are fitted
SHAPES = (1.0, 1.5, 2.0, 3.0)  # blur^p grows as |defocus|^p; Gaussian optics has p = 2
U_STEP_SHARE = 0.01  # of the step between frames: what interpolating leaves at best

_PARTS = {"tip": ("pointer's tip", "指针末端"), "face": ("dial's face", "度盘表面")}


@dataclass(frozen=True, eq=False)
class _Probe:
    """Pieces of a stroke, at whose two edges the sharpness is taken."""

    stroke: Stroke
    along_px: Array
    stretch_px: float

    def sharpness(self, picture: Array) -> Array:
        stroke = self.stroke
        search = DRIFT_PX + stroke.blur_px
        halves = stroke.width_at(self.along_px)[:, None] / 2
        reach = int(halves.max() + search + 4)
        across = np.arange(-reach, reach + 0.25, 0.5)
        profiles = cross_profiles(picture, stroke, self.along_px, self.stretch_px, across)
        slopes = cv2.GaussianBlur(np.gradient(profiles, 0.5, axis=1), (0, 1), 1.5, sigmaY=0.1)
        return np.concatenate(
            [
                np.where(np.abs(across - side * halves) <= search, side * slopes, 0).max(axis=1)
                for side in (-1, 1)
            ]
        )


def measure_focus(frames: Sequence[Array], heights: Sequence[float]) -> FocusStack:
    """Finds both peaks between the frames. ``frames`` may load each picture when it is indexed."""
    if len(frames) != len(heights):
        raise ValueError(f"{len(frames)} frames were given with {len(heights)} heights")
    order = np.argsort(heights, kind="stable").tolist()
    stack = FocusStack(tuple(float(heights[index]) for index in order))
    if len(set(heights)) < MIN_HEIGHTS:
        return replace(
            stack,
            error=f"A focus stack needs frames at {MIN_HEIGHTS} heights or more.",
            error_zh=f"对焦序列至少需要 {MIN_HEIGHTS} 个不同高度的图像。",
        )
    shapes, details = zip(*(_survey(frames[index]) for index in order), strict=True)
    if len(set(shapes)) > 1:
        return replace(
            stack,
            error="The frames of the focus stack differ in size. Take them with one setting.",
            error_zh="对焦序列中各图像的尺寸不一致，请用同一设置拍摄。",
        )
    layout = _clearest_layout(frames, [order[index] for index in np.argsort(details)[::-1]])
    if layout is None:
        return replace(
            stack,
            error="No frame of the focus stack shows the pointer's tip with two scale marks. "
            "Turn the pointer to between two marks, and keep all three in view.",
            error_zh="对焦序列中没有同时显示指针末端和两条标尺标记的图像。"
            "请使指针位于两条标记之间，并使三者都在视场内。",
        )
    tip, face = _sharpness_curves(frames, order, layout)
    return _with_peaks(stack, tip, face)


def _survey(frame: Array) -> tuple[tuple[int, ...], float]:
    grey = working_grey(frame)[0]
    small = cv2.pyrDown(grey).astype(np.float32)
    detail = cv2.norm(cv2.Laplacian(small, -1, ksize=3)) / max(float(small.std()), 1e-9)
    return grey.shape, detail


def _clearest_layout(frames: Sequence[Array], sharpest_first: list[int]) -> Layout | None:
    stride = max(1, len(sharpest_first) // (2 * LAYOUT_TRIES))
    for index in sharpest_first[::stride][:LAYOUT_TRIES]:
        layout = find_layout(working_grey(frames[index])[0])
        if layout is not None and len(layout.pointers) == 1:
            return layout
    return None


def _probes(layout: Layout) -> tuple[_Probe, list[_Probe]]:
    """The last clear stretch of the pointer, and the two marks nearest to it."""
    pointer = layout.pointers[0]
    found = find_tip(layout.picture, pointer)
    end_px = pointer.clear_px[-1]
    if found is not None and found[0] - end_px < 3 * np.diff(pointer.clear_px).min():
        end_px = found[0] - pointer.width_at(found[0]) / 2 - 3 * pointer.blur_px
    tip = pointer.at(end_px)
    marks = sorted(layout.marks, key=lambda mark: abs((tip - mark.origin) @ mark.normal))[:2]
    reach_px = 0.5 * min(mark.length_px for mark in marks)
    return _probe(pointer, end_px - reach_px, end_px), [
        _probe(mark, mark.clear_px[0], mark.clear_px[-1]) for mark in marks
    ]


def _probe(stroke: Stroke, start_px: float, end_px: float) -> _Probe:
    stretch_px = (end_px - start_px) / PIECES
    return _Probe(stroke, start_px + stretch_px * (np.arange(PIECES) + 0.5), stretch_px)


def _sharpness_curves(frames: Sequence[Array], order: list[int], layout: Layout) -> list[Array]:
    """For the tip and for the face: a row for each frame, and a column for each piece of edge."""
    at_tip, at_face = _probes(layout)
    tip, face = [], []
    for index in order:
        grey = working_grey(frames[index])[0].astype(np.float32)
        # Defocus keeps the mean level, so dividing by it takes out a change of exposure alone.
        grey *= (1 if layout.dark_ink else -1) / max(abs(float(grey.mean())), 1e-9)
        tip.append(at_tip.sharpness(grey))
        face.append(np.concatenate([probe.sharpness(grey) for probe in at_face]))
    return [np.maximum(curves, 1e-6) for curves in (tip, face)]


def _with_peaks(stack: FocusStack, tip: Array, face: Array) -> FocusStack:
    heights = np.array(stack.heights)
    curves = {"tip": tip.mean(axis=1), "face": face.mean(axis=1)}
    stack = replace(
        stack,
        tip_sharpness=tuple((curves["tip"] / curves["tip"].max()).tolist()),
        face_sharpness=tuple((curves["face"] / curves["face"].max()).tolist()),
    )
    for part, curve in curves.items():
        for end, word, word_zh in ((0, "below", "以下"), (-1, "above", "以上")):
            if curve[end] > (1 - MIN_FALL) * curve.max():
                name, name_zh = _PARTS[part]
                return replace(
                    stack,
                    error=f"The focus stack misses the peak of sharpness of the {name}. "
                    f"Add frames {word} z = {heights[end]:g}, until it is blurred again.",
                    error_zh=f"对焦序列未包含{name_zh}的清晰度峰值。"
                    f"请在 z = {heights[end]:g} {word_zh}补拍，直到其再次变模糊。",
                )
    (tip_peak, u_tip), (face_peak, u_face) = _peak(heights, tip), _peak(heights, face)
    return replace(
        stack, tip_peak=tip_peak, u_tip_peak=u_tip, face_peak=face_peak, u_face_peak=u_face
    )


def _peak(heights: Array, pieces: Array) -> tuple[float, float]:
    """The height about which the blur grows evenly, and its standard uncertainty."""
    curve = pieces.mean(axis=1)
    levels = np.unique(heights)
    best = int(np.searchsorted(levels, heights[curve.argmax()]).clip(1, len(levels) - 2))
    sharp = heights[curve >= FITTED_SHARE * curve.max()]
    # As far on one side as on the other, or a wrong shape would pull the peak.
    reach = min(levels[best] - sharp.min(), sharp.max() - levels[best])
    low, high = levels[max(best - 2, 0)], levels[min(best + 2, len(levels) - 1)]
    near = (np.abs(heights - levels[best]) <= 1.2 * reach) | ((heights >= low) & (heights <= high))
    peak, u_fit = _symmetric_centre(heights[near], curve[near])
    singles = [_symmetric_centre(heights[near], piece[near])[0] for piece in pieces.T]
    u_pieces = np.std(singles, ddof=1) / np.sqrt(len(singles))
    step = (levels[best + 1] - levels[best - 1]) / 2
    return peak, float(np.linalg.norm([u_fit, u_pieces, U_STEP_SHARE * step]))


def _symmetric_centre(heights: Array, sharpness: Array) -> tuple[float, float]:
    """Fits blur^p = a + b |z − centre|^p, and weighs every centre and shape by its likelihood."""
    centres = np.linspace(heights[0], heights[-1], 801)
    blurs = sharpness.max() / sharpness
    misfits = []
    for power in SHAPES:
        # Divided by blur^p, so that the residuals are relative.
        flat = np.broadcast_to(blurs**-power, (len(centres), len(heights)))
        rising = np.abs((heights - centres[:, None]) / np.ptp(heights)) ** power * flat
        design = np.stack([flat, rising], axis=-1)
        normal = design.transpose(0, 2, 1) @ design + 1e-12 * np.eye(2)
        terms = np.linalg.solve(normal, design.sum(axis=1)[..., None])
        squares = np.sum(((design @ terms)[..., 0] - 1) ** 2, axis=1) / power**2
        misfits.append(np.where(terms[:, 1, 0] > 0, squares, 1e6))
    squares = np.array(misfits) + 1e-5
    weights = ((squares / squares.min()) ** (-max(len(heights) - 2, 2) / 2)).sum(axis=0)
    centre = np.average(centres, weights=weights)
    return float(centre), float(np.sqrt(np.average((centres - centre) ** 2, weights=weights)))
