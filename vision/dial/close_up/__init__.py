"""Reads a close-up of a dial: the widths of the marks in view, and the pointer's tip cover."""

from dataclasses import replace

import cv2
import numpy as np
from numpy.typing import ArrayLike

from gaugemark.vision.dial import model
from gaugemark.vision.dial.close_up.layout import Layout, find_layout
from gaugemark.vision.dial.close_up.strokes import Stroke
from gaugemark.vision.dial.close_up.tip import U_END_BLURS, find_tip, tip_cover
from gaugemark.vision.dial.model import Dial, ScaleMark
from gaugemark.vision.pixels import Array, Point, to_grey

MAX_SIDE_PX = 2800  # larger pictures are binned: their marks are many tens of pixels wide
SAME_LENGTH = 0.08  # relative; a medium mark is a fifth longer than a short one, or more
LONG_RATIO = 1.5
MIN_WIDTH_BLURS = 3.0  # a narrower mark never shows its ink's full depth
CLIPPED_LEVEL = 0.997
U_CLIPPED_BLURS = 1.0  # a clipped face eats into each edge by an amount that cannot be seen
U_HAND_PX = 1.0
MARK_END_PERCENT = (95.0, 115.0)  # ink that stops here may be a mark's, or the circle's round them


def read_close_up(image: ArrayLike) -> Dial:
    """Measures a picture of a few scale marks, with or without the pointer's tip among them."""
    grey, binning = working_grey(image)
    layout = find_layout(grey)
    if layout is None:
        return Dial(
            error="No dial was found: neither a whole face, nor a close-up with the pointer's "
            "tip and two scale marks.",
            error_zh="未找到表盘：图中既没有完整的度盘，也不是含指针末端和两条标尺标记的局部图像。",
        )
    dial = _with_pointer(_with_widths(layout), layout)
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


def working_grey(image: ArrayLike) -> tuple[Array, int]:
    """The picture in grey, binned if it is very large, and the side of a bin."""
    grey = to_grey(image)
    binning = -(-max(grey.shape) // MAX_SIDE_PX)
    rows, columns = (side // binning for side in grey.shape)
    if binning == 1 or not rows or not columns:
        return grey[:MAX_SIDE_PX, :MAX_SIDE_PX], 1
    whole = grey[: rows * binning, : columns * binning]
    return cv2.resize(whole, (columns, rows), interpolation=cv2.INTER_AREA), binning


def _with_widths(layout: Layout) -> Dial:
    clipped = [_is_clipped(layout, stroke) for stroke in layout.marks]
    lengths = _length_names(layout)
    marks = tuple(
        ScaleMark(
            index=round(layout.divisions_from_first(stroke.origin)),
            length=length,
            inner_px=_point(stroke.ends[0]),
            outer_px=_point(stroke.ends[1]),
            width_px=stroke.width_px,
            u_width_px=float(np.hypot(stroke.u_width_px, clip * U_CLIPPED_BLURS * stroke.blur_px)),
        )
        for stroke, length, clip in zip(layout.marks, lengths, clipped, strict=True)
    )
    widths, u_widths = np.array([(mark.width_px, mark.u_width_px) for mark in marks]).T
    weights = u_widths.min() / np.maximum(u_widths, np.median(u_widths))
    width = float(np.average(widths, weights=weights**2))
    blur = float(np.median([stroke.blur_px for stroke in layout.marks]))
    raised = {
        model.BLURRED: width < MIN_WIDTH_BLURS * blur,
        model.OVEREXPOSED: any(clipped),
        model.NO_SHORT_MARK: "short" not in lengths,
    }
    # Marks share their blur and light, so their mean is little surer than one of them.
    u_width = np.hypot(0.8 * np.median(u_widths), widths.std(ddof=1) / np.sqrt(len(widths)))
    return Dial(
        close_up=True,
        flags=tuple(flag for flag, holds in raised.items() if holds),
        mark_width_px=width,
        u_mark_width_px=float(u_width),
        marks=marks,
    )


def _is_clipped(layout: Layout, mark: Stroke) -> bool:
    return mark.face > CLIPPED_LEVEL or mark.face - mark.contrast < 1 - CLIPPED_LEVEL


def _length_names(layout: Layout) -> list[str]:
    """A mark with an end out of the frame, or under the pointer, is "partial"."""
    lengths = np.array([stroke.length_px for stroke in layout.marks])
    whole = np.array([_is_whole(stroke, layout) for stroke in layout.marks])
    alike = np.abs(lengths / lengths[:, None] - 1) < SAME_LENGTH
    longer = ~alike & (lengths > lengths[:, None])
    # Only short marks have a like one within four divisions; a lone one needs a longer neighbour.
    places = np.array([layout.divisions_from_first(stroke.origin) for stroke in layout.marks])
    apart = np.abs(places - places[:, None])
    repeated = whole & (alike & whole & (apart > 0.5) & (apart < 4.5)).any(axis=1)
    short = repeated if repeated.any() else whole & (longer & (apart < 4.5)).any(axis=1)
    if not short.any():
        return ["partial"] * len(lengths)
    ratios = lengths / np.median(
        lengths[alike[np.argmin(np.where(short, lengths, np.inf))] & whole]
    )
    names = np.select(
        [~whole | (ratios < 1 - SAME_LENGTH), ratios < 1 + SAME_LENGTH, ratios < LONG_RATIO],
        ["partial", "short", "medium"],
        "long",
    )
    return names.tolist()


def _is_whole(mark: Stroke, layout: Layout) -> bool:
    margin_px = mark.width_px / 4 + mark.blur_px
    hidden = any(hand.covers(end, margin_px) for hand in layout.pointers for end in mark.ends)
    return mark.start_seen and mark.end_seen and not hidden


def _with_pointer(dial: Dial, layout: Layout) -> Dial:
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
    u_end_px = U_END_BLURS * float(np.median([mark.blur_px for mark in layout.marks]))
    cover, u_cover = tip_cover(dial.marks, _point(tip), u_tip_px, u_end_px) or (None, None)
    at_mark_end = cover is not None and MARK_END_PERCENT[0] < cover < MARK_END_PERCENT[1]
    if at_mark_end and _may_lie_on_a_mark(tip, layout):
        return hidden
    return replace(
        dial,
        tip_px=_point(tip),
        tip_width_px=float(pointer.width_at(along_px)),
        tip_cover_percent=cover,
        u_tip_cover_percent=u_cover,
    )


def _may_lie_on_a_mark(tip: Array, layout: Layout) -> bool:
    if len(layout.marks) < 3:
        return True  # two marks may have a third between them
    place = layout.divisions_from_first(tip)
    pitch_px = np.radians(layout.pitch_deg) * np.linalg.norm(tip - layout.centre)
    return bool(abs(place - round(place)) * pitch_px < layout.marks[0].width_px)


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
