"""Seeded simulated images, measured as any others are and set against their truth."""

from collections.abc import Sequence
from math import sqrt
from statistics import fmean

from gaugemark.datasets.simulate.dials import simulate_close_up, simulate_face, simulate_focus_stack
from gaugemark.datasets.simulate.marks import simulate_mark
from gaugemark.measure.camera import typed_camera
from gaugemark.pipeline.dial_reading import describe_dial
from gaugemark.records.model import Record
from gaugemark.validation import wording as words
from gaugemark.validation.model import Check, Group
from gaugemark.vision.dial import read_dial
from gaugemark.vision.dial.focus import measure_focus
from gaugemark.vision.marks import find_marks
from gaugemark.words import Text, tr

Errors = list[float | None]  # None: nothing was measured, or the wrong thing

SEEDS = range(4)
STACK_SEEDS = range(2)  # a stack is some twenty images

# The accuracy that the product is held to, as RMS errors.
CENTRE_PX, ONE_SIDED_CENTRE_PX = 0.2, 0.6
DISTANCE_UM = 3
READING_DIV = 0.03
WIDTH_UM = 1.5
COVER_PERCENT = 1
HEIGHT_UM = 15


def check_marks() -> Group:
    checks = []
    for scene, label in words.MARK_SCENES.items():
        errors = [error for seed in SEEDS for error in _centre_errors_px(scene, seed)]
        most_px = ONE_SIDED_CENTRE_PX if scene == "punch-oblique" else CENTRE_PX
        checks.append(_check(label, errors, most_px, "px"))
    return Group(tr("Centres of simulated marks, for each axis"), words.IMAGE_HEADERS, checks)


def _centre_errors_px(scene: str, seed: int) -> Errors:
    image, truth = simulate_mark(scene, seed)
    marks = find_marks(image)
    if len(marks) != 1:
        return [None]
    return [marks[0].x_px - truth.x_px, marks[0].y_px - truth.y_px]


def check_distances(record: Record, true_mm: dict[int, float]) -> Group:
    found_mm = {mark.mark: mark.distance_mm for mark in record.marks}
    errors = [_error(found_mm.get(mark), true, 1000) for mark, true in true_mm.items() if mark > 1]
    check = _check(tr("Distance from mark 1"), errors, DISTANCE_UM, "µm")
    return Group(words.MARKER_JOB, words.IMAGE_HEADERS, [check])


def check_dials() -> Group:
    widths_um, covers = zip(*map(_close_up_errors, SEEDS), strict=True)
    checks = [
        _check(words.READING, [_reading_error_div(seed) for seed in SEEDS], READING_DIV, "div"),
        _check(tr("Mark width, close-up"), widths_um, WIDTH_UM, "µm"),
        _check(tr("Tip cover, close-up"), covers, COVER_PERCENT, "%"),
        _check(words.HEIGHT, [_height_error_um(seed) for seed in STACK_SEEDS], HEIGHT_UM, "µm"),
    ]
    return Group(tr("Simulated dials"), words.IMAGE_HEADERS, checks)


def _reading_error_div(seed: int) -> float | None:
    image, truth = simulate_face(seed)
    error, half_turn = _error(read_dial(image).reading_div, truth.reading_div), truth.divisions / 2
    return None if error is None else (error + half_turn) % truth.divisions - half_turn


def _close_up_errors(seed: int) -> tuple[float | None, float | None]:
    image, truth = simulate_close_up(seed)
    reading = describe_dial(read_dial(image), typed_camera(truth.pixel_um))
    return (
        _error(reading.mark_width_mm, truth.mark_width_mm, 1000),
        _error(reading.tip_cover_percent, truth.tip_cover_percent),
    )


def _height_error_um(seed: int) -> float | None:
    images, heights_mm, truth = simulate_focus_stack(seed)
    stack = measure_focus(images, heights_mm)
    if stack.tip_peak is None or stack.face_peak is None:
        return None
    return _error(abs(stack.tip_peak - stack.face_peak), truth.tip_height_mm, 1000)


def _error(found: float | None, true: float, scale: float = 1) -> float | None:
    return None if found is None else (found - true) * scale


def _check(label: Text, errors: Sequence[float | None], most_rms: float, unit: str) -> Check:
    known = [error for error in errors if error is not None]
    missed, tolerance = len(errors) - len(known), f"{most_rms:g} {unit}"
    if not known:
        return Check((label, str(missed), "—", "—", tolerance), agrees=False)
    rms, largest = sqrt(fmean(error**2 for error in known)), max(map(abs, known))
    cells = (label, str(missed), f"{rms:.3f} {unit}", f"{largest:.3f} {unit}", tolerance)
    return Check(cells, agrees=not missed and rms <= most_rms)
