"""Simulated dials with known truth: whole faces, close-ups of the tip, and focus stacks.

The seed draws a dial of ordinary proportions. Any field of ``DialScene`` overrides the draw.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from gaugemark.datasets.simulate.dial_drawing import BEZEL_MM, draw_layers, photograph
from gaugemark.datasets.simulate.dial_scene import DialScene, DialTruth, direction, truth_of
from gaugemark.vision.pixels import Array

# Overrides that make one kind of face: ``simulate_face(seed, **FACES["tilted"])``.
FACES: dict[str, dict[str, Any]] = {
    "plain": {},
    "tilted": {"tilt_deg": 20.0},
    "off-centre pivot": {"pivot_mm": (0.35, -0.25)},
    "dark": {"face": 0.1, "ink": 0.85, "pointer": 0.9, "bezel": 0.45},
    "coloured": {"face": (0.88, 0.78, 0.25), "pointer": (0.7, 0.08, 0.08)},
    "gap": {"span_deg": 270.0, "zero_deg": -135.0},
    "cluttered": {"tolerance_markers": True, "second_hand_deg": 200.0, "rim_line": True},
    "glare": {"glare": 0.5},
    "uneven": {"unevenness_div": 0.04, "width_scatter": 0.05},
}
TELECENTRIC_MM = 1e9  # a measuring machine's lens magnifies the same at every height
STAGE_ZERO_MM = 20.0  # roughly where the face is in focus


def random_scene(seed: int, **overrides: Any) -> DialScene:
    """A whole face that fills most of its frame."""
    usual = np.random.default_rng([seed, 0]).choice([50, 80, 100, 100, 100, 200])
    divisions = overrides.get("divisions", int(usual))
    draw = np.random.default_rng([seed, 8]).uniform
    scene = DialScene(
        seed=seed,
        divisions=divisions,
        zero_deg=draw(-6, 6),
        radius_mm=draw(19, 25),
        short_mm=draw(1.4, 2.2),
        mark_width_mm=draw(0.09, 0.21),
        reading_div=draw(0, divisions),
        tip_cover_percent=draw(22, 88),
        tip_width_mm=draw(0.1, 0.2),
        root_width_mm=draw(0.7, 1.3),
        tail_mm=draw(4, 8),
        tip_height_mm=draw(0.25, 0.8),
        pivot_mm=_pair(draw(-0.08, 0.08, 2)),
        shadow=draw(0.1, 0.35),
        shadow_offset_mm=_pair(draw(0.1, 0.4) * direction(draw(0, 360))),
        face=draw(0.68, 0.85),
        ink=draw(0.08, 0.18),
        pointer=draw(0.05, 0.14),
        bezel=draw(0.1, 0.5),
        bench=draw(0.35, 0.85),
        look_at_mm=_pair(draw(-0.8, 0.8, 2)),
        tilt_axis_deg=draw(0, 180),
        blur_px=draw(0.7, 1.1),
        noise=draw(1.5, 3.5),
    )
    scene = replace(scene, **overrides)
    side_px = 2 * round((scene.radius_mm + BEZEL_MM[1] + 2) * 1000 / scene.pixel_um)
    return replace(scene, frame_px=overrides.get("frame_px", (side_px, side_px)))


def close_up_scene(seed: int, **overrides: Any) -> DialScene:
    """The same dial as ``random_scene`` draws, seen at its tip, which lies between two marks."""
    draw = np.random.default_rng([seed, 9]).uniform
    camera = {
        "pixel_um": 7.0,
        "frame_px": (1024, 768),
        "distance_mm": TELECENTRIC_MM,
        "blur_px": draw(0.9, 1.6),
        "blur_px_per_mm": draw(2, 5),
    }
    scene = random_scene(seed, **{**camera, **overrides})
    between_div = int(scene.reading_div) + draw(0.42, 0.58)
    scene = replace(scene, reading_div=overrides.get("reading_div", between_div))
    middle_mm = scene.tip_mm * (scene.radius_mm - 0.7 * scene.short_mm) / np.hypot(*scene.tip_mm)
    look_at_mm = _pair(middle_mm + draw(-0.3, 0.3, 2))
    return replace(scene, look_at_mm=overrides.get("look_at_mm", look_at_mm))


def simulate_face(seed: int, **overrides: Any) -> tuple[Array, DialTruth]:
    return render(random_scene(seed, **overrides))


def simulate_close_up(seed: int, **overrides: Any) -> tuple[Array, DialTruth]:
    return render(close_up_scene(seed, **overrides))


def render(scene: DialScene, frame: int = 0) -> tuple[Array, DialTruth]:
    """Each ``frame`` of one scene has noise of its own."""
    return photograph(scene, draw_layers(scene), frame), truth_of(scene)


def simulate_focus_stack(
    seed: int,
    step_mm: float = 0.06,
    below_mm: float = 0.25,
    above_mm: float = 0.25,
    **overrides: Any,
) -> tuple[list[Array], list[float], DialTruth]:
    """Close-ups at rising heights, from ``below_mm`` under the face to ``above_mm`` over the tip.

    A negative margin makes a stack that misses that peak.
    """
    draw = np.random.default_rng([seed, 10]).uniform
    camera = {"pixel_um": 10.0, "frame_px": (640, 480), "blur_px_per_mm": draw(6, 14)}
    scene = close_up_scene(seed, **{**camera, **overrides})
    layers = draw_layers(scene)
    start_mm = -below_mm - draw(0, step_mm)
    planes_mm = np.arange(start_mm, scene.tip_height_mm + above_mm, step_mm).tolist()
    images = [
        photograph(replace(scene, focus_mm=plane_mm), layers, frame)
        for frame, plane_mm in enumerate(planes_mm)
    ]
    heights_mm = [round(STAGE_ZERO_MM + frame * step_mm, 6) for frame in range(len(images))]
    return images, heights_mm, truth_of(scene)


def _pair(values: Array) -> tuple[float, float]:
    return float(values[0]), float(values[1])
