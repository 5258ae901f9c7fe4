"""The annotated images of an original record. Only an image that is as recorded is drawn."""

from collections.abc import Sequence
from pathlib import Path

import cv2

from gaugemark.datasets.images import load_image, split_page
from gaugemark.datasets.paths import resolve
from gaugemark.measure.dial.formulas import spindle_deg
from gaugemark.overlays import canvas
from gaugemark.overlays.dial import draw_dial
from gaugemark.overlays.marks import crop_mark, draw_marks
from gaugemark.pipeline.screens import cut
from gaugemark.records.model import ImageEntry
from gaugemark.records.vocabulary import ROLES, in_words
from gaugemark.reports.blocks import Block, Gallery, Heading, Paragraph, Picture
from gaugemark.reports.detections import Find, dial_state, finds_by_frame, state
from gaugemark.reports.particulars import Report
from gaugemark.vision.pixels import Array
from gaugemark.words import InputError

CROP_SIDE_PX = 240
PAGE_WIDTH_PX = 1600  # 240 dpi
JPEG_QUALITY = 85
DIALS_ACROSS = {"face": 1, "close_up": 2, "reading": 3, "focus": 6}


def dial_blocks(report: Report, folder: Path) -> list[Block]:
    blocks: list[Block] = []
    for role, across in DIALS_ACROSS.items():
        if entries := [entry for entry in report.record.images if entry.role == role]:
            pictures = [_dial_picture(report, folder, entry, across) for entry in entries]
            blocks += [
                Heading(in_words(ROLES, role, report.language), 2),
                Gallery(pictures, across),
            ]
    return blocks


def frame_blocks(report: Report, folder: Path) -> list[Block]:
    """Every mark enlarged; and, whole, the first frame and each that is not simply sound."""
    crops: list[Picture] = []
    wholes: list[Picture] = []
    for finds in sorted(finds_by_frame(report.record), key=_place_in_runs):
        entry = finds[0].entry
        pixels = _as_recorded(report, folder, entry)
        if isinstance(pixels, Picture):
            crops.append(pixels)
            continue
        crops += [
            _encoded(
                crop_mark(pixels, find.mark, CROP_SIDE_PX, entry.drawings_px),
                _caption(report, [find]),
            )
            for find in finds
            if find.mark
        ]
        odd = [find for find in finds if find.status != "sound"]
        if odd or entry.amended_marks is not None or not wholes:
            drawn = _whole_frame(pixels, finds)
            wholes.append(_encoded(drawn, _caption(report, odd or finds[:1]), across=3))
    blocks: list[Block] = []
    if crops:
        key = report.say("Green: edge points used. Pink: points rejected. Blue: the fit.")
        if any(entry.drawings_px for entry in report.record.images):
            key += " " + report.say("Violet: drawn by the machine's software, and left out.")
        title = report.say("Each mark")
        blocks += [Heading(title, 2), Gallery(crops, 6), Paragraph(key, "note")]
    if wholes:
        title = report.say("Whole frames: the first, and each with a finding or an amendment")
        blocks += [Heading(title, 2), Gallery(wholes, 3)]
    return blocks


def _place_in_runs(finds: Sequence[Find]) -> tuple[int, int]:
    return finds[0].entry.run, finds[0].number or 0


def _whole_frame(pixels: Array, finds: Sequence[Find]) -> Array:
    entry = finds[0].entry
    found = [(find.mark, str(find.number or "")) for find in finds if find.mark]
    drawn = draw_marks(
        pixels,
        [mark for mark, _ in found],
        [label for _, label in found],
        drawings_px=entry.drawings_px,
    )
    for mark in entry.detected_marks:
        if mark not in entry.marks:
            canvas.draw_cross(drawn, (mark.x_px, mark.y_px), canvas.REJECTED)
    return drawn


def _caption(report: Report, finds: Sequence[Find]) -> str:
    lines = []
    for find in finds:
        name = report.say("Mark {number}", number=find.number) if find.number else ""
        plain = find.status == "sound" and not (find.mark and find.mark.flags)
        lines.append(" · ".join(filter(None, [name, "" if plain else state(report, find)])))
    return "\n".join([*dict.fromkeys(lines), finds[0].entry.image])


def _dial_picture(report: Report, folder: Path, entry: ImageEntry, across: int) -> Picture:
    pixels = _as_recorded(report, folder, entry)
    if isinstance(pixels, Picture):
        return pixels
    caption = "\n".join(filter(None, [entry.image, dial_state(report, entry)]))
    if entry.dial is None:
        return _encoded(canvas.to_display(pixels), caption, across)
    record, axis_deg = report.record, entry.axis_deg
    keys = record.settings.get("dial", {})
    if axis_deg is None and entry.role == "face":
        axis_deg = spindle_deg(entry.dial, keys.get("axis_deg"))
    pixel_um = None if entry.role == "reading" else (record.camera or {}).get("pixel_um")
    if entry.role == "close_up":
        pixel_um = keys.get("close_up_pixel_um", pixel_um)
    widths = [place.index for place in record.width_places if place.image == entry.image]
    return _encoded(draw_dial(pixels, entry.dial, axis_deg, widths, pixel_um), caption, across)


def _as_recorded(report: Report, folder: Path, entry: ImageEntry) -> Array | Picture:
    """The image's pixels, or a notice to stand in its place."""
    file, page = split_page(entry.image)
    try:
        image = load_image(resolve(folder, file), page)
    except InputError:
        fate = report.say("Not shown: missing or unreadable.")
    else:
        if image.sha256 == entry.sha256:
            return cut(image.pixels, entry.video_px)
        fate = report.say("Not shown: changed since it was measured.")
    return Picture(f"{entry.image}\n{fate}")


def _encoded(rgb: Array, caption: str, across: int = 1) -> Picture:
    shrink = PAGE_WIDTH_PX / across / max(rgb.shape[:2])
    if shrink < 1:
        size = [max(1, round(side * shrink)) for side in rgb.shape[1::-1]]
        rgb = cv2.resize(rgb, size, interpolation=cv2.INTER_AREA)
    options = [cv2.IMWRITE_JPEG_QUALITY, JPEG_QUALITY]
    options += [
        cv2.IMWRITE_JPEG_SAMPLING_FACTOR,
        cv2.IMWRITE_JPEG_SAMPLING_FACTOR_444,
    ]  # thin lines
    return Picture(caption, cv2.imencode(".jpg", rgb[..., ::-1], options)[1].tobytes())
