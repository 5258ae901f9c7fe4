"""A simulated dial and the camera that looks at it, with the truth that follows from them.

Points on the face are in millimetres from the scale's centre, x right and y down.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from gaugemark.vision.pixels import Array, Point, image_centre

Colour = float | tuple[float, float, float]  # reflectance from 0 to 1: grey, or RGB
LENGTH_RATIOS = {"short": 1.0, "medium": 1.35, "long": 1.7}


def direction(angle_deg: ArrayLike) -> Array:
    """Unit vectors at angles clockwise from up."""
    angle = np.radians(angle_deg)
    return np.stack([np.sin(angle), -np.cos(angle)], axis=-1)


def bearing_deg(vector: Array) -> float:
    return float(np.degrees(np.arctan2(vector[0], -vector[1])) % 360)


@dataclass(frozen=True)
class DialScene:
    """Everything that decides a picture. Any field can be given to a ``simulate_`` function."""

    seed: int = 0
    # The scale
    divisions: int = 100
    span_deg: float = 360.0  # less leaves a gap before the zero
    zero_deg: float = 0.0
    radius_mm: float = 22.0  # to the marks' outer ends
    short_mm: float = 1.8
    mark_width_mm: float = 0.15
    width_scatter: float = 0.0  # relative, from mark to mark
    unevenness_div: float = 0.0  # scatter of the marks about their even places
    rim_line: bool = False  # a printed circle joins the marks' outer ends
    # The pointer
    reading_div: float = 0.0
    turns: int = 0
    tip_cover_percent: float = 55.0
    tip_width_mm: float = 0.14
    root_width_mm: float = 1.0
    tail_mm: float = 6.0
    tip_height_mm: float = 0.45
    pivot_mm: Point = (0.0, 0.0)
    shadow: float = 0.25  # the share of the light that it takes
    shadow_offset_mm: Point = (0.2, 0.2)
    # What else is on the face
    numerals: bool = True
    numbering: str = "continuous"  # or "balanced" (0-50-0), or "twice" round
    radial_numerals: bool = False  # each turned with its mark
    second_row: bool = False  # smaller numerals that run the other way
    counter: bool = True
    counter_sense: int = -1  # 1 if it runs clockwise
    bezel_deg: float = 0.0  # how far the scale has been turned against the counter
    tolerance_markers: bool = False
    second_hand_deg: float | None = None
    face: Colour = 0.8
    ink: Colour = 0.12
    pointer: Colour = 0.08
    bezel: Colour = 0.25
    bench: Colour = 0.55
    # The camera
    frame_px: tuple[int, int] = (1300, 1300)
    pixel_um: float = 42.0
    look_at_mm: Point = (0.0, 0.0)
    tilt_deg: float = 0.0
    tilt_axis_deg: float = 90.0
    distance_mm: float = 400.0
    blur_px: float = 0.8  # standard deviation, with the pixel's own share
    blur_px_per_mm: float = 0.0  # growth away from the plane in focus
    focus_mm: float = 0.0  # that plane's height above the face
    shading: float = 0.1  # relative change of the light across the frame
    glare: float = 0.0
    exposure: float = 1.0
    gamma: float = 1.0
    noise: float = 2.0  # grey levels of 255, on a white face
    jpeg_quality: int | None = None

    @cached_property
    def mark_angles_deg(self) -> Array:
        """Where each mark stands. On a full circle the last one is the zero again."""
        scatter = np.random.default_rng([self.seed, 1]).normal(size=self.divisions + 1)
        scatter[[0, -1]] = 0
        places = np.arange(self.divisions + 1) + self.unevenness_div * scatter
        return self.zero_deg + places * self.span_deg / self.divisions

    @cached_property
    def mark_widths_mm(self) -> Array:
        count = self.divisions + (self.span_deg < 360)
        scatter = np.random.default_rng([self.seed, 2]).normal(size=count)
        return self.mark_width_mm * (1 + self.width_scatter * scatter)

    def mark_length(self, index: int) -> str:
        return "short" if index % 5 else "medium" if index % 10 else "long"

    def numeral(self, index: int) -> int:
        if self.numbering == "balanced":
            return min(index, self.divisions - index)
        return index % (self.divisions // 2) if self.numbering == "twice" else index

    def mark_ends_mm(self, index: int) -> Array:
        """The inner end, then the outer."""
        inner_mm = self.radius_mm - self.short_mm * LENGTH_RATIOS[self.mark_length(index)]
        return np.outer([inner_mm, self.radius_mm], direction(self.mark_angles_deg[index]))

    @cached_property
    def pointer_axis(self) -> Array:
        """From the pivot through the reading, which is taken at the middle of the short marks."""
        turns, reading = divmod(self.reading_div, self.divisions)
        if self.span_deg < 360 and turns == 1:
            reading = self.divisions
        angle_deg = np.interp(reading, np.arange(self.divisions + 1), self.mark_angles_deg)
        axis = (self.radius_mm - self.short_mm / 2) * direction(angle_deg) - self.pivot_mm
        return axis / np.linalg.norm(axis)

    @cached_property
    def tip_mm(self) -> Array:
        reach_mm = self.radius_mm - self.short_mm * (1 - self.tip_cover_percent / 100)
        pivot = np.array(self.pivot_mm)
        along = pivot @ self.pointer_axis
        return pivot + (np.sqrt(along**2 + reach_mm**2 - pivot @ pivot) - along) * self.pointer_axis

    def homography(self, height_mm: float = 0.0) -> Array:
        """From the plane at this height above the face to pixels."""
        axis = direction(self.tilt_axis_deg)
        across = np.array([-axis[1], axis[0]])
        cos, sin = np.cos(np.radians(self.tilt_deg)), np.sin(np.radians(self.tilt_deg))
        view = np.eye(3)
        view[:2, :2] = np.outer(axis, axis) + cos * np.outer(across, across)
        view[:2, 2] = -height_mm * sin * across
        view[2] = *(-sin * across / self.distance_mm), 1 - height_mm * cos / self.distance_mm
        shift = np.eye(3)
        shift[:2, 2] = np.negative(self.look_at_mm)
        sensor = np.diag([1000 / self.pixel_um, 1000 / self.pixel_um, 1])
        sensor[:2, 2] = image_centre(*self.frame_px)
        return sensor @ view @ shift

    def project(self, points_mm: ArrayLike, height_mm: float = 0.0) -> Array:
        matrix = self.homography(height_mm)
        mapped = np.asarray(points_mm) @ matrix[:, :2].T + matrix[:, 2]
        return mapped[..., :2] / mapped[..., 2:]


@dataclass(frozen=True)
class DialTruth:
    """Pixels and angles are as the image shows them; the rest is as the dial was made."""

    scene: DialScene
    pixel_um: float
    divisions: int
    centre_x_px: float
    centre_y_px: float
    zero_deg: float
    pointer_deg: float
    reading_div: float
    pivot_px: Point
    tip_px: Point
    tip_cover_percent: float
    tip_height_mm: float
    mark_width_mm: float


def truth_of(scene: DialScene) -> DialTruth:
    centre, zero = scene.project([np.zeros(2), scene.mark_ends_mm(0)[1]])
    pivot, tip = scene.project([np.array(scene.pivot_mm), scene.tip_mm], scene.tip_height_mm)
    return DialTruth(
        scene=scene,
        pixel_um=scene.pixel_um,
        divisions=scene.divisions,
        centre_x_px=float(centre[0]),
        centre_y_px=float(centre[1]),
        zero_deg=(bearing_deg(zero - centre) + 180) % 360 - 180,
        pointer_deg=bearing_deg(tip - pivot),
        reading_div=scene.reading_div,
        pivot_px=(float(pivot[0]), float(pivot[1])),
        tip_px=(float(tip[0]), float(tip[1])),
        tip_cover_percent=scene.tip_cover_percent,
        tip_height_mm=scene.tip_height_mm,
        mark_width_mm=scene.mark_width_mm,
    )
