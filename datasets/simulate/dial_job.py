"""A whole simulated thickness-gauge job, with every dial-position result taken from images."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from gaugemark.datasets.simulate import files
from gaugemark.datasets.simulate.dial_scene import DialScene, truth_of
from gaugemark.datasets.simulate.dials import (
    close_up_scene,
    random_scene,
    render,
    simulate_focus_stack,
)
from gaugemark.vision.pixels import Array

RESOLUTION_MM = 0.01
DIVISIONS = 100
POINTS_MM = (0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
REPEATED_AT_MM = 5
REPEATS = 5
CLOSE_UP_READINGS_DIV = (12.5, 46.5, 78.5)
FACE_PIXEL_UM = 55.0
CLOSE_UP_PIXEL_UM = 8.0


@dataclass(frozen=True)
class DialJobTruth:
    zero_offset_div: float
    tip_cover_percent: float
    tip_height_mm: float
    mark_width_mm: float
    variability_mm: float
    indication_errors_mm: Mapping[float, float]


def write_dial_job(folder: Path, seed: int = 0) -> DialJobTruth:
    """Writes ``job.toml``, its tables and its images into ``folder``."""
    rng = np.random.default_rng([seed, 11])
    gauge = {
        "divisions": DIVISIONS,
        "zero_deg": rng.choice([-1, 1]) * rng.uniform(1, 5),
        "radius_mm": 20.0,
        "mark_width_mm": rng.uniform(0.12, 0.18),
        "tip_cover_percent": rng.uniform(40, 70),
        "tip_height_mm": rng.uniform(0.35, 0.6),
        "pivot_mm": (0.03, -0.02),
    }
    closed = random_scene(seed, **gauge, reading_div=0.0, pixel_um=FACE_PIXEL_UM)
    _write_image(folder, "closed", render(closed)[0])
    close_ups = []
    for number, reading_div in enumerate(CLOSE_UP_READINGS_DIV, start=1):
        scene = close_up_scene(seed, **gauge, reading_div=reading_div, pixel_um=CLOSE_UP_PIXEL_UM)
        close_ups.append(_write_image(folder, f"close-up-{number}", render(scene, number)[0]))
    frames, heights_mm, _ = simulate_focus_stack(seed, **gauge, reading_div=12.5)
    names = [_write_image(folder, f"focus-{n:02d}", frame) for n, frame in enumerate(frames, 1)]
    files.write_table(folder / "focus.csv", ["image", "z_mm"], zip(names, heights_mm, strict=True))

    errors_mm = (np.cumsum(rng.normal(0, 0.003, len(POINTS_MM))) + 0.002).tolist()
    names = _write_readings(folder, "block", closed, np.add(POINTS_MM, errors_mm).tolist())
    files.write_table(
        folder / "indication.csv", ["reference_mm", "image"], zip(POINTS_MM, names, strict=True)
    )
    repeats_mm = (REPEATED_AT_MM + rng.normal(0, 0.001, REPEATS)).tolist()
    names = _write_readings(folder, "repeat", closed, repeats_mm)
    files.write_table(folder / "variability.csv", ["image"], zip(names))
    files.write_table(folder / "force.csv", ["force_n"], zip((1.1, 1.4, 1.7)))
    files.write_job(folder, "thickness-gauge", _sections(seed, close_ups))
    return DialJobTruth(
        zero_offset_div=((truth_of(closed).pointer_deg + 180) % 360 - 180) * DIVISIONS / 360,
        tip_cover_percent=closed.tip_cover_percent,
        tip_height_mm=closed.tip_height_mm,
        mark_width_mm=closed.mark_width_mm,
        variability_mm=max(repeats_mm) - min(repeats_mm),
        indication_errors_mm=dict(zip(POINTS_MM, errors_mm, strict=True)),
    )


def _write_readings(
    folder: Path, stem: str, closed: DialScene, readings_mm: Sequence[float]
) -> list[str]:
    names = []
    for number, reading_mm in enumerate(readings_mm, start=1):
        turns, reading_div = divmod(reading_mm / RESOLUTION_MM, DIVISIONS)
        scene = replace(closed, reading_div=reading_div, turns=int(turns))
        names.append(_write_image(folder, f"{stem}-{number:02d}", render(scene, number)[0]))
    return names


def _write_image(folder: Path, stem: str, pixels: Array) -> str:
    name = f"images/{stem}.png"
    files.write_image(folder / name, pixels)
    return name


def _sections(seed: int, close_ups: list[str]) -> dict[str, Any]:
    return {
        "instrument": {
            "name": "厚度表（模拟） Thickness gauge (simulated)",
            "maker": "Simulator",
            "model": "0-10 mm / 0.01 mm",
            "serial": f"SIM-T{seed:03d}",
            "appearance": "外观及各部分相互作用正常 Appearance and function normal",
            "display": "pointer",
            "type": "I",
            "new": True,
            "range_mm": 10,
            "resolution_mm": RESOLUTION_MM,
        },
        "certificate": files.certificate(f"DEMO-T{seed:03d}"),
        "environment": files.ROOM,
        "standards": [
            files.standard("量块 Gauge blocks", "SIM-B1", "5 等 Order 5"),
            files.standard("影像测量仪 Video measuring machine", "SIM-V1", "MPE ±3 µm"),
        ],
        "uncertainty": {
            "block_um": 0.8,
            "block_um_per_m": 16,
            "temperature_offset_c": 10,
            "expansion_difference_per_c": 2e-6,
            "expansion_per_c": 11.5e-6,
            "temperature_difference_c": 1,
            "machine_um": 3,
        },
        "camera": {"pixel_um": FACE_PIXEL_UM, "u_pixel_um": 0.03},
        "dial": {
            "image": "images/closed.png",
            "axis_deg": 0,
            "divisions": DIVISIONS,
            "close_ups": close_ups,
            "close_up_pixel_um": CLOSE_UP_PIXEL_UM,
            "focus": "focus.csv",
        },
        "stroke": {"travel_mm": 10.8},
        "roughness": {"ra_um": 0.16},
        **{name: {"table": f"{name}.csv"} for name in ("force", "variability", "indication")},
    }
