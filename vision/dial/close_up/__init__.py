"""Reads a close-up of a dial: the widths of the marks in view, and the pointer's tip cover."""

from dataclasses import replace

import cv2
import numpy as np
from numpy.typing import ArrayLike

from gaugemark.vision.dial import model
from gaugemark.vision.dial.close_up.disturbances import (
    U_CLIPPED_BLURS,
    Overdrawn,
    clipped_marks,
    u_disturbed_px,
)
from gaugemark.vision.dial.close_up.layout import Layout, find_layout
from gaugemark.vision.dial.close_up.lengths import length_names
from gaugemark.vision.dial.close_up.tip import find_tip, tip_cover, u_end_px
from gaugemark.vision.dial.drawn import BARE, Drawn
from gaugemark.vision.dial.model import Dial, ScaleMark
from gaugemark.vision.pixels import Array, Point, to_grey
from gaugemark.words import tr

MAX_SIDE_PX = 2800  # larger pictures are binned: their marks are many tens of pixels wide
MIN_WIDTH_BLURS = 3.0  # a narrower mark never shows its ink's full depth
MAX_COVER_PERCENT = 150.0  # ink that runs on so far is not the pointer's
U_HAND_PX = 1.0
MARK_END_PERCENT = (95.0, 115.0)  # ink that stops here may be a mark's, or the circle's round them

NO_DIAL = tr(
    "No dial was found: neither a whole face, nor a close-up with the pointer's tip and two scale "
    "marks."
)


def read_close_up(image: ArrayLike, drawn: Drawn = BARE) -> Dial:
    """Measures a picture of a few scale marks, with or without the pointer's tip among them."""
    grey, binning = working_grey(image, drawn)
    layout = find_layout(grey)
    if layout is None:
        return model.failed(Dial(), NO_DIAL)
    over = Overdrawn(drawn, binning)
    dial = _with_pointer(_with_widths(grey, layout, over), layout, over)
    return dial if binning == 1 else _unbinned(dial, binning)


def with_tip(dial: Dial, x_px: float, y_px: float) -> Dial:
    """The close-up with its tip placed by hand."""
    cover, u_cover = tip_cover(dial.marks, (x_px, y_px), U_HAND_PX, 0.0) or (None, None)
    settled = (model.TIP_HIDDEN, model.NO_POINTER, model.POINTER_UNCERTAIN)
    return replace(
        dial,
        flags=tuple(flag for flag in dial.flags if flag not in settled),
        tip_px=(x_px, y_px),
        tip_cover_percent=cover,
        u_tip_cover_percent=u_cover,
    )


def working_grey(image: ArrayLike, drawn: Drawn) -> tuple[Array, int]:
    """The picture in grey, binned if it is very large, and the side of a bin."""
    grey = drawn.filled(to_grey(image))
    binning = -(-max(grey.shape) // MAX_SIDE_PX)
    rows, columns = (side // binning for side in grey.shape)
    if binning == 1 or not rows or not columns:
        return grey[:MAX_SIDE_PX, :MAX_SIDE_PX], 1
    whole = grey[: rows * binning, : columns * binning]
    return cv2.resize(whole, (columns, rows), interpolation=cv2.INTER_AREA), binning


def _with_widths(grey: Array, layout: Layout, over: Overdrawn) -> Dial:
    strokes, lengths = layout.marks, length_names(layout)
    blurs = np.array([stroke.blur_px for stroke in strokes])
    clipped = clipped_marks(grey, layout)
    widths = np.array([stroke.width_px for stroke in strokes])
    u_added = np.hypot(u_disturbed_px(grey, layout, clipped), list(map(over.u_width_px, strokes)))
    u_widths = np.hypot([stroke.u_width_px for stroke in strokes], u_added)
    marks = tuple(
        ScaleMark(
            index=round(layout.divisions_from_first(stroke.origin)),
            length=length,
            inner_px=_point(stroke.ends[0]),
            outer_px=_point(stroke.ends[1]),
            width_px=stroke.width_px,
            u_width_px=float(u_width),
        )
        for stroke, length, u_width in zip(strokes, lengths, u_widths, strict=True)
    )
    weights = np.maximum(u_widths, 2 * u_widths.min()) ** -2
    weights /= weights.sum()
    width = float(weights @ widths)
    u_shared = np.hypot([stroke.u_shared_px for stroke in strokes], u_added)
    # A few marks may agree by chance, so their scatter counts as no less than their own noise.
    variance = max(np.cov(widths, aweights=weights), weights @ (u_widths**2 - u_shared**2))
    scatter = np.sqrt(variance * (weights @ weights))
    raised = {
        model.BLURRED: width < MIN_WIDTH_BLURS * np.median(blurs),
        model.OVEREXPOSED: clipped.any(),
        model.NO_SHORT_MARK: "short" not in lengths,
    }
    return Dial(
        close_up=True,
        flags=tuple(flag for flag, holds in raised.items() if holds),
        mark_width_px=width,
        u_mark_width_px=float(np.hypot(scatter, weights @ u_shared)),
        marks=marks,
    )


def _with_pointer(dial: Dial, layout: Layout, over: Overdrawn) -> Dial:
    if len(layout.pointers) != 1:
        flag = model.POINTER_UNCERTAIN if layout.pointers else model.NO_POINTER
        return replace(dial, flags=(*dial.flags, flag))
    pointer = layout.pointers[0]
    dial = replace(
        dial,
        pointer_deg=float(np.degrees(np.arctan2(pointer.axis[0], -pointer.axis[1])) % 360),
        u_pointer_deg=pointer.u_axis_deg,
    )
    hidden = replace(dial, flags=(*dial.flags, model.TIP_HIDDEN))
    found = find_tip(layout.picture, pointer)
    if found is None:
        return hidden
    along_px, u_tip_px = found
    tip = pointer.at(along_px)
    u_tip_px = float(np.hypot(u_tip_px, over.end(pointer, along_px) * over.u_edge_px))
    if model.OVEREXPOSED in dial.flags:
        u_tip_px = float(np.hypot(u_tip_px, U_CLIPPED_BLURS * pointer.blur_px / 2))
    u_mark_px = u_end_px(float(np.median([mark.blur_px for mark in layout.marks])))
    touched = [over.end(mark, end) for mark in layout.marks for end in (mark.start_px, mark.end_px)]
    u_mark_px = float(np.hypot(u_mark_px, max(touched) * over.u_edge_px))
    cover, u_cover = tip_cover(dial.marks, _point(tip), u_tip_px, u_mark_px) or (None, None)
    if cover is not None and _is_other_ink(cover, tip, layout):
        return hidden
    return replace(
        dial,
        tip_px=_point(tip),
        tip_width_px=float(pointer.width_at(along_px)),
        tip_cover_percent=cover,
        u_tip_cover_percent=u_cover,
    )


def _is_other_ink(cover_percent: float, tip: Array, layout: Layout) -> bool:
    """Whether the end that was found may be that of something which the pointer runs into."""
    if not MARK_END_PERCENT[0] < cover_percent < MARK_END_PERCENT[1]:
        return cover_percent > MAX_COVER_PERCENT
    # Two marks may have a third between them.
    return len(layout.marks) < 3 or layout.off_mark_px(tip) < layout.marks[0].width_px


def _unbinned(dial: Dial, binning: int) -> Dial:
    def point(binned: Point) -> Point:
        return _point((np.array(binned) + 0.5) * binning - 0.5)

    def size(binned: float | None) -> float | None:
        return None if binned is None else binned * binning

    marks = tuple(
        replace(
            mark,
            inner_px=point(mark.inner_px),
            outer_px=point(mark.outer_px),
            width_px=size(mark.width_px),
            u_width_px=size(mark.u_width_px),
        )
        for mark in dial.marks
    )
    return replace(
        dial,
        marks=marks,
        tip_px=dial.tip_px and point(dial.tip_px),
        tip_width_px=size(dial.tip_width_px),
        mark_width_px=size(dial.mark_width_px),
        u_mark_width_px=size(dial.u_mark_width_px),
    )


def _point(xy: Array) -> Point:
    return float(xy[0]), float(xy[1])
