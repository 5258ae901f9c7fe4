"""A job's dial images, turned into dial-position results and readings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from gaugemark.measure import dial as formulas
from gaugemark.measure.camera import Camera, assumed_scale_notice, typed_camera
from gaugemark.measure.messages import InputError, Notice, Text
from gaugemark.measure.terms import Measured
from gaugemark.pipeline import dial_wording as words
from gaugemark.records.model import ImageEntry, WidthPlace
from gaugemark.specs.readings import DialPosition, Row
from gaugemark.vision.dial import model
from gaugemark.vision.dial.model import Dial, FocusStack, ScaleMark

Settings = Mapping[str, Any]
Tables = Mapping[str, tuple[Row, ...]]

WIDTH_PLACES = 3  # the least; more close-ups give one place each
FACE_PLACES = 4
FAR_TURNS = 0.25
HIGHEST_TIP_MM = 10.0  # more is a table of heights in the wrong unit
POSSIBLE_WIDTH_MM = (0.03, 0.6)  # beyond these, the scale is wrong rather than the dial
SCALE_RATIO = 1.5  # between a short mark's lengths in two images; more is a wrong scale
# These do not touch a reading; where they matter, the result that is missing says so.
COVER_FLAGS = (model.TIP_HIDDEN, model.NO_POINTER, model.NO_SHORT_MARK)


@dataclass(frozen=True)
class _View:
    """An image that was read, with the scale that holds for it."""

    entry: ImageEntry
    dial: Dial
    camera: Camera | None


def dial_position(
    settings: Settings,
    camera: Camera | None,
    entries: Sequence[ImageEntry],
    focus: FocusStack | None,
) -> tuple[DialPosition, tuple[WidthPlace, ...], tuple[Notice, ...]]:
    """The four results. Close-ups are preferred, and a typed value is not measured again."""
    keys = settings.get("dial", {})
    faces = _views(entries, "face", camera)
    close_ups = _views(entries, "close_up", _close_up_camera(keys, camera))
    notices = [
        *_image_notices(entries, ("face", "close_up")),
        *_check_scales(keys, faces, close_ups),
    ]
    height = _tip_height(focus, notices)
    groups = (close_ups, faces, _views(entries, "reading", camera))
    cover = _tip_cover(groups, height)
    if cover is None and "tip_cover_percent" not in keys:
        notices += _flag_notices([*close_ups, *faces], COVER_FLAGS, "missing_item")
    chosen = _width_marks(close_ups, faces)
    widths, places, width_notices = _widths(chosen)
    if "mark_widths_mm" in keys:
        places = ()
    else:
        notices += [*width_notices, *_unscaled([*close_ups, *faces])]
    offset = _zero_offset(keys, faces, notices)
    return DialPosition(offset, cover, height, widths), places, tuple(dict.fromkeys(notices))


def fill_readings(
    settings: Settings, tables: Tables, entries: Sequence[ImageEntry]
) -> tuple[Tables, tuple[Notice, ...]]:
    """Gives each row that names an image its reading. A row whose image gives none is dropped."""
    resolution_mm = settings.get("instrument", {}).get("resolution_mm")
    if not resolution_mm:
        raise InputError(
            "job.toml: readings from images need the value of a division. "
            "Give [instrument] resolution_mm.",
            "job.toml：由图像读数需要分度值，请填写 [instrument] resolution_mm。",
        )
    views = _views(entries, "reading", None)
    dials = {view.entry.image: view.dial for view in views if view.dial.reading_div is not None}
    notices = [*_image_notices(entries, ("reading",)), *_check_readable(views)]
    filled = {
        section: tuple(_read_rows(tables[section], dials, resolution_mm, notices))
        for section in ("indication", "variability")
        if section in tables
    }
    return {**tables, **filled}, tuple(dict.fromkeys(notices))


def _views(entries: Sequence[ImageEntry], role: str, camera: Camera | None) -> list[_View]:
    used = {entry.image: entry for entry in entries if entry.role == role and not entry.excluded}
    return [
        _View(entry, entry.dial, camera)
        for entry in used.values()
        if entry.dial is not None and entry.dial.error is None
    ]


def _close_up_camera(keys: Settings, camera: Camera | None) -> Camera | None:
    """Another magnification of the same camera is taken as known to the same relative accuracy."""
    if "close_up_pixel_um" not in keys:
        return camera
    pixel_um = keys["close_up_pixel_um"]
    if camera is None or camera.assumed_u:
        return typed_camera(pixel_um)
    return replace(typed_camera(pixel_um, pixel_um * camera.u_scale), aspect=camera.aspect)


def _zero_offset(keys: Settings, faces: list[_View], notices: list[Notice]) -> Measured | None:
    if not faces:
        return None
    entry, dial = faces[0].entry, faces[0].dial
    axis_deg = keys.get("axis_deg", 0.0) if entry.axis_deg is None else entry.axis_deg
    offset = formulas.zero_offset(dial, axis_deg)
    if offset and dial.divisions and abs(offset.value) > dial.divisions / 8:
        notices.append(_notice("reading_far", words.FAR_FROM_AXIS, entry.image))
    return offset


def _tip_height(focus: FocusStack | None, notices: list[Notice]) -> Measured | None:
    if focus is None:
        return None
    if focus.error:
        notices.append(Notice("missing_item", focus.error, focus.error_zh or focus.error))
    height = formulas.tip_height(focus)
    if height and height.value > HIGHEST_TIP_MM:
        raise InputError(
            f"[dial] focus: the heights put the tip {height.value:.0f} mm above the face. "
            "If they are in µm, name the column z_um.",
            f"[dial] focus：按表中高度，指针末端高出度盘 {height.value:.0f} mm。"
            "若单位为 µm，请将列名改为 z_um。",
        )
    return height


def _tip_cover(groups: Sequence[list[_View]], height: Measured | None) -> Measured | None:
    """From the first kind of image that shows it: a closed gauge's tip often lies on the zero."""
    for views in filter(None, groups):
        dials = [view.dial for view in views]
        if cover := formulas.tip_cover(dials, views[0].camera, height.value if height else None):
            return cover
    return None


def _width_marks(close_ups: list[_View], faces: list[_View]) -> list[tuple[_View, ScaleMark]]:
    """One mark of each close-up, then more of each in turn; the face makes up what they lack."""
    scaled = [view for view in close_ups if view.camera]
    chosen: list[tuple[_View, ScaleMark]] = []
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
    chosen: list[tuple[_View, ScaleMark]],
) -> tuple[tuple[Measured, ...], tuple[WidthPlace, ...], list[Notice]]:
    widths, places, notices = [], [], list[Notice]()
    for number, (view, mark) in enumerate(chosen, start=1):
        camera, image = view.camera, view.entry.image
        assert camera is not None
        size_px = (view.entry.width_px, view.entry.height_px)
        width = formulas.mark_width(view.dial, mark, camera, size_px)
        widths.append(replace(width, place=str(number)))
        places.append(WidthPlace(str(number), image, mark.index))
        notices += assumed_scale_notice(camera)
        if resized := camera.size_warning(*size_px):
            notices.append(_notice("camera_mismatch", resized, image))
        if not POSSIBLE_WIDTH_MM[0] < width.value < POSSIBLE_WIDTH_MM[1]:
            notices.append(_notice("camera_mismatch", words.IMPOSSIBLE_WIDTH, image))
        elif formulas.is_too_coarse(width, camera):
            notices.append(_notice("uncertainty_high", words.flag_text(model.COARSE_PIXELS), image))
    return tuple(widths), tuple(places), notices


def _unscaled(views: list[_View]) -> list[Notice]:
    if any(view.camera for view in views):
        return []
    return [_notice("missing_item", words.NO_SCALE, view.entry.image) for view in views[:1]]


def _check_scales(keys: Settings, faces: list[_View], close_ups: list[_View]) -> Iterator[Notice]:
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
                f"job.toml: {view.entry.image} is magnified otherwise than the whole face. "
                "Give its scale as [dial] close_up_pixel_um.",
                f"job.toml：{view.entry.image} 的放大倍率与完整表盘图像不同，"
                "请填写 [dial] close_up_pixel_um。",
            )
        yield _notice("camera_mismatch", words.SCALES_DISAGREE, view.entry.image)


def _read_rows(
    rows: Sequence[Row], dials: Mapping[str, Dial], resolution_mm: float, notices: list[Notice]
) -> Iterator[Row]:
    """Whole turns come from the reference; with none, from the first reading at the same place."""
    first_mm: dict[object, float] = {}
    for row in rows:
        if "reading_mm" in row.values:
            first_mm.setdefault(row.values.get("place"), row.values["reading_mm"])
    for row in rows:
        image, place = row.values.get("image"), row.values.get("place")
        if image is None or "reading_mm" in row.values:
            yield row
        elif image in dials:
            near_mm = row.values.get("reference_mm", first_mm.get(place))
            reading = formulas.reading(dials[image], resolution_mm, near_mm)
            first_mm.setdefault(place, reading.value)
            far_mm = FAR_TURNS * formulas.turn_mm(dials[image], resolution_mm)
            if near_mm is not None and abs(reading.value - near_mm) > far_mm:
                notices.append(_far_reading(row, reading.value, near_mm))
            values = {**row.values, "reading_mm": reading.value}
            yield replace(row, values=values, terms=reading.terms)


def _far_reading(row: Row, reading_mm: float, near_mm: float) -> Notice:
    text = Text(
        f"The reading {reading_mm:.4f} mm is more than a quarter turn from {near_mm:g} mm "
        f"({row.file}, row {row.number}). Check that the image belongs to this row, and its zero.",
        f"读数 {reading_mm:.4f} mm 与 {near_mm:g} mm 相差超过四分之一圈"
        f"（{row.file} 第 {row.number} 行）。请核对图像是否对应此行，以及零位是否正确。",
    )
    return _notice("reading_far", text, row.values["image"])


def _check_readable(views: list[_View]) -> Iterator[Notice]:
    counts = [view.dial.divisions for view in views if view.dial.divisions]
    for view in views:
        if view.dial.reading_div is None:
            yield _notice("no_dial", words.NO_READING, view.entry.image)
        elif view.dial.divisions != max(counts, key=counts.count):
            yield _notice("dial_flag", words.COUNTS_DISAGREE, view.entry.image)


def _image_notices(entries: Sequence[ImageEntry], roles: Sequence[str]) -> Iterator[Notice]:
    for entry in entries:
        dial = entry.dial
        if entry.role not in roles or entry.excluded or dial is None:
            continue
        if dial.error:
            yield _notice("no_dial", Text(dial.error, dial.error_zh or dial.error), entry.image)
        elif not entry.accepted:
            for flag in dial.flags:
                if flag not in COVER_FLAGS:
                    yield _notice("dial_flag", words.flag_text(flag), entry.image)


def _flag_notices(views: list[_View], flags: Sequence[str], code: str) -> list[Notice]:
    return [
        _notice(code, words.flag_text(flag), view.entry.image)
        for view in views
        for flag in view.dial.flags
        if flag in flags
    ]


def _notice(code: str, text: Text, image: str) -> Notice:
    return Notice(code, f"{image}: {text.en}", f"{image}：{text.zh}", image=image)
