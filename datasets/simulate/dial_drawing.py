"""Paints a ``DialScene``: the printed face, the hands above it, and what the camera adds."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFont

from gaugemark.datasets.simulate.dial_scene import LENGTH_RATIOS, Colour, DialScene, direction
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import normal_cdf

EDGE_PX = 0.5  # shapes are drawn this soft, so that no edge is pulled towards the pixel grid
MARGIN_PX = 4  # round a shape, for its soft edge
BEZEL_MM = (0.9, 3.2)  # where it starts and ends, beyond the marks
SHADOW_BLUR_MM = 0.07
COUNTER_TURNS = 10
DIGIT_EMS = 0.7  # a digit's height in Pillow's own font; OpenCV's differs between its versions


class Sheet:
    """How much of each pixel is covered by shapes that lie in one plane."""

    def __init__(self, scene: DialScene, height_mm: float = 0.0) -> None:
        self.scene = scene
        self.height_mm = height_mm
        self.cover = np.zeros(scene.frame_px[::-1], np.float32)

    def bar(self, start: ArrayLike, end: ArrayLike, width_mm: float, end_mm: float = 0) -> None:
        """A straight stroke, which tapers if ``end_mm`` gives its width at the end."""
        a, b = np.asarray(start, float), np.asarray(end, float)
        side = np.array([a[1] - b[1], b[0] - a[0]]) / np.linalg.norm(b - a) / 2
        near, far = side * width_mm, side * (end_mm or width_mm)
        corners = self.scene.project([a - near, b - far, b + far, a + near], self.height_mm)
        window, x, y = self._window(corners)
        inside = []
        for (x0, y0), (x1, y1) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
            length = np.hypot(x1 - x0, y1 - y0)
            dx, dy = float((x1 - x0) / length), float((y1 - y0) / length)
            inside.append(_soft((y - float(y0)) * dx - (x - float(x0)) * dy))
        self._add(window, (inside[0] + inside[2] - 1) * (inside[1] + inside[3] - 1))

    def disc(self, centre: ArrayLike, radius_mm: float) -> None:
        square = np.add(centre, radius_mm * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]))
        window, x, y = self._window(self.scene.project(square, self.height_mm))
        u, v, w = (
            a * x + (b * y + c)
            for a, b, c in np.linalg.inv(self.scene.homography(self.height_mm)).tolist()
        )
        x_mm, y_mm = np.asarray(centre).tolist()
        inside_mm = radius_mm - np.sqrt((u / w - x_mm) ** 2 + (v / w - y_mm) ** 2)
        self._add(window, _soft(inside_mm * (1000 / self.scene.pixel_um)))

    def text(self, words: str, centre: Array, height_mm: float, turn_deg: float) -> None:
        height = max(1.5 * height_mm * 1000 / self.scene.pixel_um, 11)
        font = ImageFont.load_default(height / DIGIT_EMS)
        page = Image.new("L", (round(font.getlength(words) + height), round(2 * height)))
        start = page.width / 2, (page.height + height) / 2
        ImageDraw.Draw(page).text(start, words, 255, font, anchor="ms", stroke_width=height // 30)
        glyphs = np.asarray(page)
        source = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * glyphs.shape[::-1]
        axes = direction([turn_deg + 90, turn_deg + 180]) * height_mm / height
        corners = self.scene.project(centre + (source - source.mean(axis=0)) @ axes)
        window, x, y = self._window(corners)
        if x.size and y.size:
            target = corners - (x[0, 0], y[0, 0])
            warp = cv2.getPerspectiveTransform(source.astype("f4"), target.astype("f4"))
            self._add(window, cv2.warpPerspective(glyphs, warp, (x.size, y.size)) / 255)

    def _window(self, corners: Array) -> tuple[tuple[slice, slice], Array, Array]:
        frame = self.scene.frame_px
        x0, y0 = np.clip(corners.min(axis=0) - MARGIN_PX, 0, frame).astype(int)
        x1, y1 = np.clip(corners.max(axis=0) + MARGIN_PX + 1, 0, frame).astype(int)
        x, y = np.arange(x0, x1, dtype="f4"), np.arange(y0, y1, dtype="f4")
        return (slice(y0, y1), slice(x0, x1)), x[None, :], y[:, None]

    def _add(self, window: tuple[slice, slice], cover: Array) -> None:
        self.cover[window] += cover * (1 - self.cover[window])


def _soft(inside_px: Array) -> Array:
    """The normal distribution function of a distance inside an edge."""
    return normal_cdf(np.clip(inside_px / EDGE_PX, -6, 6))


@dataclass(frozen=True)
class Layers:
    """What stays the same through a focus stack."""

    face: Array  # reflectance, (rows, columns, 1 or 3)
    hands: Array  # cover
    light: Array


def draw_layers(scene: DialScene) -> Layers:
    colours = (scene.face, scene.ink, scene.pointer, scene.bezel, scene.bench)
    channels = max(np.size(colour) for colour in colours)
    face = np.full((*scene.frame_px[::-1], channels), scene.bench, np.float32)
    _paint(face, _disc(scene, scene.radius_mm + BEZEL_MM[1]), scene.bezel)
    _paint(face, _disc(scene, scene.radius_mm + BEZEL_MM[0]), scene.face)
    _paint(face, _printing(scene), scene.ink)
    if scene.tolerance_markers:
        _paint(face, _tolerance_markers(scene), scene.pointer)
    hands = _hands(scene)
    face *= 1 - scene.shadow * _shadow(scene, hands)[..., None]
    return Layers(face, hands, 1 + scene.shading * _smooth_field(scene, stream=3))


def photograph(scene: DialScene, layers: Layers, frame: int = 0) -> Array:
    """An 8-bit picture, grey unless the scene has a colour."""
    picture = _blurred(layers.face, scene, 0.0).reshape(layers.face.shape).copy()
    _paint(picture, _blurred(layers.hands, scene, scene.tip_height_mm), scene.pointer)
    picture *= (layers.light * scene.exposure)[..., None]
    if scene.glare:
        picture += scene.glare * np.clip(_smooth_field(scene, stream=4), 0, 1)[..., None] ** 2
    noise = np.random.default_rng([scene.seed, 5, frame]).standard_normal(picture.shape, "f4")
    picture += noise * (scene.noise / 255) * np.sqrt(0.3 + 0.7 * np.abs(picture))
    picture = np.clip(picture, 0, 1) ** (1 / scene.gamma)
    image = np.rint(255 * picture).astype(np.uint8).squeeze()
    if scene.jpeg_quality is None:
        return image
    _, data = cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, scene.jpeg_quality])
    return cv2.imdecode(data, cv2.IMREAD_UNCHANGED)


def _paint(picture: Array, cover: Array, colour: Colour) -> None:
    picture += cover[..., None] * (np.asarray(colour, np.float32) - picture)


def _disc(scene: DialScene, radius_mm: float) -> Array:
    sheet = Sheet(scene)
    sheet.disc((0, 0), radius_mm)
    return sheet.cover


def _printing(scene: DialScene) -> Array:
    sheet = Sheet(scene)
    for index, width_mm in enumerate(scene.mark_widths_mm):
        inner, outer = scene.mark_ends_mm(index)
        sheet.bar(inner, outer, width_mm)
    if scene.rim_line:
        outer_mm = scene.radius_mm + scene.mark_width_mm
        sheet.cover += _disc(scene, outer_mm) - _disc(scene, scene.radius_mm)
    if scene.numerals:
        _numerals(sheet, scene)
    if scene.counter:
        _counter(sheet, scene)
    return sheet.cover


def _numerals(sheet: Sheet, scene: DialScene) -> None:
    height_mm = 0.085 * scene.radius_mm
    ring_mm = scene.radius_mm - scene.short_mm * LENGTH_RATIOS["long"] - 1.3 * height_mm
    upright_deg = scene.zero_deg if scene.span_deg == 360 else scene.zero_deg + scene.span_deg / 2
    for index in range(0, len(scene.mark_widths_mm), 20 if scene.divisions > 100 else 10):
        angle_deg = scene.mark_angles_deg[index]
        ray, turn_deg = direction(angle_deg), angle_deg if scene.radial_numerals else upright_deg
        sheet.text(str(scene.numeral(index)), ring_mm * ray, height_mm, turn_deg)
        if scene.second_row and index:
            place = (ring_mm - 1.6 * height_mm) * ray
            sheet.text(str(scene.divisions - index), place, 0.6 * height_mm, turn_deg)
    for words, angle_deg, share in (("SIMULATED", 0, 0.36), ("0-10 mm", 255, 0.33)):
        place = share * scene.radius_mm * direction(upright_deg + angle_deg)
        sheet.text(words, place, 0.7 * height_mm, upright_deg)


def _counter(sheet: Sheet, scene: DialScene) -> None:
    rng = np.random.default_rng([scene.seed, 6])
    top_deg = scene.zero_deg - scene.bezel_deg
    centre = 0.38 * scene.radius_mm * direction(top_deg + rng.uniform(120, 190))
    radius_mm = 0.17 * scene.radius_mm
    for turns in range(COUNTER_TURNS):
        unit = direction(top_deg + scene.counter_sense * 360 * turns / COUNTER_TURNS)
        sheet.bar(centre + 0.85 * radius_mm * unit, centre + radius_mm * unit, 0.16)
        if scene.numerals:
            sheet.text(str(turns), centre + 0.64 * radius_mm * unit, 0.25 * radius_mm, top_deg)
    share = (scene.turns + scene.reading_div / scene.divisions) / COUNTER_TURNS
    hand = 0.9 * radius_mm * direction(top_deg + scene.counter_sense * 360 * share)
    sheet.disc(centre, 0.5)
    sheet.bar(centre, centre + hand, 0.5, 0.12)


def _tolerance_markers(scene: DialScene) -> Array:
    sheet = Sheet(scene)
    rng = np.random.default_rng([scene.seed, 7])
    for unit in direction(scene.zero_deg + rng.uniform(20, 80, 2) * (-1, 1)):
        sheet.bar((scene.radius_mm + 2.8) * unit, (scene.radius_mm - 1.2) * unit, 2.0, 0.1)
    return sheet.cover


def _hands(scene: DialScene) -> Array:
    sheet = Sheet(scene, scene.tip_height_mm)
    pivot, root_mm = np.array(scene.pivot_mm), scene.root_width_mm
    sheet.bar(pivot, scene.tip_mm, root_mm, scene.tip_width_mm)
    if scene.tail_mm:
        sheet.bar(pivot, pivot - scene.tail_mm * scene.pointer_axis, root_mm, 1.6 * root_mm)
    if scene.second_hand_deg is not None:
        end = pivot + 0.68 * scene.radius_mm * direction(scene.second_hand_deg)
        sheet.bar(pivot, end, 0.6 * root_mm, 0.25)
    sheet.disc(pivot, 0.7 + 0.7 * root_mm)
    return sheet.cover


def _shadow(scene: DialScene, hands: Array) -> Array:
    px_per_mm = 1000 / scene.pixel_um
    shift = np.column_stack([np.eye(2), np.multiply(scene.shadow_offset_mm, px_per_mm)])
    moved = cv2.warpAffine(hands, shift, scene.frame_px, borderMode=cv2.BORDER_REPLICATE)
    side = 2 * round(1.2 * SHADOW_BLUR_MM * px_per_mm) + 1
    return cv2.blur(cv2.blur(moved, (side, side)), (side, side))


def _smooth_field(scene: DialScene, stream: int) -> Array:
    coarse = np.random.default_rng([scene.seed, stream]).uniform(-1, 1, (3, 3)).astype("f4")
    return cv2.resize(coarse, scene.frame_px, interpolation=cv2.INTER_CUBIC)


def _blurred(layer: Array, scene: DialScene, height_mm: float) -> Array:
    """The lens's own blur, and the disc that a point out of focus spreads into."""
    radius_px = 2 * scene.blur_px_per_mm * abs(scene.focus_mm - height_mm)
    variance = scene.blur_px**2 - EDGE_PX**2
    if radius_px < 1:  # too small a disc for the pixel grid: keep its variance
        variance += radius_px**2 / 4
    else:
        fine, side = 8, 2 * int(radius_px + 1) + 1
        steps = (np.arange(side * fine) + 0.5) / fine - side / 2
        inside = np.hypot(steps, steps[:, None]) <= radius_px
        disc = inside.reshape(side, fine, side, fine).mean(axis=(1, 3), dtype="f4")
        layer = cv2.filter2D(layer, -1, disc / disc.sum(), borderType=cv2.BORDER_REPLICATE)
    if variance <= 0:
        return layer
    return cv2.GaussianBlur(layer, (0, 0), variance**0.5, borderType=cv2.BORDER_REPLICATE)
