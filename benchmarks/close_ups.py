"""Close-ups, focus stacks, and the four dial-position results through their budgets."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from benchmarks.common import SHARED, Cell, Table, rms
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.dials import (
    FACES,
    simulate_close_up,
    simulate_face,
    simulate_focus_stack,
)
from gaugemark.job.model import Role
from gaugemark.measure.camera import ASSUMED_U_SCALE, typed_camera
from gaugemark.measure.dial import formulas
from gaugemark.measure.dial.position import dial_position
from gaugemark.pipeline.kinds.dial import dial_views
from gaugemark.records.model import ImageEntry
from gaugemark.specs import get_spec
from gaugemark.specs.readings import Readings
from gaugemark.vision.dial import read_dial
from gaugemark.vision.dial.close_up import read_close_up
from gaugemark.vision.dial.focus import measure_focus
from gaugemark.vision.pixels import Array

SWEEPS: dict[str, dict[str, Any]] = {
    "usual": {},
    "200 divisions": {"divisions": 200},
    "two marks in view": {"divisions": 50, "frame_px": (800, 600)},
    "4 µm pixels": {"pixel_um": 4.0, "divisions": 100},
    "18 µm pixels": {"pixel_um": 18.0, "frame_px": (640, 480)},
    "noise 0.7": {"noise": 0.7},
    "noise 12": {"noise": 12.0},
    "blur 0.6 px": {"blur_px": 0.6},
    "blur 3.5 px": {"blur_px": 3.5},
    "low contrast": {"ink": 0.55, "pointer": 0.5},
    "deep shadow": {"shadow": 0.55},
    "saturated": {"exposure": 1.5},
    "JPEG 80": {"jpeg_quality": 80},
    "JPEG 30": {"jpeg_quality": 30},
    "dark face": FACES["dark"],
    "printed rim": {"rim_line": True},
}
STACKS: dict[str, dict[str, Any]] = {
    "usual": {},
    "steps of 0.12 mm": {"step_mm": 0.12, "below_mm": 0.3, "above_mm": 0.3},
    "noise 10": {"noise": 10.0},
    "deep focus": {"blur_px_per_mm": 3.0},
}
SPEC = "thickness-gauge"
MACHINE_MPE_UM = 3.0
GAUGE = {
    "instrument": {"display": "pointer", "range_mm": 10, "resolution_mm": 0.01},
    "uncertainty": {"machine_um": MACHINE_MPE_UM},
}
IMAGE_TERMS = ("pointer", "ends", "tip_focus", "face_focus", "edges")
SHARED_TIP_HEIGHT_MM = 0.318


def run(quick: bool) -> list[Table]:
    tables = [sweeps(2 if quick else 20), stacks(2 if quick else 10), coverage(3 if quick else 50)]
    return [*tables, shared_images()] if SHARED else tables


def sweeps(count: int) -> Table:
    rows = []
    for name, overrides in SWEEPS.items():
        widths, covers, flagged = [], [], 0
        for seed in range(count):
            image, truth = simulate_close_up(seed, **overrides)
            dial = read_close_up(image)
            flagged += bool(dial.flags or dial.error)
            if dial.mark_width_px and dial.u_mark_width_px:
                error_um = dial.mark_width_px * truth.pixel_um - 1000 * truth.mark_width_mm
                widths.append((error_um, dial.u_mark_width_px * truth.pixel_um))
            if dial.tip_cover_percent is not None and dial.u_tip_cover_percent:
                error = dial.tip_cover_percent - truth.tip_cover_percent
                covers.append((error, dial.u_tip_cover_percent))
        rows.append([name, count, flagged, *_scores(widths), *_scores(covers)])
    headers = ["Scene", "Images", "Flagged", "Width RMS (µm)", "Error / u"]
    headers += ["Cover RMS (points)", "Error / u"]
    return Table("Simulated close-ups; u without the camera's scale", headers, rows)


def stacks(count: int) -> Table:
    rows = []
    for name, overrides in STACKS.items():
        found = []
        for seed in range(count):
            frames, heights_mm, truth = simulate_focus_stack(seed, **overrides)
            if height := formulas.tip_height(measure_focus(frames, heights_mm)):
                found.append((1000 * (height.value - truth.tip_height_mm), 1000 * height.u))
        largest = max((abs(error) for error, _ in found), default=None)
        rows.append([name, count, count - len(found), largest, *_scores(found)])
    headers = ["Scene", "Stacks", "Refused", "Largest error (µm)", "RMS (µm)", "Error / u"]
    return Table("Tip height from simulated focus stacks", headers, rows)


def coverage(count: int) -> Table:
    found = defaultdict(list)
    for seed in range(count):
        for key, error, expanded in _one_gauge(seed):
            found[key].append((error, expanded))
    rows = []
    for (budget, item), pairs in sorted(found.items()):
        errors, expanded = np.abs(pairs).T
        within = float(100 * np.mean(errors <= expanded))
        rows.append([budget, item, len(pairs), rms(errors), float(np.median(expanded)), within])
    headers = ["Budget", "Result", "Results", "RMS error", "Median U", "Within U (%)"]
    return Table("Dial-position results of simulated gauges", headers, rows)


def _one_gauge(seed: int) -> Iterator[tuple[tuple[str, str], float, float]]:
    """Each result's error and U, twice.

    With a perfect set-up, U is taken from the image's own terms alone. With the whole budget, the
    alignment, tilt, scale and machine each err by an amount drawn as the budget describes it.
    """
    rng = np.random.default_rng([seed, 100])
    closed, on_face = simulate_face(seed, reading_div=rng.uniform(0, 2), pixel_um=55.0)
    face = _entry("face", closed)
    frames, heights_mm, truth = simulate_focus_stack(seed)
    focus = measure_focus(frames, heights_mm)
    true = {
        "zero_offset": ((on_face.pointer_deg + 180) % 360 - 180) * on_face.divisions / 360,
        "tip_cover": truth.tip_cover_percent,
        "tip_height": truth.tip_height_mm,
        "mark_width": truth.mark_width_mm,
    }
    for budget, errs in (("image terms alone", 0), ("whole budget", 1)):
        axis, tilt = errs * rng.uniform(-1, 1, 2)
        near, seen = simulate_close_up(
            seed,
            tilt_deg=tilt * formulas.SQUARENESS_BOUND_DEG,
            tilt_axis_deg=truth.pointer_deg + 90,  # so that the tip moves along the marks
        )
        dial_keys = {
            "axis_deg": axis * formulas.AXIS_BOUND_DEG,
            "close_up_pixel_um": seen.pixel_um * (1 + errs * rng.normal() * ASSUMED_U_SCALE),
        }
        settings = {**GAUGE, "dial": dial_keys}
        entries = [face, _entry("close_up", near)]
        position, _, _ = dial_position(
            settings, typed_camera(on_face.pixel_um), dial_views(entries), focus
        )
        for result in get_spec(SPEC).evaluate(Readings(settings, dial=position)).results:
            machine_mm = errs * (result.unit == "mm") * rng.uniform(-1, 1) * MACHINE_MPE_UM / 1000
            us = [term.u for term in result.budget if errs or term.source in IMAGE_TERMS]
            error = result.value + machine_mm - true[result.item]
            yield (budget, f"{result.item} ({result.unit})"), error, 2 * float(np.linalg.norm(us))


def _entry(role: Role, image: Array) -> ImageEntry:
    height_px, width_px = image.shape[:2]
    return ImageEntry(role, role, "", width_px, height_px, detected_dial=read_dial(image))


def shared_images() -> Table:
    assert SHARED is not None
    folder = SHARED / "images" / "simulated"
    widths, covers = [], []
    for row in csv.DictReader((folder / "dials.csv").read_text("utf-8").splitlines()):
        if "close-up" in row["file"]:
            dial, pixel_um = read_dial(read_image(folder / row["file"])), float(row["pixel_um"])
            error_um = (dial.mark_width_px or 0) * pixel_um - 1000 * float(row["mark_width_mm"])
            widths.append((error_um, (dial.u_mark_width_px or 0) * pixel_um))
            error = (dial.tip_cover_percent or 0) - float(row["tip_cover_percent"])
            covers.append((error, dial.u_tip_cover_percent or 0))
    stack = list(csv.DictReader((folder / "focus.csv").read_text("utf-8").splitlines()))
    frames = [read_image(folder / row["image"]) for row in stack]
    height = formulas.tip_height(measure_focus(frames, [float(row["z_mm"]) for row in stack]))
    heights = [(1000 * (height.value - SHARED_TIP_HEIGHT_MM), 1000 * height.u)] if height else []
    rows = [
        ["Mark width (µm)", len(widths), *_scores(widths), 1.5],
        ["Tip cover (points)", len(covers), *_scores(covers), 1.0],
        ["Tip height (µm)", len(heights), *_scores(heights), 15.0],
    ]
    headers = ["Result", "Cases", "RMS error", "Error / u", "Target"]
    return Table("Close-ups and the focus stack of the reference set (simulated)", headers, rows)


def _scores(errors_and_us: Sequence[tuple[float, float]]) -> list[Cell]:
    if not errors_and_us:
        return [None, None]
    errors, us = np.transpose(errors_and_us)
    return [rms(errors), rms(errors / us)]
