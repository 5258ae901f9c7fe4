"""Marks and dials under a drawn crosshair and circle, beside the same frames bare."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from benchmarks.common import SHARED, Cell, Table, rms
from benchmarks.dials import MISS_DIV, Trial, labelled_faces, read_all, simulated_faces
from benchmarks.marks_scoring import Frame, Tally, reference_frames
from gaugemark.datasets.simulate.dials import FACES
from gaugemark.datasets.simulate.marks import SCENES, simulate_mark
from gaugemark.datasets.simulate.overdrawing import overdraw
from gaugemark.vision.marks import find_marks
from gaugemark.vision.pixels import Array, Point

FIRST_SEED = 30_000
FAR_U = 4.0
PENS: dict[str, dict[str, Any]] = {
    "green": {"ink": "green"},
    "red, smooth": {"ink": "red", "finish": "smooth"},
    "yellow, JPEG": {"ink": "yellow", "finish": "jpeg"},
    "white": {"ink": "white"},
    "black": {"ink": "black"},
    "white, scaled": {"ink": "white", "finish": "scaled"},
    "black, scaled": {"ink": "black", "finish": "scaled"},
    "green, close": {"ink": "green", "slack": 0.15},
    "white, scaled, close": {"ink": "white", "finish": "scaled", "slack": 0.15},
    "black, scaled, close": {"ink": "black", "finish": "scaled", "slack": 0.15},
}


def run(quick: bool) -> list[Table]:
    count = 2 if quick else 20
    scenes = {scene: frames_of(scene, count) for scene in SCENES if scene != "clean"}
    return [_marks(scenes), _dials(quick)]


def frames_of(scene: str, count: int) -> list[Frame]:
    own = [simulate_mark(scene, seed) for seed in range(FIRST_SEED, FIRST_SEED + count)]
    return [*own, *(reference_frames(SHARED / "images/simulated", scene) if SHARED else ())]


def _drawn(image: Array, seed: int, around_px: Point, size_px: float, pen: str) -> Array:
    return overdraw(image, seed, around_px=around_px, size_px=size_px, **PENS[pen]).image


def _tally(frames: Iterable[Frame], pen: str | None) -> Tally:
    tally = Tally()
    for seed, (image, truth) in enumerate(frames):
        place = (truth.x_px, truth.y_px), max(truth.size_px, 30.0)
        tally.add_marks(find_marks(_drawn(image, seed, *place, pen) if pen else image), truth)
    return tally


def _marks(scenes: dict[str, list[Frame]]) -> Table:
    rows: list[list[Cell]] = []
    for scene, frames in scenes.items():
        bare_px = _tally(frames, None).rms_px or np.nan
        cells = [_marks_cell(_tally(frames, pen), bare_px) for pen in PENS]
        rows.append([scene, len(frames), bare_px, *cells])
    title = "Simulated marks under tools: RMS error over the bare frames' (error / u in brackets; "
    title += f"f: flagged, m: missed, x: false, !: over {FAR_U:g} u off with no flag)"
    return Table(title, ["Scene", "Frames", "Bare (px)", *PENS], rows)


def _marks_cell(tally: Tally, bare_px: float) -> str:
    far = sum(abs(error) > FAR_U for error in tally.over_u)
    counts = {"f": tally.flagged, "m": tally.missed, "x": tally.false, "!": far}
    ratios = f"{(tally.rms_px or np.nan) / bare_px:.2f} ({rms(tally.over_u) or np.nan:.2f})"
    return " ".join([ratios, *(f"{count}{letter}" for letter, count in counts.items() if count)])


def _dials(quick: bool) -> Table:
    sets = {"simulated": list(simulated_faces(next(iter(FACES)), FACES, 2 if quick else 6))}
    if SHARED:
        hand_held = list(labelled_faces(SHARED / "images/real/indicators.csv"))
        sets["real"] = [*hand_held[::4], *labelled_faces(SHARED / "images/real/dials.csv")]
    rows = []
    for name, pictures in sets.items():
        bare = read_all(pictures)
        rows += [[name, pen, *_dial_cells([p for p, _ in pictures], bare, pen)] for pen in PENS]
    headers = ["Dials", "Pen", "Frames", "Flagged", f"Over {MISS_DIV:g} div off, unflagged"]
    headers += ["Moved, RMS (div)", "Most, in u"]
    return Table("Whole faces under tools, against the bare reading", headers, rows)


def _dial_cells(images: list[Array], bare: list[Trial], pen: str) -> list[Cell]:
    """The circle is laid on the scale, as when the operator finds the dial's centre."""
    moves, wrong, flagged = [], 0, 0
    for seed, (image, before) in enumerate(zip(images, bare, strict=True)):
        dial: Any = before.dial
        image = _drawn(image, seed, (dial.centre_x_px, dial.centre_y_px), 2 * dial.radius_px, pen)
        (after,) = read_all([(image, before.truth)])
        move_div = after.error_div(after.dial) - before.error_div(dial)
        if after.is_flagged or after.dial.error:
            flagged += 1
        elif abs(move_div) > MISS_DIV:
            wrong += 1
        else:
            moves.append((move_div, abs(move_div) / (after.dial.u_reading_div or np.nan)))
    most_u = max((in_u for _, in_u in moves), default=None)
    return [len(bare), flagged, wrong, rms([move for move, _ in moves]), most_u]
