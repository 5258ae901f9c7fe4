"""Seeded, simulated images of calibration targets."""

from dataclasses import dataclass
from math import cos, radians, sin
from typing import Any

import numpy as np

from gaugemark.datasets.simulate.metal import photograph
from gaugemark.vision.pixels import Array, image_centre

PATTERNS = ("dots", "staggered", "chessboard", "lines", "scale")
GREYS = (35.0, 205.0)  # of the pattern and of its ground


@dataclass(frozen=True)
class TargetScene:
    """``pitch_px`` holds at the image's centre, in the direction that a tilt does not shorten."""

    pattern: str = "dots"
    pitch_px: float = 32.0
    frame_px: tuple[int, int] = (640, 480)
    fill: float = 0.5  # a dot's diameter or a line's width, in pitches
    row_gap: float = 3**0.5 / 2  # of staggered rows, in pitches: hexagonal; 0.5 is "asymmetric"
    angle_deg: float = 7.0
    extent: float = 1e6  # the pattern's half width, in pitches
    shift_px: complex = 0j  # of the pattern's middle from the image's centre
    distortion: float = 0.0  # k1: how much larger the true offset is, in the corner
    aspect: float = 1.0  # a pixel's height over its width
    tilt_deg: float = 0.0
    tilt_towards_deg: float = 0.0
    distance: float = np.inf  # of the lens, in half diagonals; a telecentric lens has no finite one
    shade: float = 0.2  # the light lost from one side of the image to the other
    shadow: float = 0.0  # the share of the image's width that is unlit
    inverted: bool = False
    blur_px: float = 1.0
    noise: float = 2.0


def simulate_target(seed: int = 0, **scene_fields: Any) -> Array:
    """An 8-bit image. The keywords are the fields of ``TargetScene``, and are the truth."""
    scene = TargetScene(**scene_fields)
    if scene.pattern not in PATTERNS:
        raise ValueError(f"pattern must be one of {PATTERNS}, not {scene.pattern!r}")
    rng = np.random.default_rng([seed, 12])
    width_px, height_px = scene.frame_px
    rows, columns = np.mgrid[:height_px, :width_px]
    seen = columns + 1j * rows - complex(*image_centre(width_px, height_px))
    places = _on_target(seen, scene) + complex(*rng.uniform(-0.5, 0.5, 2))
    ink = np.clip(0.5 + _depth(places, scene) * scene.pitch_px, 0, 1)
    ink *= np.maximum(np.abs(places.real), np.abs(places.imag)) < scene.extent + 0.5
    grey = GREYS[1] + (GREYS[0] - GREYS[1]) * (1 - ink if scene.inverted else ink)
    grey *= 1 - scene.shade * columns / width_px
    if scene.shadow:
        edge_px = width_px * (1 - scene.shadow) + 0.2 * seen.imag
        grey *= np.clip((edge_px - columns) / 12, 0.015, 1)
    return photograph(grey.astype(np.float32), rng, scene.blur_px, scene.noise)


def _on_target(seen_px: Array, scene: TargetScene) -> Array:
    """Each pixel's point on the target, in pitches."""
    radius_px = np.hypot(*scene.frame_px) / 2
    ideal = seen_px * (1 + scene.distortion * np.abs(seen_px / radius_px) ** 2)
    ideal = ideal.real / scene.aspect**0.5 + 1j * ideal.imag * scene.aspect**0.5
    downhill = np.exp(1j * radians(scene.tilt_towards_deg))
    turned, tilt = ideal / downhill, radians(scene.tilt_deg)
    depth = cos(tilt) - turned.real * sin(tilt) / (scene.distance * radius_px)
    flat = (turned.real + 1j * turned.imag * cos(tilt)) / depth * downhill
    return (flat - scene.shift_px) * np.exp(1j * radians(scene.angle_deg)) / scene.pitch_px


def _depth(places: Array, scene: TargetScene) -> Array:
    """How far inside the pattern's ink each point lies, in pitches."""

    def from_nearest(values: Array) -> Array:
        return np.abs(values - np.round(values))

    x, y, half = places.real, places.imag, scene.fill / 2
    if scene.pattern == "dots":
        return half - np.hypot(from_nearest(x), from_nearest(y))
    if scene.pattern == "staggered":
        period = 2 * scene.row_gap
        rows = [(from_nearest(x + k), period * from_nearest(y / period + k)) for k in (0, 0.5)]
        return half - np.minimum(*(np.hypot(*row) for row in rows))
    if scene.pattern == "lines":
        return half - np.minimum(from_nearest(x), from_nearest(y))
    if scene.pattern == "chessboard":
        is_dark = (np.round(x) + np.round(y)) % 2 == 0
        return np.where(is_dark, 1, -1) * (0.5 - np.maximum(from_nearest(x), from_nearest(y)))
    tick = np.round(x)
    length = 4 + 2 * (tick % 5 == 0) + 2 * (tick % 10 == 0)
    return np.minimum(half - from_nearest(x), np.minimum(y + 2, length - 2 - y))
