"""Seeded, simulated frames of marks on steel, with their exact truth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import cv2
import numpy as np

from gaugemark.datasets.simulate import metal
from gaugemark.datasets.simulate.marks_relief import MarkShape, imprint
from gaugemark.vision.pixels import Array, image_centre

__all__ = ["SCENES", "Look", "MarkShape", "MarkTruth", "render_frame", "simulate_mark"]

_SCENES: dict[str, dict[str, Any]] = {
    "punch-coaxial": {"kind": "punch", "light": "coaxial"},
    "punch-ring": {"kind": "punch"},
    "punch-oblique": {"kind": "punch", "light": "oblique"},
    "punch-round-bar": {"kind": "punch", "bar_radius_px": 520.0},
    "laser-dot": {"kind": "dot"},
    "laser-hollow": {"kind": "dot", "hollow": True},
    "laser-line": {"kind": "line"},
    "scribed-line": {"kind": "line", "scribed": True, "light": "coaxial"},
    "laser-cross": {"kind": "cross"},
    "clean": {"kind": "dot", "width_px": 160, "height_px": 160},
}
SCENES = tuple(_SCENES)

METAL_GREY = 135.0
CLEAN_GREYS = (60.0, 190.0)  # the clean disc and its ground


@dataclass(frozen=True)
class Look:
    """The surface, the light and the camera. What is None is drawn from the seed."""

    light: str = "ring"
    azimuth_deg: float | None = None
    finish: str | None = None
    flaws: float = 1.0
    bar_radius_px: float | None = None  # None: flat
    blur_px: float = 1.0
    noise: float = 2.5  # grey levels
    contrast: float = 1.0  # of the marks alone
    exposure: float = 1.0  # above about 1.8 the bare metal saturates
    inverted: bool = False
    bits: int = 8
    jpeg_quality: int | None = None


@dataclass(frozen=True)
class MarkTruth:
    """A line's point is the one on its axis nearest the image's centre."""

    kind: str
    x_px: float
    y_px: float
    size_px: float
    angle_deg: float | None
    bound_px: float | None = None  # the Cramér–Rao bound on one coordinate, for the clean disc


def render_frame(
    shapes: Sequence[MarkShape],
    width_px: int,
    height_px: int,
    seed: int,
    light: str = "ring",
    **look_fields: Any,
) -> Array:
    """A grey frame of these marks; further keywords are the fields of ``Look``."""
    look = Look(light=light, **look_fields)
    if look.light not in metal.LIGHTS:
        raise ValueError(f"light must be one of {metal.LIGHTS}, not {look.light!r}")
    rng = np.random.default_rng([seed, 1])
    azimuth_deg, finish = rng.uniform(0, 360), str(rng.choice(metal.FINISHES, p=(0.6, 0.3, 0.1)))
    lamp = metal.Light(light, azimuth_deg if look.azimuth_deg is None else look.azimuth_deg)
    surface = metal.make_surface(width_px, height_px, rng, look.finish or finish, look.flaws)
    if look.bar_radius_px:
        metal.bend_into_bar(surface, look.bar_radius_px)
    bare = metal.shade(surface, lamp)
    marked = bare.copy()
    for shape in shapes:
        imprint(marked, surface, lamp, shape)
    gain = METAL_GREY * look.exposure / float(np.median(bare[height_px // 2]))
    grey = (bare + look.contrast * (marked - bare)) * (gain * metal.vignette(width_px, height_px))
    return _as_saved(metal.photograph(grey, rng, look.blur_px, look.noise, look.bits), look)


def simulate_mark(scene: str, seed: int, **overrides: Any) -> tuple[Array, MarkTruth]:
    """One frame of a scene. Overrides: width_px, height_px, or a field of MarkShape or Look."""
    if scene not in _SCENES:
        raise ValueError(f"scene must be one of {SCENES}, not {scene!r}")
    settings: dict[str, Any] = {"width_px": 640, "height_px": 480, **_SCENES[scene], **overrides}
    width_px, height_px = settings.pop("width_px"), settings.pop("height_px")
    centre_x, centre_y = image_centre(width_px, height_px)
    rng = np.random.default_rng([seed, SCENES.index(scene)])
    is_round = settings["kind"] in ("punch", "dot")
    drawn = MarkShape(
        kind=settings["kind"],
        x_px=centre_x + rng.uniform(-0.1, 0.1) * width_px,
        y_px=centre_y + rng.uniform(-0.1, 0.1) * height_px,
        size_px=rng.uniform(56, 100) if is_round else rng.uniform(12, 24),
        angle_deg=None if is_round else rng.uniform(0, 180),
        seed=int(rng.integers(2**31)),
    )
    own = {
        field.name: settings.pop(field.name) for field in fields(drawn) if field.name in settings
    }
    shape = replace(drawn, **own)
    if scene == "clean":
        return _clean_disc(shape, width_px, height_px, rng, Look(**settings))
    image = render_frame([shape], width_px, height_px, int(rng.integers(2**31)), **settings)
    return image, _truth(shape, centre_x, centre_y)


def _truth(shape: MarkShape, centre_x: float, centre_y: float) -> MarkTruth:
    if shape.is_round:
        return MarkTruth(shape.kind, shape.x_px, shape.y_px, shape.size_px, None)
    x_px, y_px, angle_deg = shape.x_px, shape.y_px, (shape.angle_deg or 0.0) % 180
    if shape.kind == "line":
        to_x, to_y = math.sin(math.radians(angle_deg)), -math.cos(math.radians(angle_deg))
        along = (centre_x - x_px) * to_x + (centre_y - y_px) * to_y
        x_px, y_px = x_px + along * to_x, y_px + along * to_y
    return MarkTruth(shape.kind, x_px, y_px, shape.size_px, angle_deg)


def _clean_disc(
    shape: MarkShape, width_px: int, height_px: int, rng: np.random.Generator, look: Look
) -> tuple[Array, MarkTruth]:
    """A perfect disc in white noise, for which the best possible error is known."""
    from scipy.special import ndtr

    dy, dx = np.mgrid[:height_px, :width_px] - np.array([shape.y_px, shape.x_px])[:, None, None]
    radii = np.maximum(np.hypot(dx, dy), 1e-9)
    edge = (radii - shape.size_px / 2) / look.blur_px
    step = (CLEAN_GREYS[1] - CLEAN_GREYS[0]) * look.contrast
    grey = CLEAN_GREYS[1] - step * ndtr(-edge) + look.noise * rng.standard_normal(edge.shape)
    slope = step * np.exp(-(edge**2) / 2) / (math.sqrt(2 * math.pi) * look.blur_px) * dx / radii
    bound_px = math.sqrt((look.noise**2 + 1 / 12) / np.sum(slope**2))  # 1/12: rounding to greys
    image = _as_saved(np.rint(np.clip(grey, 0, 255)).astype(np.uint8), replace(look, bits=8))
    return image, MarkTruth("dot", shape.x_px, shape.y_px, shape.size_px, None, bound_px)


def _as_saved(image: Array, look: Look) -> Array:
    if look.inverted:
        image = (2**look.bits - 1) - image
    if look.jpeg_quality is not None:
        _, data = cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, look.jpeg_quality])
        image = cv2.imdecode(data, cv2.IMREAD_GRAYSCALE)
    return image
