"""Whole dial faces: accuracy, the truth of the uncertainties, and time, beside the Hough recipe."""

import csv
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from benchmarks.common import SHARED, Cell, Table, rms
from benchmarks.dials_peer import HoughReading, read_by_hough
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.dials import FACES, TELECENTRIC_MM, simulate_face
from gaugemark.pipeline.dial_reading import describe_dial
from gaugemark.vision.dial import model, read_dial
from gaugemark.vision.dial.model import Dial
from gaugemark.vision.pixels import Array

SWEEPS: dict[str, dict[str, Any]] = {
    "noise 8 levels": {"noise": 8.0},
    "noise 20 levels": {"noise": 20.0},
    "blur 0.5 px": {"blur_px": 0.5},
    "blur 2 px": {"blur_px": 2.0},
    "blur 3 px": {"blur_px": 3.0},
    "a fifth of the light": {"exposure": 0.2},
    "half the contrast": {"face": 0.75, "ink": 0.42, "pointer": 0.4},
    "a quarter of the contrast": {"face": 0.75, "ink": 0.6, "pointer": 0.55},
    "25 µm a pixel": {"pixel_um": 25.0},
    "90 µm a pixel": {"pixel_um": 90.0},
    "160 µm a pixel": {"pixel_um": 160.0},
    "overexposed 1.4 times": {"exposure": 1.4},
    "overexposed 2 times": {"exposure": 2.0},
    "JPEG quality 75": {"jpeg_quality": 75},
    "JPEG quality 30": {"jpeg_quality": 30},
    "tone curve 2.2": {"gamma": 2.2},
    "tilted 8°": {"tilt_deg": 8.0},
    "ordinary lens at 400 mm": {"distance_mm": 400.0},
}
NUMBERINGS: dict[str, dict[str, Any]] = {
    "upright": {"divisions": 100},
    "radial": {"divisions": 100, "radial_numerals": True},
    "balanced": {"numbering": "balanced", "divisions": 100},
    "balanced, radial, 80 divisions": {
        "numbering": "balanced",
        "radial_numerals": True,
        "divisions": 80,
    },
    "twice round": {"numbering": "twice", "divisions": 200},
    "second row": {"second_row": True, "divisions": 100},
    "any count": {},
    "dark, tilted 25°": {**FACES["dark"], "tilt_deg": 25.0, "divisions": 100},
    "glare and clutter": {**FACES["glare"], **FACES["cluttered"], "divisions": 100},
    "240 µm a pixel": {"pixel_um": 240.0, "divisions": 100},
    "no numerals": {"numerals": False},
}
REAL = {"hand-held indicator": "indicators", "other makes": "dials", "hard": "hard-dials"}
COUNTED = ("Counter right", "Counter wrong")
MISS_DIV = 3.0  # a reading further off than this is a miss, and no part of an RMS


@dataclass(frozen=True)
class Truth:
    divisions: int
    reading_div: float
    zero_deg: float = 0.0
    span_deg: float = 360.0
    centre_px: complex | None = None
    pixel_um: float | None = None
    width_um: float | None = None
    cover_percent: float | None = None
    turns: int | None = None


@dataclass(frozen=True)
class Trial:
    truth: Truth
    dial: Dial
    seconds: float
    peer: HoughReading | None = None
    peer_seconds: float = 0.0

    @property
    def is_flagged(self) -> bool:
        """A hidden tip says nothing against the numbers that are given."""
        return bool(set(self.dial.flags) - {model.TIP_HIDDEN})

    def error_div(self, found: Dial | HoughReading | None) -> float:
        if found is None or found.reading_div is None:
            return np.inf
        turn = self.truth.divisions * 360 / self.truth.span_deg
        return (found.reading_div - self.truth.reading_div + turn / 2) % turn - turn / 2

    @property
    def counter_is_right(self) -> bool | None:
        """Turns and reading count together, since a label may lie just across a whole turn."""
        if self.dial.turns is None or self.dial.reading_div is None or self.truth.turns is None:
            return None
        apart = (self.dial.reading_div - self.truth.reading_div) / self.truth.divisions
        return round(self.dial.turns - self.truth.turns + apart) % 10 == 0


def run(quick: bool) -> list[Table]:
    compared, swept = (2, 2) if quick else (12, 20)
    faces = {name: read_all(simulated_faces(name, FACES, compared), peer=True) for name in FACES}
    sweeps = {name: read_all(simulated_faces(name, SWEEPS, swept)) for name in SWEEPS}
    photographs = {}
    if SHARED is not None:
        images = SHARED / "images"
        faces["independent simulator"] = read_all(
            labelled_faces(images / "simulated/dials.csv"), True
        )
        for name, table in REAL.items():
            photographs[name] = read_all(labelled_faces(images / f"real/{table}.csv"), peer=True)
        for name, table in REAL.items():
            pictures = turned(labelled_faces(images / f"real/{table}.csv"), 1 if quick else 5)
            photographs[f"{name}, turned at random"] = read_all(pictures, peer=True)
    numberings = {name: read_all(numbered_faces(name, 2 if quick else 20)) for name in NUMBERINGS}
    tables = [_comparison(faces), _uncertainties(faces | sweeps), _numerals(numberings)]
    return [*tables, _photographs(photographs)] if photographs else tables


def simulated_faces(
    name: str, scenes: dict[str, dict[str, Any]], count: int, first: int = 10_000
) -> Iterator[tuple[Array, Truth]]:
    """A measuring machine's pictures, unless the dial is tilted or the scene names a lens."""
    lens = {} if "tilt_deg" in scenes[name] else {"distance_mm": TELECENTRIC_MM}
    first += 100 * list(scenes).index(name)
    for seed in range(first, first + count):
        image, truth = simulate_face(seed, **(lens | scenes[name]))
        yield (
            image,
            Truth(
                truth.scene.divisions,
                truth.reading_div,
                truth.zero_deg,
                truth.scene.span_deg,
                complex(truth.centre_x_px, truth.centre_y_px),
                truth.pixel_um,
                1000 * truth.mark_width_mm,
                truth.tip_cover_percent,
            ),
        )


def labelled_faces(table: Path) -> Iterator[tuple[Array, Truth]]:
    with table.open(encoding="utf-8", newline="") as lines:
        rows = [row for row in csv.DictReader(lines) if "close-up" not in row["file"]]
    for row in rows:
        exact: tuple[Any, ...] = ()
        if "pixel_um" in row:
            exact = (
                complex(float(row["centre_x_px"]), float(row["centre_y_px"])),
                float(row["pixel_um"]),
                1000 * float(row["mark_width_mm"]),
                float(row["tip_cover_percent"]),
            )
        truth = Truth(
            int(row.get("divisions", 100)),
            float(row["reading_div"]),
            float(row.get("zero_deg", 0)),
            float(row.get("span_deg", 360)),
            *exact,
            turns=int(float(row["reading_mm"])) if "reading_mm" in row else None,
        )
        yield read_image(table.parent / row["file"]), truth


def numbered_faces(name: str, count: int) -> Iterator[tuple[Array, Truth]]:
    """At any turn, with the bezel moved against a counter that runs either way."""
    first = 20_000 + 100 * list(NUMBERINGS).index(name)
    for seed in range(first, first + count):
        rng = np.random.default_rng(seed)
        scene = {
            "pixel_um": 90.0,
            "zero_deg": rng.uniform(0, 360),
            "bezel_deg": rng.uniform(-30, 30),
            "turns": int(rng.integers(10)),
            "counter_sense": rng.choice([-1, 1]),
        }
        image, truth = simulate_face(seed, **(scene | NUMBERINGS[name]))
        yield image, Truth(truth.divisions, truth.reading_div, turns=truth.scene.turns)


def turned(pictures: Iterable[tuple[Array, Truth]], times: int) -> Iterator[tuple[Array, Truth]]:
    """Each picture whole, so many times, on a grey ground or with its border drawn out."""
    rng = np.random.default_rng(1)
    for image, truth in pictures:
        for _ in range(times):
            turn_deg, size = rng.uniform(0, 360), np.array(image.shape[1::-1])
            warp = cv2.getRotationMatrix2D(((size - 1) / 2).tolist(), -turn_deg, 1)
            larger = np.rint(np.abs(warp[:, :2]) @ size).astype(int)
            warp[:, 2] += (larger - size) / 2
            border = int(rng.choice([cv2.BORDER_CONSTANT, cv2.BORDER_REPLICATE]))
            pixels = cv2.warpAffine(
                image, warp, larger.tolist(), None, cv2.INTER_CUBIC, border, (128,) * 3
            )
            yield pixels, replace(truth, zero_deg=truth.zero_deg + turn_deg)


def read_all(pictures: Iterable[tuple[Array, Truth]], peer: bool = False) -> list[Trial]:
    trials = []
    for image, truth in pictures:
        dial, seconds = _timed(read_dial, image)
        hints = dial.radius_px, truth.divisions, truth.zero_deg, truth.span_deg
        by_hough = _timed(read_by_hough, image, *hints) if peer and dial.radius_px else ()
        trials.append(Trial(truth, dial, seconds, *by_hough))
    return trials


def _timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def _comparison(scenes: dict[str, list[Trial]]) -> Table:
    headers = ["Scene", "Method", "Frames", "Misses", "Reading RMS (div)", "Bias (div)"]
    headers += ["Centre RMS (px)", "Time over Hough's"]
    rows: list[list[Cell]] = []
    for name, trials in scenes.items():
        ours, theirs = [t.dial for t in trials], [t.peer for t in trials]
        rows.append([name, "gaugemark", *_accuracy(trials, ours), _time_ratio(trials)])
        rows.append(["", "Hough", *_accuracy(trials, theirs), 1.0])
    return Table("Simulated whole faces, beside the Hough circle and line", headers, rows)


def _accuracy(trials: list[Trial], found: list[Any]) -> list[Cell]:
    hits = [(t, f) for t, f in zip(trials, found, strict=True) if abs(t.error_div(f)) <= MISS_DIV]
    errors = [t.error_div(f) for t, f in hits]
    centres = [abs(complex(f.centre_x_px, f.centre_y_px) - t.truth.centre_px) for t, f in hits]
    bias = float(np.mean(errors)) if errors else None
    return [len(trials), len(trials) - len(hits), rms(errors), bias, rms(centres)]


def _uncertainties(scenes: dict[str, list[Trial]]) -> Table:
    headers = ["Scene", "Frames", "Misses", "Flagged", "Tips hidden"]
    for result in ("Reading RMS (div)", "Width RMS (µm)", "Cover RMS (points)"):
        headers += [result, "over u"]
    headers.append("over u with the lens's term")
    rows: list[list[Cell]] = []
    for name, trials in scenes.items():
        read = [t for t in trials if abs(t.error_div(t.dial)) <= MISS_DIV]
        row: list[Cell] = [name, len(trials), len(trials) - len(read)]
        row += [sum(t.is_flagged for t in read), sum(t.dial.tip_px is None for t in read)]
        sound = [errors_with_u(t) for t in read if not t.is_flagged]
        for result in ("reading", "width", "cover"):
            pairs = [errors[result] for errors in sound if result in errors]
            row += [rms([error for error, _ in pairs]), rms([error / u for error, u in pairs])]
        stated = [describe_dial(t.dial, None).u_tip_cover_percent for t in read if not t.is_flagged]
        both = zip(sound, stated, strict=True)
        rows.append([*row, rms([errors["cover"][0] / u for errors, u in both if u])])
    return Table("Simulated whole faces: errors of unflagged frames, over their u", headers, rows)


def errors_with_u(trial: Trial) -> dict[str, tuple[float, float]]:
    """Each result's error and its claimed uncertainty."""
    dial: Any = trial.dial
    truth: Any = trial.truth
    width_um, u_width_um = (
        truth.pixel_um * px for px in (dial.mark_width_px, dial.u_mark_width_px)
    )
    errors = {
        "reading": (trial.error_div(dial), dial.u_reading_div),
        "width": (width_um - truth.width_um, u_width_um),
    }
    if dial.tip_cover_percent is not None:
        errors["cover"] = dial.tip_cover_percent - truth.cover_percent, dial.u_tip_cover_percent
    return errors


def _photographs(sets: dict[str, list[Trial]]) -> Table:
    headers = ["Photographs", "Method", "Frames", "Right count", "Within 1 div"]
    headers += ["Over 3 div, unflagged", "Largest error (div)", *COUNTED, "Time over Hough's"]
    rows: list[list[Cell]] = []
    for name, trials in sets.items():
        counted = sum(t.dial.divisions == t.truth.divisions for t in trials)
        ours = _hits([t.error_div(t.dial) for t in trials], [t.is_flagged for t in trials])
        theirs = _hits([t.error_div(t.peer) for t in trials], [False] * len(trials))
        rows.append(
            [
                name,
                "gaugemark",
                len(trials),
                counted,
                *ours,
                *_counters(trials),
                _time_ratio(trials),
            ]
        )
        rows.append(["", "Hough", len(trials), None, *theirs, None, None, 1.0])
    return Table("Real dials, against their labels", headers, rows)


def _numerals(scenes: dict[str, list[Trial]]) -> Table:
    headers = ["Numerals", "Frames", "Within 1 div", "Over 3 div, unflagged", "Flagged", *COUNTED]
    rows: list[list[Cell]] = []
    for name, trials in scenes.items():
        flagged = [t.is_flagged for t in trials]
        hits = _hits([t.error_div(t.dial) for t in trials], flagged)[:2]
        rows.append([name, len(trials), *hits, sum(flagged), *_counters(trials)])
    return Table("Simulated faces at any turn, in a font that training did not see", headers, rows)


def _counters(trials: list[Trial]) -> list[Cell]:
    return [sum(t.counter_is_right is verdict for t in trials) for verdict in (True, False)]


def _hits(errors_div: list[float], flagged: list[bool]) -> list[Cell]:
    sizes = np.abs(errors_div)
    given = np.isfinite(sizes)
    wrong = given & (sizes > MISS_DIV) & ~np.array(flagged)
    return [int((sizes <= 1).sum()), int(wrong.sum()), float(sizes[given].max(initial=0))]


def _time_ratio(trials: list[Trial]) -> float:
    """The median, since a cluttered picture now and then takes the Hough transform very long."""
    return float(np.median([t.seconds / t.peer_seconds for t in trials if t.peer_seconds]))
