"""Simulated steel: its finish and flaws, how a light shades it, and how a camera records it."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.pixels import Array

FINISHES = ("ground", "blasted", "polished")
LIGHTS = ("coaxial", "ring", "oblique")

RING_SLOPE = 0.2  # the facets that mirror a ring light into the lens
OBLIQUE_SLOPE = 0.45  # the same, for a lamp about 50 degrees off the axis
LOBE_WIDTH = {"coaxial": 0.24, "ring": 0.22, "oblique": 0.27}  # in slope: unresolved roughness
DIFFUSE_SHARE = 0.1
AMBIENT_SHARE = 0.04
FRAME_AREA_PX = 640 * 480  # flaws are counted per frame of this size


@dataclass
class Surface:
    """Slopes (rise per pixel, rightwards and downwards) and the share of light reflected."""

    slope_x: Array
    slope_y: Array
    albedo: Array


@dataclass(frozen=True)
class Light:
    kind: str
    azimuth_deg: float = 0.0  # where a one-sided lamp stands, clockwise from image up


def make_surface(
    width_px: int, height_px: int, rng: np.random.Generator, finish: str, flaws: float = 1.0
) -> Surface:
    """Flat steel. ``flaws`` scales the number of scratches and specks and the depth of stains."""
    shape = (height_px, width_px)
    grain = {"ground": 0.03, "blasted": 0.06, "polished": 0.012}[finish]
    slope_x, slope_y = grain * _noise(shape, rng, 0.9, 0.9), grain * _noise(shape, rng, 0.9, 0.9)
    if finish == "ground":
        depth = rng.uniform(0.04, 0.09)
        if rng.random() < 0.5:
            slope_y += depth * _noise(shape, rng, 9.0, 0.8)
        else:
            slope_x += depth * _noise(shape, rng, 0.8, 9.0)
    albedo = 1 + 0.04 * _noise(shape, rng, 1.2, 1.2)
    albedo *= np.exp(0.07 * min(flaws, 2.0) * _noise(shape, rng, 45.0, 45.0))
    albedo *= _scratches_and_dust(shape, rng, flaws)
    return Surface(slope_x, slope_y, albedo)


def bend_into_bar(surface: Surface, radius_px: float) -> None:
    """Curve the surface about the frame's horizontal centre line."""
    rows = surface.slope_y.shape[0]
    sine = np.clip((np.arange(rows, dtype=np.float32) - (rows - 1) / 2) / radius_px, -0.95, 0.95)
    surface.slope_y -= (sine / np.sqrt(1 - sine**2))[:, None]


def shade(surface: Surface, light: Light) -> Array:
    """Radiance: a specular lobe round the facets that mirror the lamp, and some scattered light."""
    slope_x, slope_y = surface.slope_x, surface.slope_y
    steepness = np.sqrt(slope_x**2 + slope_y**2)
    facing = 1 / np.sqrt(1 + steepness**2)
    if light.kind == "oblique":
        azimuth = np.radians(light.azimuth_deg)
        to_x, to_y = float(np.sin(azimuth)), float(-np.cos(azimuth))
        miss = np.hypot(slope_x + OBLIQUE_SLOPE * to_x, slope_y + OBLIQUE_SLOPE * to_y)
        facing = facing * np.maximum(0.65 - 0.76 * (slope_x * to_x + slope_y * to_y), 0)
    else:
        miss = steepness - (RING_SLOPE if light.kind == "ring" else 0.0)
    lobe = np.exp(-0.5 * (miss / LOBE_WIDTH[light.kind]) ** 2)
    return surface.albedo * (lobe + DIFFUSE_SHARE * facing + AMBIENT_SHARE)


def photograph(
    grey: Array, rng: np.random.Generator, blur_px: float, noise: float, bits: int = 8
) -> Array:
    """Blur, add shot and read noise (``noise`` grey levels at mid-grey), clip and quantise."""
    blurred = cv2.GaussianBlur(grey, (0, 0), blur_px)
    spread = noise * np.sqrt(0.3 + 0.7 * np.maximum(blurred, 0) / 128)
    exposed = np.clip(blurred + spread * rng.standard_normal(grey.shape, np.float32), 0, 255)
    if bits == 8:
        return np.rint(exposed).astype(np.uint8)
    return np.rint(exposed * ((2**bits - 1) / 255)).astype(np.uint16)


def vignette(width_px: int, height_px: int, fall: float = 0.18) -> Array:
    x = np.linspace(-1, 1, width_px, dtype=np.float32)
    y = np.linspace(-1, 1, height_px, dtype=np.float32)
    return 1 - fall / 2 * (x[None, :] ** 2 + y[:, None] ** 2)


def _noise(shape: tuple[int, int], rng: np.random.Generator, x_px: float, y_px: float) -> Array:
    """Unit Gaussian noise, correlated over the given lengths."""
    step_x, step_y = max(1, int(x_px / 1.5)), max(1, int(y_px / 1.5))
    white = rng.standard_normal((shape[0] // step_y + 2, shape[1] // step_x + 2), np.float32)
    sigma_x, sigma_y = x_px / step_x, y_px / step_y
    smooth = cv2.GaussianBlur(white, (0, 0), sigmaX=sigma_x, sigmaY=sigma_y)
    smooth *= np.sqrt(4 * np.pi * sigma_x * sigma_y)
    if step_x > 1 or step_y > 1:
        smooth = cv2.resize(smooth, None, fx=step_x, fy=step_y, interpolation=cv2.INTER_CUBIC)
    return smooth[: shape[0], : shape[1]]


def _scratches_and_dust(shape: tuple[int, int], rng: np.random.Generator, flaws: float) -> Array:
    frames = flaws * shape[0] * shape[1] / FRAME_AREA_PX
    layer = np.full(shape, 128, np.uint8)
    for _ in range(rng.poisson(4 * frames)):
        start = rng.uniform(0, 1, 2) * shape[::-1]
        angle = rng.uniform(0, 2 * np.pi)
        end = start + rng.uniform(60, 380) * np.array([np.cos(angle), np.sin(angle)])
        level = rng.uniform(55, 105) if rng.random() < 0.75 else rng.uniform(150, 190)
        cv2.line(layer, _whole(start), _whole(end), level, 1, cv2.LINE_AA)
    for _ in range(rng.poisson(9 * frames)):
        centre, axes = rng.uniform(0, 1, 2) * shape[::-1], rng.uniform(1, 5.5, 2)
        turn_deg, level = rng.uniform(0, 180), rng.uniform(25, 80)
        cv2.ellipse(layer, _whole(centre), _whole(axes), turn_deg, 0, 360, level, -1, cv2.LINE_AA)
    return layer.astype(np.float32) / 128


def _whole(pair: Array) -> tuple[int, int]:
    return int(pair[0]), int(pair[1])
