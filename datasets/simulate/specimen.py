"""A simulated specimen on a simulated stage: where each mark falls in each frame.

Points of the plane are complex numbers. The projection is written here from the conventions,
apart from ``measure.camera``, so that each checks the other.
"""

from cmath import rect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import degrees, radians

import numpy as np

from gaugemark.datasets.simulate.marks_relief import MarkShape

DEFECTS = ("missed", "extra", "dragged", "shallow")
STROKE_MM = 0.1  # the width of a line or of a cross's arm
DIAMETER_MM = 0.45


@dataclass(frozen=True)
class MarkerScene:
    """A marker's work, and the machine that photographs it. Scatters are standard deviations."""

    count: int = 31
    runs: int = 3
    pitch_mm: float = 10.0
    kind: str = "punch"
    defects: Sequence[str] | Mapping[int, str] = DEFECTS  # spread over the marks, or by number
    pitch_error: float = 1.5e-4  # relative
    scatter_mm: float = 0.015  # of the marks, along and across
    askew_deg: float = 0.3  # of the specimen, counter-clockwise from X
    frame_px: tuple[int, int] = (640, 480)
    pixel_um: float = 6.0
    rotation_deg: float = 0.8
    flip_x: bool = False
    flip_y: bool = False
    aim: float = 0.12  # of the frame: how far from its centre the operator may leave a mark
    stage_noise_mm: float = 0.0006
    joints: tuple[int, ...] = ()  # the marks at which the specimen is moved on
    relaid: bool = False  # the specimen is laid down afresh for each run


@dataclass(frozen=True)
class View:
    """One frame to render, with the position that the stage reports for it."""

    name: str
    run: int
    segment: int
    mark: int
    stage_mm: complex
    shapes: tuple[MarkShape, ...]


@dataclass(frozen=True)
class MarkerTruth:
    distances_mm: dict[int, float]  # from the first mark made, plus that mark's nominal place
    defects: dict[int, str]
    views: tuple[View, ...]


@dataclass(frozen=True)
class _Struck:
    at_mm: complex  # along and across the specimen
    size_mm: float
    drag_mm: float
    seed: int


def simulate_specimen(scene: MarkerScene, seed: int = 0) -> MarkerTruth:
    rng = np.random.default_rng([seed, 11])
    defects = _defects(scene)
    marks = {n: _strike(scene, n, defects.get(n), rng) for n in range(1, scene.count + 1)}
    made = {number: struck[0].at_mm for number, struck in marks.items() if struck}
    first = min(made)
    start_mm = (first - 1) * scene.pitch_mm
    distances = {number: start_mm + abs(at_mm - made[first]) for number, at_mm in made.items()}
    return MarkerTruth(distances, defects, tuple(_views(scene, marks, rng)))


def _defects(scene: MarkerScene) -> dict[int, str]:
    if isinstance(scene.defects, Mapping):
        defects = dict(scene.defects)
    else:
        # Off the ends, and off the even steps that the specification's lengths fall on.
        share = (scene.count - 2) / max(1, len(scene.defects))
        defects = {2 + int((i + 0.45) * share): name for i, name in enumerate(scene.defects)}
    if not set(defects.values()) <= set(DEFECTS):
        raise ValueError(f"defects must be among {DEFECTS}, not {scene.defects!r}")
    return defects


def _strike(
    scene: MarkerScene, number: int, defect: str | None, rng: np.random.Generator
) -> list[_Struck]:
    """What the marker leaves at one place. The true mark comes first."""
    along, across = rng.normal(0, scene.scatter_mm, 2)
    at_mm = complex((number - 1) * scene.pitch_mm * (1 + scene.pitch_error) + along)
    at_mm += 0 if scene.kind == "line" else 1j * across
    is_round = scene.kind in ("punch", "dot")
    size_mm = (DIAMETER_MM if is_round else STROKE_MM) * rng.uniform(0.94, 1.06)
    seed = int(rng.integers(2**31))
    if defect == "missed":
        return []
    drag_mm = 0.65 * size_mm if defect == "dragged" else 0.0
    mark = _Struck(at_mm, size_mm * (0.6 if defect == "shallow" else 1), drag_mm, seed)
    bounce = _Struck(at_mm + complex(0.8, 0.1), 0.95 * size_mm, 0.0, seed + 1)
    return [mark, bounce] if defect == "extra" else [mark]


def _views(
    scene: MarkerScene, marks: Mapping[int, list[_Struck]], rng: np.random.Generator
) -> Iterator[View]:
    ends = (1, *scene.joints, scene.count)
    field_mm = np.array(scene.frame_px) * scene.pixel_um / 1000
    for segment in range(1, len(ends)):
        first, last = ends[segment - 1], ends[segment]
        for run in range(1, scene.runs + 1):
            if run == 1 or scene.relaid:
                moved = segment > 1 or run > 1
                axis = rect(1, radians(scene.askew_deg + moved * rng.uniform(-1, 1)))
                start = complex(*rng.uniform(15, 45, 2)) - (first - 1) * scene.pitch_mm * axis
            for number in range(first, last + 1):
                place = (number - 1) * scene.pitch_mm * (1 + scene.pitch_error)
                aim = complex(*(rng.uniform(-scene.aim, scene.aim, 2) * field_mm))
                centre = start + place * axis + aim
                near = [
                    struck for n in range(number - 4, number + 5) for struck in marks.get(n, [])
                ]
                shapes = [_project(scene, s, start + s.at_mm * axis - centre, axis) for s in near]
                reported = centre + complex(*rng.normal(0, scene.stage_noise_mm, 2))
                name = f"{f'part{segment}_' if scene.joints else ''}run{run}_{number:02d}"
                yield View(name, run, segment, number, reported, tuple(filter(None, shapes)))


def _project(
    scene: MarkerScene, struck: _Struck, offset_mm: complex, axis: complex
) -> MarkShape | None:
    """The mark as the camera sees it, or None if its centre is outside the frame."""

    def in_image(vector_mm: complex) -> complex:
        turned = vector_mm * rect(1, -radians(scene.rotation_deg)) * 1000 / scene.pixel_um
        return complex(
            -turned.real if scene.flip_x else turned.real,
            -turned.imag if scene.flip_y else turned.imag,
        )

    width_px, height_px = scene.frame_px
    seen = in_image(offset_mm)
    if abs(seen.real) > width_px / 2 or abs(seen.imag) > height_px / 2:
        return None
    direction = in_image(axis if scene.kind in ("punch", "dot") else 1j * axis)
    return MarkShape(
        kind=scene.kind,
        x_px=(width_px - 1) / 2 + seen.real,
        y_px=(height_px - 1) / 2 - seen.imag,
        size_px=struck.size_mm * 1000 / scene.pixel_um,
        angle_deg=degrees(np.arctan2(direction.real, direction.imag)) % 180,
        drag_px=struck.drag_mm * 1000 / scene.pixel_um,
        seed=struck.seed,
    )
