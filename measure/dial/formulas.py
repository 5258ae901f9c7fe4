"""From a dial's geometry in pixels to its results, each with its imaging terms."""

from collections.abc import Sequence
from math import cos, hypot, inf, radians, sqrt, tan
from statistics import fmean, median, stdev

import numpy as np

from gaugemark.measure.camera import Camera
from gaugemark.measure.terms import Measured, Term
from gaugemark.measure.uncertainty import COVERAGE_FACTOR, bounded
from gaugemark.vision.dial.model import Dial, FocusStack, ScaleMark
from gaugemark.words import tr

Size = tuple[int, int]  # an image's width and height

AXIS_BOUND_DEG = 0.25  # a spindle lined up by eye with the cross hairs: 0.1 mm over 25 mm
MOST_TURNED_DEG = 10.0  # a bezel that is set to a pointer within its limit stands nearer than this
SQUARENESS_BOUND_DEG = 1.0  # a close-up cannot show how squarely the dial lies under the lens
NEAREST_LENS_MM = 250.0  # nor a whole face how far off the lens is
USUAL_TIP_HEIGHT_MM = 0.7  # taken for the parallax where no focus stack gives the height
USUAL_SHORT_MARK_MM = 1.5  # and this, where no scale gives the mark's length
COARSEST_PIXEL_UM = 25.0  # four pixels across a mark of 0.10 mm
LARGEST_WIDTH_U_MM = 0.01  # expanded; a tenth of the span from 0.10 to 0.20 mm
DISTURBED_U_RATIO = 3.0  # a width so much less sure than the others has something beside it
CLEAR_OF_POINTER_DIV = 2.0  # on a whole face, the pointer's shadow reaches about this far

POINTER = tr("Pointer's axis in the image")
SPINDLE = tr("Alignment of the spindle's axis")
TILT = tr("Tilt of the dial")
ENDS = tr("Ends of the pointer and the marks in the image")
BETWEEN_IMAGES = tr("Scatter between images")
PARALLAX = tr("Parallax")


def spindle_deg(dial: Dial | None, given_deg: float | None) -> float | None:
    """As given; else image up, unless the numerals show that the face is turned.

    They cannot take its place: they turn with the bezel, which is what the zero offset tests.
    """
    if given_deg is not None:
        return given_deg
    upright_deg = dial.upright_deg if dial else None
    return None if cos(radians(upright_deg or 0.0)) < cos(radians(MOST_TURNED_DEG)) else 0.0


def zero_offset(dial: Dial, axis_deg: float) -> Measured | None:
    """The pointer's direction from the spindle's axis, in divisions, clockwise positive."""
    if dial.pointer_deg is None or not dial.divisions:
        return None
    division_deg = (dial.span_deg or 360) / dial.divisions
    offset_div = ((dial.pointer_deg - axis_deg + 180) % 360 - 180) / division_deg
    terms = [
        Term("pointer", POINTER, (dial.u_pointer_deg or 0.0) / division_deg),
        bounded("spindle_axis", SPINDLE, AXIS_BOUND_DEG / division_deg),
    ]
    if dial.tilt_deg:
        terms.append(bounded("tilt", TILT, offset_div * _foreshortening(dial)))
    return Measured(offset_div, tuple(terms))


def tip_cover(
    dials: Sequence[Dial], camera: Camera | None, tip_height_mm: float | None
) -> Measured | None:
    """The mean over the images that show the tip's end, all close-ups or all whole faces."""
    seen = [dial for dial in dials if dial.tip_cover_percent is not None]
    if not seen:
        return None
    covers = [dial.tip_cover_percent or 0.0 for dial in seen]
    # The images share the tip's shape and the light, so averaging does not shrink this term.
    terms = [Term("ends", ENDS, fmean(dial.u_tip_cover_percent or 0.0 for dial in seen))]
    if len(covers) > 1:
        terms.append(Term("between_images", BETWEEN_IMAGES, stdev(covers) / sqrt(len(covers))))
    height_mm = tip_height_mm or USUAL_TIP_HEIGHT_MM
    if seen[0].close_up:
        length_mm = short_mark_mm(seen[0], camera) or USUAL_SHORT_MARK_MM
        shift = height_mm * tan(radians(SQUARENESS_BOUND_DEG)) / length_mm
    else:  # the raised pointer looks longer, unless the lens is telecentric
        radius_in_marks = (seen[0].radius_px or 0.0) / (_short_mark_px(seen[0]) or inf)
        shift = height_mm / NEAREST_LENS_MM * radius_in_marks
    return Measured(fmean(covers), (*terms, bounded("parallax", PARALLAX, 100 * shift)))


def tip_height(focus: FocusStack) -> Measured | None:
    """The distance between the two heights of best focus, whichever way the stage counts."""
    if focus.tip_peak is None or focus.face_peak is None:
        return None
    terms = (
        Term("tip_focus", tr("Best focus on the tip"), focus.u_tip_peak or 0.0),
        Term("face_focus", tr("Best focus on the face"), focus.u_face_peak or 0.0),
    )
    return Measured(abs(focus.tip_peak - focus.face_peak), terms)


def mark_width(dial: Dial, mark: ScaleMark, camera: Camera, size_px: Size | None) -> Measured:
    """One mark's width, at the scale that holds where it lies and in the direction across it."""
    pixel_mm = _pixel_across_mm(mark, camera, size_px)
    return _width(dial, mark.width_px or 0.0, mark.u_width_px or 0.0, pixel_mm, camera)


def mean_mark_width(dial: Dial, camera: Camera, size_px: Size | None) -> Measured | None:
    if dial.mark_width_px is None or not dial.marks:
        return None
    pixel_mm = fmean(_pixel_across_mm(mark, camera, size_px) for mark in dial.marks)
    return _width(dial, dial.mark_width_px, dial.u_mark_width_px or 0.0, pixel_mm, camera)


def is_too_coarse(width: Measured, camera: Camera) -> bool:
    """Whether a width from this image is too unsure to set beside 0.10 to 0.20 mm."""
    return camera.pixel_um > COARSEST_PIXEL_UM or COVERAGE_FACTOR * width.u > LARGEST_WIDTH_U_MM


def short_mark_mm(dial: Dial, camera: Camera | None) -> float | None:
    length_px = _short_mark_px(dial)
    return length_px * camera.pixel_um / 1000 if length_px and camera else None


def _short_mark_px(dial: Dial) -> float | None:
    lengths_px = [
        hypot(*np.subtract(mark.outer_px, mark.inner_px))
        for mark in dial.marks
        if mark.length == "short"
    ]
    return median(lengths_px) if lengths_px else None


def spread_marks(dial: Dial, count: int) -> list[ScaleMark]:
    """Up to ``count`` marks with a width, as far apart as the image allows."""
    marks = _measurable(dial, count)
    if len(marks) <= count:
        return marks
    closed = not dial.close_up and (dial.span_deg or 360) == 360
    if closed or count == 1:
        places = (np.arange(count) + 0.5) * len(marks) / count - 0.5
    else:
        places = np.linspace(0, len(marks) - 1, count)
    return [marks[round(place)] for place in places.tolist()]


def turn_mm(dial: Dial, resolution_mm: float) -> float:
    """The travel in one turn of the pointer."""
    return (dial.divisions or 0) * resolution_mm * 360 / (dial.span_deg or 360)


def reading(dial: Dial, resolution_mm: float, near_mm: float | None) -> Measured:
    """The reading, with as many whole turns as bring it nearest to ``near_mm``."""
    value_mm = (dial.reading_div or 0.0) * resolution_mm
    if near_mm is not None:
        turn = turn_mm(dial, resolution_mm)
        value_mm += round((near_mm - value_mm) / turn) * turn
    u_div, u_parallax_div = dial.u_reading_div or 0.0, dial.u_parallax_div or 0.0
    u_image_div = sqrt(max(u_div**2 - u_parallax_div**2, 0.0))
    terms = [Term("image_reading", tr("Reading from the image"), u_image_div * resolution_mm)]
    if u_parallax_div:
        terms.append(Term("parallax", PARALLAX, u_parallax_div * resolution_mm))
    return Measured(value_mm, tuple(terms))


def _width(dial: Dial, width_px: float, u_px: float, pixel_mm: float, camera: Camera) -> Measured:
    width_mm = width_px * pixel_mm
    terms = [
        Term("edges", tr("Edges of the mark in the image"), u_px * pixel_mm),
        Term("camera_scale", tr("Camera's scale"), width_mm * camera.u_scale),
    ]
    if dial.tilt_deg:
        terms.append(bounded("tilt", TILT, width_mm * _foreshortening(dial)))
    return Measured(width_mm, tuple(terms))


def _foreshortening(dial: Dial) -> float:
    """The most by which the tilt changes a length or a small angle, relative to it."""
    return 1 / cos(radians(dial.tilt_deg or 0.0)) - 1


def _pixel_across_mm(mark: ScaleMark, camera: Camera, size_px: Size | None) -> float:
    if size_px is None:
        return camera.pixel_um / 1000
    middle = np.add(mark.inner_px, mark.outer_px) / 2
    along = np.subtract(mark.outer_px, mark.inner_px)
    along = along / np.linalg.norm(along)
    x_px, y_px = (middle + np.array([(0, 0), along, (-along[1], along[0])])).T
    start, ahead, aside = np.transpose(camera.offset_mm(x_px, y_px, *size_px))
    area = np.linalg.det([ahead - start, aside - start])
    return float(abs(area) / np.linalg.norm(ahead - start))


def _measurable(dial: Dial, count: int) -> list[ScaleMark]:
    """Marks with an undisturbed width; on a whole face, short ones away from the pointer."""
    marks = [mark for mark in dial.marks if mark.width_px is not None and mark.seen]
    usual_u_px = median(mark.u_width_px or 0.0 for mark in marks) if marks else 0.0
    sure = [mark for mark in marks if (mark.u_width_px or 0.0) <= DISTURBED_U_RATIO * usual_u_px]
    marks = sure if len(sure) >= count else marks
    if dial.close_up or dial.reading_div is None or not dial.divisions:
        return marks
    half = dial.divisions / 2
    clear = [
        mark
        for mark in marks
        if mark.length == "short"
        and abs((mark.index - dial.reading_div + half) % dial.divisions - half)
        > CLEAR_OF_POINTER_DIV
    ]
    return clear or marks
