"""The four results on the position of a dial's pointer and marks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from gaugemark.measure.camera import Camera, assumed_scale_notice, typed_camera
from gaugemark.measure.dial import formulas
from gaugemark.measure.dial import wording as words
from gaugemark.measure.dial.model import DialPosition, DialView, WidthPlace
from gaugemark.measure.dial.views import (
    COVER_FLAGS,
    flag_notices,
    image_notices,
    notice_on,
    read_views,
)
from gaugemark.measure.terms import Measured
from gaugemark.vision.dial import model
from gaugemark.vision.dial.model import FocusStack, ScaleMark
from gaugemark.words import InputError, Notice

Settings = Mapping[str, Any]

WIDTH_PLACES = 3  # the least; more close-ups give one place each
FACE_PLACES = 4
HIGHEST_TIP_MM = 10.0  # more is a table of heights in the wrong unit
POSSIBLE_WIDTH_MM = (0.03, 0.6)  # beyond these, the scale is wrong rather than the dial
SCALE_RATIO = 1.5  # between a short mark's lengths in two images; more is a wrong scale


def dial_position(
    settings: Settings, camera: Camera | None, views: Sequence[DialView], focus: FocusStack | None
) -> tuple[DialPosition, tuple[WidthPlace, ...], tuple[Notice, ...]]:
    """The four results. Close-ups are preferred, and a typed value is not measured again."""
    keys = settings.get("dial", {})
    faces = read_views(views, "face", camera)
    close_ups = read_views(views, "close_up", _close_up_camera(keys, camera))
    notices = [*image_notices(views, ("face", "close_up")), *_check_scales(keys, faces, close_ups)]
    height = _tip_height(focus, notices)
    groups = (close_ups, faces, read_views(views, "reading", camera))
    cover = _tip_cover(groups, height)
    if cover is None and "tip_cover_percent" not in keys:
        notices += flag_notices([*close_ups, *faces], COVER_FLAGS, "missing_item")
    chosen = _width_marks(close_ups, faces)
    widths, places, width_notices = _widths(chosen)
    if "mark_widths_mm" in keys:
        places = ()
    else:
        notices += [*width_notices, *_unscaled([*close_ups, *faces])]
    offset = _zero_offset(keys, faces, notices)
    return DialPosition(offset, cover, height, widths), places, tuple(dict.fromkeys(notices))


def _close_up_camera(keys: Settings, camera: Camera | None) -> Camera | None:
    """Another magnification of the same camera is taken as known to the same relative accuracy."""
    if "close_up_pixel_um" not in keys:
        return camera
    pixel_um = keys["close_up_pixel_um"]
    if camera is None or camera.assumed_u:
        return typed_camera(pixel_um)
    return replace(typed_camera(pixel_um, pixel_um * camera.u_scale), aspect=camera.aspect)


def _zero_offset(keys: Settings, faces: list[DialView], notices: list[Notice]) -> Measured | None:
    if not faces:
        return None
    face, dial = faces[0], faces[0].dial
    given_deg = keys.get("axis_deg") if face.axis_deg is None else face.axis_deg
    axis_deg = formulas.spindle_deg(dial, given_deg)
    if axis_deg is None:
        if "zero_offset_div" not in keys:
            text = words.FACE_TURNED.fill(turn_deg=((dial.upright_deg or 0.0) + 180) % 360 - 180)
            notices.append(notice_on("missing_item", "face_turned", text, face.image))
        return None
    offset = formulas.zero_offset(dial, axis_deg)
    if offset and dial.divisions and abs(offset.value) > dial.divisions / 8:
        notices.append(notice_on("reading_far", "far_from_axis", words.FAR_FROM_AXIS, face.image))
    return offset


def _tip_height(focus: FocusStack | None, notices: list[Notice]) -> Measured | None:
    if focus is None:
        return None
    if error := model.error_text(focus):
        notices.append(Notice.of("missing_item", "focus_failed", error))
    height = formulas.tip_height(focus)
    if height and height.value > HIGHEST_TIP_MM:
        raise InputError(
            "[dial] focus: the heights put the tip {height_mm:.0f} mm above the face. If they "
            "are in µm, name the column z_um.",
            height_mm=height.value,
        )
    return height


def _tip_cover(groups: Sequence[list[DialView]], height: Measured | None) -> Measured | None:
    """From the first kind of image that shows it: a closed gauge's tip often lies on the zero."""
    for views in filter(None, groups):
        dials = [view.dial for view in views]
        if cover := formulas.tip_cover(dials, views[0].camera, height.value if height else None):
            return cover
    return None


def _width_marks(
    close_ups: list[DialView], faces: list[DialView]
) -> list[tuple[DialView, ScaleMark]]:
    """One mark of each close-up, then more of each in turn; the face makes up what they lack."""
    scaled = [view for view in close_ups if view.camera]
    chosen: list[tuple[DialView, ScaleMark]] = []
    for each in range(1, WIDTH_PLACES + 1):
        offers = [[(v, mark) for mark in formulas.spread_marks(v.dial, each)] for v in scaled]
        chosen = [offer for turn in zip_longest(*offers) for offer in turn if offer]
        if len(chosen) >= WIDTH_PLACES:
            return sorted(chosen, key=lambda offer: scaled.index(offer[0]))
    count = WIDTH_PLACES - len(chosen) if chosen else FACE_PLACES
    for view in faces:
        if view.camera:
            chosen += [(view, mark) for mark in formulas.spread_marks(view.dial, count)]
    return chosen


def _widths(
    chosen: list[tuple[DialView, ScaleMark]],
) -> tuple[tuple[Measured, ...], tuple[WidthPlace, ...], list[Notice]]:
    widths, places, notices = [], [], list[Notice]()
    for number, (view, mark) in enumerate(chosen, start=1):
        camera, image = view.camera, view.image
        assert camera is not None
        width = formulas.mark_width(view.dial, mark, camera, view.size_px)
        widths.append(replace(width, place=str(number)))
        places.append(WidthPlace(str(number), image, mark.index))
        notices += assumed_scale_notice(camera)
        if resized := camera.size_warning(*view.size_px):
            notices.append(notice_on("camera_mismatch", "image_size_differs", resized, image))
        if not POSSIBLE_WIDTH_MM[0] < width.value < POSSIBLE_WIDTH_MM[1]:
            notices.append(
                notice_on("camera_mismatch", "impossible_width", words.IMPOSSIBLE_WIDTH, image)
            )
        elif formulas.is_too_coarse(width, camera):
            notices.append(
                notice_on(
                    "uncertainty_high",
                    model.COARSE_PIXELS,
                    words.flag_text(model.COARSE_PIXELS),
                    image,
                )
            )
    return tuple(widths), tuple(places), notices


def _unscaled(views: list[DialView]) -> list[Notice]:
    if any(view.camera for view in views):
        return []
    return [notice_on("missing_item", "no_scale", words.NO_SCALE, view.image) for view in views[:1]]


def _check_scales(
    keys: Settings, faces: list[DialView], close_ups: list[DialView]
) -> Iterator[Notice]:
    """A short mark is as long in a close-up as on the whole face."""
    on_face_mm = formulas.short_mark_mm(faces[0].dial, faces[0].camera) if faces else None
    for view in close_ups:
        length_mm = formulas.short_mark_mm(view.dial, view.camera)
        if (
            not on_face_mm
            or not length_mm
            or 1 / SCALE_RATIO < length_mm / on_face_mm < SCALE_RATIO
        ):
            continue
        if "close_up_pixel_um" not in keys:
            raise InputError(
                "job.toml: {image} is magnified otherwise than the whole face. Give its scale "
                "as [dial] close_up_pixel_um.",
                image=view.image,
            )
        yield notice_on("camera_mismatch", "scales_disagree", words.SCALES_DISAGREE, view.image)
