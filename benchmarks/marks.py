"""The mark finder beside its open peers: error, misses, honest uncertainty and time."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import cv2
import numpy as np

from benchmarks.common import SHARED, Cell, Table, rms
from benchmarks.marks_peers import BLOB, PEERS, RANSAC, skimage_centroid
from benchmarks.marks_real import real_tables
from benchmarks.marks_scoring import ROUND, Frame, Tally, enlarged, pull_px, reference_frames
from gaugemark.datasets.simulate.marks import SCENES, render_frame, simulate_mark
from gaugemark.datasets.simulate.metal import LIGHTS
from gaugemark.vision.marks import find_marks

FIRST_SEED = 10_000  # none of these frames is among the tests'
SWEEP_FRAME_PX = {"width_px": 320, "height_px": 240}
SWEEPS: dict[str, dict[str, Any]] = {
    "noise 8": {"noise": 8.0},
    "noise 16": {"noise": 16.0},
    "blur 2 px": {"blur_px": 2.0},
    "blur 4 px": {"blur_px": 4.0},
    "contrast 0.5": {"contrast": 0.5},
    "contrast 0.3": {"contrast": 0.3},
    "small": {"size_px": (28.0, 8.0)},  # a diameter, and a stroke's width
    "large": {"size_px": (170.0, 36.0)},
    "saturated": {"exposure": 2.2},
    "JPEG 75": {"jpeg_quality": 75},
    "JPEG 25": {"jpeg_quality": 25},
}


def run(quick: bool) -> list[Table]:
    seeds = range(FIRST_SEED, FIRST_SEED + (4 if quick else 40))
    own = ([simulate_mark(scene, seed) for seed in seeds] for scene in SCENES)
    tables = _compare("our simulator", own)
    if SHARED:
        frames = (reference_frames(SHARED / "images/simulated", scene) for scene in SCENES)
        tables += _compare("reference simulated frames", frames)
        tables += real_tables(SHARED / "images/real", {} if quick else PEERS)
    return [
        *tables,
        _blanks(seeds),
        _sweeps(seeds),
        _ragged(seeds),
        _pixel_locking(),
        _scaling(),
    ]


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def _compare(source: str, scenes: Iterable[Iterable[Frame]]) -> list[Table]:
    accuracy: list[list[Cell]] = []
    speed: list[list[Cell]] = []
    bound: list[list[Cell]] = []
    for scene, frames in zip(SCENES, map(list, scenes), strict=True):
        tallies, seconds = _race(frames)
        for name, tally in tallies.items():
            times = seconds[name] / seconds["gaugemark"]
            scores = tally.rms_px, tally.bias_px, tally.missed, tally.false, rms(tally.over_u)
            accuracy.append([scene, name, len(frames), *scores, times])
        if scene == "clean":
            bound_px = rms([truth.bound_px or 0.0 for _, truth in frames]) or 1.0
            bound = [[name, (each.rms_px or np.inf) / bound_px] for name, each in tallies.items()]
        else:
            known, auto = seconds["known"], seconds["gaugemark"]
            over_ransac = known / seconds[RANSAC] if seconds[RANSAC] else None
            over = known / seconds[BLOB], over_ransac, auto / known
            speed.append([scene, 1000 * known / len(frames), *over])
    scored = ["RMS (px)", "Bias (px)", "Missed", "False", "Error / u", "Time / gaugemark's"]
    ratios = ["ms", "Over blob detector", "Over Canny + RANSAC", "auto over known"]
    return [
        Table(f"Marks, unaided: {source}", ["Scene", "Method", "Frames", *scored], accuracy),
        Table(f"Marks, clean disc: {source}", ["Method", "RMS / Cramér–Rao bound"], bound),
        Table(f"Marks, time with the kind known: {source}", ["Scene", *ratios], speed),
    ]


def _race(frames: list[Frame]) -> tuple[dict[str, Tally], dict[str, float]]:
    """The peers find no strokes: there, the blob detector is only timed."""
    is_round = frames[0][1].kind in ROUND
    tallies = {name: Tally() for name in ["gaugemark", *(PEERS if is_round else ())]}
    seconds = dict.fromkeys(["gaugemark", "known", *PEERS], 0.0)
    find_marks(frames[0][0])
    for image, truth in frames:
        marks, spent = _timed(find_marks, image)
        tallies["gaugemark"].add_marks(marks, truth)
        seconds["gaugemark"] += spent
        seconds["known"] += _timed(find_marks, image, truth.kind)[1]
        for name in PEERS if is_round else (BLOB,):
            points, spent = _timed(PEERS[name], image, truth.size_px if is_round else 80.0)
            seconds[name] += spent
            if is_round:
                tallies[name].add_points(points, truth)
    return tallies, seconds


def _blanks(seeds: range) -> Table:
    rows = []
    for light in LIGHTS:
        frames = (render_frame([], 640, 480, seed, light, flaws=2.0) for seed in seeds)
        rows.append([light, len(seeds), sum(len(find_marks(frame)) for frame in frames)])
    return Table("Marks: simulated blank steel", ["Light", "Frames", "False marks"], rows)


def _sweeps(seeds: range) -> Table:
    scenes = [scene for scene in SCENES if scene != "clean"]
    rows = []
    for name, settings in SWEEPS.items():
        cells = []
        for scene in scenes:
            look = dict(settings)
            if "size_px" in look:
                look["size_px"] = look["size_px"][scene.endswith(("line", "cross"))]
            tally = Tally()
            for seed in seeds:
                image, truth = simulate_mark(scene, seed, **SWEEP_FRAME_PX, **look)
                tally.add_marks(find_marks(image), truth)
            cells.append(_sweep_cell(tally))
        rows.append([name, *cells])
    title = f"Marks: RMS(error / u) of unflagged marks, {len(seeds)} simulated frames a cell"
    return Table(f"{title} (f: flagged, m: missed, x: false)", ["Sweep", *scenes], rows)


def _sweep_cell(tally: Tally) -> str:
    ratio = rms(tally.over_u)
    counts = {"f": tally.flagged, "m": tally.missed, "x": tally.false}
    notes = [f"{count}{letter}" for letter, count in counts.items() if count]
    return " ".join([f"{ratio:.2f}" if ratio else "-", *notes])


def _ragged(seeds: range) -> Table:
    rows: list[list[Cell]] = []
    frames = [simulate_mark("laser-dot", seed, **SWEEP_FRAME_PX) for seed in seeds]
    for zoom in (1.5, 3.0):
        ours, plain = Tally(), Tally()
        for image, truth in (enlarged(frame, zoom) for frame in frames):
            ours.add_marks(find_marks(image), truth)
            plain.add_points(skimage_centroid(image, truth.size_px), truth)
        rows.append([zoom, ours.rms_px, plain.rms_px, rms(ours.over_u)])
    headers = ["Enlarged by", "RMS (px)", "scikit-image centroid", "Error / u"]
    return Table("Marks: ragged dots (simulated)", headers, rows)


def _pixel_locking() -> Table:
    rows = [[scene, pull_px(scene, FIRST_SEED)] for scene in SCENES]
    return Table("Marks: pull towards pixel centres (simulated)", ["Scene", "Pull (px)"], rows)


def _scaling() -> Table:
    def least(work: Callable[[], Any]) -> float:
        return min(_timed(work)[1] for _ in range(5))

    rows = []
    for scene in ("punch-ring", "laser-line"):
        seconds = {}
        for width_px, height_px in ((640, 480), (2024, 1518), (2592, 1944)):
            image, truth = simulate_mark(scene, FIRST_SEED, width_px=width_px, height_px=height_px)
            seconds[width_px] = [least(partial(find_marks, image, k)) for k in (truth.kind, "auto")]
        decode = least(partial(cv2.imdecode, cv2.imencode(".png", image)[1], cv2.IMREAD_UNCHANGED))
        for index, kind in enumerate((truth.kind, "auto")):
            tenfold = seconds[2024][index] / seconds[640][index]
            rows.append([scene, kind, tenfold, seconds[2592][index] / decode])
    headers = ["Scene", "Kind", "Time at ten times the pixels", "5 megapixels, over PNG decoding"]
    return Table("Marks: larger frames (simulated)", headers, rows)
