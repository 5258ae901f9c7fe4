"""The distance between two points that an operator aimed at."""

from dataclasses import dataclass
from math import hypot, sqrt

from gaugemark.measure.camera import Camera
from gaugemark.measure.specimen.camera_check import U_UNTESTED_ROTATION_RAD


@dataclass(frozen=True)
class Aim:
    """Points of the plane are complex numbers."""

    stage_mm: complex
    offset_mm: complex  # the part that came through the camera
    u_px: float


def distance_between(start: Aim, end: Aim, camera: Camera, mpe_mm: float) -> tuple[float, float]:
    """The distance and its standard uncertainty. ``mpe_mm`` enters only if the stage moved."""
    through_camera = end.offset_mm - start.offset_mm
    chord = end.stage_mm - start.stage_mm + through_camera
    lever = through_camera * abs(chord) / chord if chord else 0j  # along the chord, and across it
    pixel_mm = camera.pixel_um / 1000
    moved = end.stage_mm != start.stage_mm
    return abs(chord), hypot(
        start.u_px * pixel_mm,
        end.u_px * pixel_mm,
        sqrt(2) * camera.u_corner_px * pixel_mm,
        hypot(camera.u_scale, camera.u_aspect / 2) * lever.real,
        U_UNTESTED_ROTATION_RAD * lever.imag,
        mpe_mm / sqrt(3) if moved else 0.0,
    )
