"""From a pixel to millimetres on the specimen."""

from dataclasses import dataclass, field
from math import cos, radians, sin, sqrt
from typing import Any

import numpy as np

from gaugemark.vision.pixels import Array, image_centre
from gaugemark.words import Notice, Text, tr

ASSUMED_U_SCALE = 0.001  # relative; taken for a scale that states no uncertainty
INVERSE_STEPS = 40  # each gains a digit or so on any lens fit to measure with


@dataclass(frozen=True)
class Camera:
    """Scale, lens and mounting of a camera. Records store these fields.

    An offset ``p`` (right, up) from the image's centre, in units of half the calibrated image's
    diagonal, is undistorted by Brown's model: with r = |p| and d the decentring, it becomes
    ``p (1 + k1 r² + k2 r⁴ + …) + r² d + 2 (d · p) p``.
    """

    pixel_um: float  # at the image's centre; the geometric mean of a pixel's width and height
    u_pixel_um: float
    assumed_u: bool = False  # nobody stated the scale's uncertainty
    aspect: float = 1.0  # a pixel's height over its width
    u_aspect: float = 0.0
    distortion: tuple[float, ...] = ()  # k1, k2, …
    u_distortion: tuple[float, ...] = ()
    decentring: tuple[float, ...] = (0.0, 0.0)
    u_corner_px: float = 0.0  # of the lens correction, in the image's corner
    width_px: int | None = None  # of the images that it was calibrated on
    height_px: int | None = None
    rotation_deg: float = 0.0
    flip_x: bool = False
    flip_y: bool = False
    u_rotation_deg: float | None = None  # known only where the stage gave the camera

    @property
    def u_scale(self) -> float:
        """The scale's relative standard uncertainty."""
        return self.u_pixel_um / self.pixel_um

    @property
    def radius_px(self) -> float | None:
        """Half the diagonal of the calibrated image."""
        if self.width_px is None or self.height_px is None:
            return None
        return float(np.hypot(self.width_px, self.height_px)) / 2

    def offset_mm(self, x_px: Any, y_px: Any, width_px: Any, height_px: Any) -> tuple[Any, Any]:
        """A pixel's offset from the image's centre, along the stage's X and Y.

        Numbers give numbers, and arrays give arrays.
        """
        centre_x, centre_y = image_centre(width_px, height_px)
        seen = np.stack([np.subtract(x_px, centre_x), np.subtract(centre_y, y_px)], axis=-1)
        return _pair((seen + self._lens_shift_px(seen)) @ self._to_stage().T)

    def pixel_at(self, x_mm: Any, y_mm: Any, width_px: Any, height_px: Any) -> tuple[Any, Any]:
        """The inverse of ``offset_mm``."""
        ideal = np.stack([x_mm, y_mm], axis=-1) @ np.linalg.inv(self._to_stage()).T
        seen = ideal
        for _ in range(INVERSE_STEPS if self.distortion else 0):
            seen = ideal - self._lens_shift_px(seen)
        right, up = _pair(seen)
        centre_x, centre_y = image_centre(width_px, height_px)
        return centre_x + right, centre_y - up

    def size_warning(self, width_px: int, height_px: int) -> Text | None:
        """Says so if an image is not of the size that the camera was calibrated on."""
        if self.width_px is None or (self.width_px, self.height_px) == (width_px, height_px):
            return None
        calibrated, given = f"{self.width_px} × {self.height_px}", f"{width_px} × {height_px}"
        return tr(
            "The camera was calibrated on images of {calibrated} px, not {given} px, so its scale "
            "may not hold. Calibrate it again with the settings that it measures with."
        ).fill(calibrated=calibrated, given=given)

    def _lens_shift_px(self, seen_px: Array) -> Array:
        radius_px = self.radius_px
        if radius_px is None or not self.distortion:
            return np.zeros_like(seen_px)
        seen = seen_px / radius_px
        # A polynomial runs wild outside the image that it was fitted on: hold it at the corner.
        held = seen / np.maximum(1.0, np.linalg.norm(seen, axis=-1, keepdims=True))
        return radius_px * lens_shift(held, self.distortion, self.decentring)

    def _to_stage(self) -> Array:
        """Scales, flips, then turns counter-clockwise."""
        width_mm = self.pixel_um / 1000 / sqrt(self.aspect) * (-1 if self.flip_x else 1)
        height_mm = self.pixel_um / 1000 * sqrt(self.aspect) * (-1 if self.flip_y else 1)
        c, s = cos(radians(self.rotation_deg)), sin(radians(self.rotation_deg))
        return np.array([[c * width_mm, -s * height_mm], [s * width_mm, c * height_mm]])


@dataclass(frozen=True)
class Calibration:
    """A camera, with the target that it came from and how well that fitted."""

    camera: Camera
    target: str  # one of the targets, or "scale" for a stage micrometer
    pitch_mm: float
    u_scale: float | None  # of the target's pitch, relative, as its certificate states
    residual_px: float
    points: int
    warnings: tuple[Text, ...] = ()
    views: tuple["View", ...] = ()
    certificate: str | None = None  # the target's

    @property
    def pixel_um(self) -> float:
        return self.camera.pixel_um

    @property
    def u_pixel_um(self) -> float:
        return self.camera.u_pixel_um


@dataclass(frozen=True, eq=False)
class View:
    """One image of a calibration. Points are complex numbers: ``x_px + 1j * y_px``."""

    points_px: Array = field(default_factory=lambda: np.empty(0, complex))
    residuals_px: Array = field(default_factory=lambda: np.empty(0, complex))
    used: Array = field(default_factory=lambda: np.empty(0, bool))
    error: Text | None = None  # why the image gave nothing


def lens_shift(seen: Array, distortion: Any, decentring: Any) -> Array:
    """What undistorting adds to offsets given in half diagonals."""
    r2 = np.sum(seen**2, axis=-1, keepdims=True)
    radial = sum(k * r2 ** (order + 1) for order, k in enumerate(distortion))
    shift = np.asarray(decentring)
    return seen * (radial + 2 * (seen @ shift)[..., None]) + r2 * shift


def typed_camera(pixel_um: float, u_pixel_um: float | None = None) -> Camera:
    """A camera known only by its scale."""
    if u_pixel_um is None:
        return Camera(pixel_um, pixel_um * ASSUMED_U_SCALE, assumed_u=True)
    return Camera(pixel_um, u_pixel_um)


def assumed_scale_notice(camera: Camera) -> tuple[Notice, ...]:
    """The ``assumed_input`` warning, if the scale has no stated uncertainty."""
    if not camera.assumed_u:
        return ()
    text = tr(
        "The camera's scale has no stated uncertainty and is taken as good to 0.1 %. Give "
        "[camera] u_pixel_um, or calibrate with --u-scale."
    )
    return (Notice.of("assumed_input", "scale_u_assumed", text),)


def _pair(points: Array) -> tuple[Any, Any]:
    if points.ndim == 1:
        return float(points[0]), float(points[1])
    return points[..., 0], points[..., 1]
