"""Draws into any frame what a measuring machine's software would: crosshair, tools, captions."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.pixels import Array, Point

INKS = {
    "green": (0, 255, 0),
    "red": (255, 0, 0),
    "yellow": (255, 255, 0),
    "cyan": (0, 255, 255),
    "blue": (0, 0, 255),
    "orange": (255, 140, 0),
    "white": (255, 255, 255),
    "black": (0, 0, 0),
}
TOOLS = ("crosshair", "circle", "box", "scale_bar", "caption")
FINISHES = ("crisp", "smooth", "scaled", "jpeg")
SCREEN_SCALE = 0.8  # of the picture that "scaled" tools were drawn on
JPEG_QUALITY = 88


@dataclass(frozen=True, eq=False)
class Overdrawn:
    image: Array  # RGB, unless a grey frame was drawn on in black or white
    cover: Array  # the truth: each pixel's share of ink, from 0 to 1


def overdraw(
    frame: Array,
    seed: int = 0,
    *,
    around_px: Point | None = None,
    size_px: float = 60.0,
    tools: Sequence[str] = ("crosshair", "circle", "caption"),
    ink: str = "green",
    finish: str = "crisp",
    thickness_px: int = 1,
    slack: float = 1.0,
) -> Overdrawn:
    """An 8-bit frame with tools laid roughly on a thing of ``size_px``, as an operator lays them.

    The scene stays where it is. ``finish`` gives whole pixels ("crisp"), anti-aliased strokes
    ("smooth"), strokes that were enlarged with their picture ("scaled"), or a saved JPEG.
    Less ``slack`` lays the circle closer to the rim, as a machine's own fit does.
    """
    if ink not in INKS or finish not in FINISHES or not set(tools) <= set(TOOLS):
        raise ValueError(f"choose from the inks {tuple(INKS)}, {FINISHES} and {TOOLS}")
    rng = np.random.default_rng([seed, 31])
    height, width = frame.shape[:2]
    scale = SCREEN_SCALE if finish == "scaled" else 1.0
    astray_px = rng.normal(0, 0.06 * slack * size_px, 2)
    centre = np.array(around_px or (width / 2, height / 2)) + astray_px
    radius_px = size_px / 2 * (1 + slack * rng.uniform(-0.15, 0.15))
    layer = np.zeros((round(scale * height), round(scale * width)), np.uint8)
    x, y, radius = (round(scale * value) for value in (*centre, radius_px))
    _draw(layer, tools, x, y, radius, thickness_px, is_smooth=finish == "smooth")
    cover = cv2.resize(layer, (width, height), interpolation=cv2.INTER_LINEAR) / np.float32(255)
    colour = np.array(INKS[ink], np.float32)
    if frame.ndim == 2 and np.ptp(colour) == 0:
        blend = frame + cover * (colour[0] - frame)
    else:
        scene = np.atleast_3d(frame)
        blend = scene + cover[..., None] * (colour - scene)
    image = np.rint(blend).astype(np.uint8)
    return Overdrawn(_through_jpeg(image) if finish == "jpeg" else image, cover)


def _draw(
    layer: Array, tools: Sequence[str], x: int, y: int, radius: int, thickness: int, is_smooth: bool
) -> None:
    height, width = layer.shape
    style = cv2.LINE_AA if is_smooth else cv2.LINE_8
    if "crosshair" in tools:
        cv2.line(layer, (x, 0), (x, height), 255, thickness, style)
        cv2.line(layer, (0, y), (width, y), 255, thickness, style)
    if "circle" in tools:
        cv2.circle(layer, (x, y), radius, 255, thickness, style)
    if "box" in tools:
        half = round(1.4 * radius)
        cv2.rectangle(layer, (x - half, y - half), (x + half, y + half), 255, thickness, style)
    lettering = max(0.5, height / 900)
    if "scale_bar" in tools:
        left, top = round(0.76 * width), round(0.93 * height)
        layer[top : top + max(4, height // 60), left : round(0.95 * width)] = 255
        cv2.putText(layer, "500 um", (left, top - 8), 0, lettering, 255, thickness, style)
    if "caption" in tools:
        corner = 8, round(40 * lettering)
        cv2.putText(layer, "0.7X  D 0.806", corner, 0, lettering, 255, thickness, style)


def _through_jpeg(image: Array) -> Array:
    stored = image if image.ndim == 2 else image[..., ::-1]
    data = cv2.imencode(".jpg", stored, [cv2.IMWRITE_JPEG_QUALITY, JPEG_QUALITY])[1]
    read = np.asarray(cv2.imdecode(data, cv2.IMREAD_UNCHANGED))
    return read if read.ndim == 2 else np.ascontiguousarray(read[..., ::-1])
