"""A whole simulated job for a gauge-length marker."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from gaugemark.datasets.simulate import files
from gaugemark.datasets.simulate.marks import render_frame
from gaugemark.datasets.simulate.metal import FINISHES
from gaugemark.datasets.simulate.specimen import MarkerScene, MarkerTruth, simulate_specimen


def write_marker_job(
    folder: Path,
    seed: int = 0,
    light: str = "ring",
    progress: Callable[[int, int], None] | None = None,
    **scene_fields: Any,
) -> MarkerTruth:
    """Writes the frames, their table, ``job.toml`` and ``truth.csv``.

    Further keywords are the fields of ``MarkerScene``, such as count, runs, defects and frame_px.
    """
    scene = MarkerScene(**scene_fields)
    truth = simulate_specimen(scene, seed)
    rows = []
    for done, view in enumerate(truth.views, start=1):
        image = f"frames/{view.name}.png"
        metal_seed = seed * 1_000_003 + done
        pixels = render_frame(
            view.shapes, *scene.frame_px, metal_seed, light, azimuth_deg=300.0, finish=FINISHES[0]
        )
        files.write_image(folder / image, pixels)
        position = f"{view.stage_mm.real:.4f}", f"{view.stage_mm.imag:.4f}"
        rows.append((image, view.run, *position, *([view.segment] if scene.joints else [])))
        if progress:
            progress(done, len(truth.views))
    headers = ["image", "run", "x_mm", "y_mm", *(["segment"] if scene.joints else [])]
    files.write_table(folder / "frames.csv", headers, rows)
    files.write_job(folder, "gauge-length-marker", job_sections(scene, seed))
    _write_truth(folder, truth, scene.count)
    return truth


def _write_truth(folder: Path, truth: MarkerTruth, count: int) -> None:
    distances = {mark: f"{mm:.5f}" for mark, mm in truth.distances_mm.items()}
    rows = [(n, distances.get(n, ""), truth.defects.get(n, "")) for n in range(1, count + 1)]
    files.write_table(folder / "truth.csv", ["mark", "distance_mm", "defect"], rows)


def job_sections(scene: MarkerScene, seed: int) -> dict[str, Any]:
    flips = {"flip_x": scene.flip_x, "flip_y": scene.flip_y}
    return {
        "instrument": {
            "name": "Simulated gauge-length marker",
            "maker": "Simulator",
            "model": f"SIM-{scene.pitch_mm * (scene.count - 1):g}",
            "serial": f"SIM-{seed:04d}",
            "appearance": "Parts firm, tool undamaged",
            "mpe_mm": 0.1,
        },
        "limits": {"any_error": 0.1, "adjacent_error": 0.05, "max_error": 0.5},
        "certificate": files.certificate("DEMO-0001")
        | {"specification": "标距仪校准规范 (Gauge-length markers)"},
        "environment": files.ROOM,
        "standards": [files.standard("Video measuring machine", "VMM-1", "±(3.0 + L/200) µm")],
        "uncertainty": {
            "machine_um": 3.0,
            "machine_divisor": 200,
            "expansion_per_c": 11.5e-6,
            "temperature_offset_c": 2,
        },
        "camera": {
            "pixel_um": scene.pixel_um,
            "u_pixel_um": round(scene.pixel_um * 2e-4, 8),
            "rotation_deg": scene.rotation_deg,
            **{key: True for key, flipped in flips.items() if flipped},
        },
        "marks": {"kind": scene.kind, "pitch_mm": scene.pitch_mm, "count": scene.count},
        "frames": {"table": "frames.csv"},
    }
