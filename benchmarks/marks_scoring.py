"""Frames with known marks, and the errors of what is found in them."""

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import cv2
import numpy as np

from benchmarks.common import rms
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.marks import MarkTruth, simulate_mark
from gaugemark.vision.marks import Mark, find_marks
from gaugemark.vision.pixels import Array, Point

Frame = tuple[Array, MarkTruth]

ROUND = ("punch", "dot")
FINER = 8
HIT_PX = 3.0  # or a twentieth of the size: anything further off is a miss and a false mark


def errors_px(point: Point, truth: MarkTruth) -> list[float]:
    """Along each axis, or across a line."""
    dx, dy = point[0] - truth.x_px, point[1] - truth.y_px
    if truth.kind != "line":
        return [dx, dy]
    angle = math.radians(truth.angle_deg or 0.0)
    return [dx * math.cos(angle) + dy * math.sin(angle)]


def same_family(kind: str, other: str) -> bool:
    return kind == other or (kind in ROUND and other in ROUND)


@dataclass
class Tally:
    errors: list[list[float]] = field(default_factory=list)
    over_u: list[float] = field(default_factory=list)  # of marks without a flag
    missed: int = 0
    false: int = 0
    flagged: int = 0

    def add_points(self, points: Sequence[Point], truth: MarkTruth) -> int | None:
        """Returns the index of the point that is the mark."""
        reach_px = max(HIT_PX, truth.size_px / 20)
        near = (n for n, at in enumerate(points) if math.hypot(*errors_px(at, truth)) < reach_px)
        hit = next(near, None)
        self.false += len(points) - (hit is not None)
        if hit is None:
            self.missed += 1
        else:
            self.errors.append(errors_px(points[hit], truth))
        return hit

    def add_marks(self, marks: Sequence[Mark], truth: MarkTruth) -> None:
        alike = [mark for mark in marks if same_family(mark.kind, truth.kind)]
        self.false += len(marks) - len(alike)
        hit = self.add_points([(mark.x_px, mark.y_px) for mark in alike], truth)
        if hit is not None and alike[hit].flags:
            self.flagged += 1
        elif hit is not None:
            self.over_u += [error / alike[hit].u_px for error in self.errors[-1]]

    @property
    def rms_px(self) -> float | None:
        return rms([error for pair in self.errors for error in pair])

    @property
    def bias_px(self) -> float | None:
        return float(np.linalg.norm(np.mean(self.errors, axis=0))) if self.errors else None


def pull_px(scene: str, seed: int) -> float:
    """Towards pixel centres: the periodic error of one finer picture, binned at each phase."""
    size_px = FINER * (16.0 if scene.endswith(("line", "cross")) else 70.0)
    frame = {"width_px": 200 * FINER, "height_px": 160 * FINER, "blur_px": 0.9 * FINER}
    fine, truth = simulate_mark(scene, seed, size_px=size_px, angle_deg=0.0, flaws=0.0, **frame)
    places = []
    for shift in range(FINER):
        part = fine[:, shift : shift + 198 * FINER].astype(np.float32)
        image = cv2.resize(part, (198, 160), interpolation=cv2.INTER_AREA)
        places.append(find_marks(image, truth.kind)[0].x_px + shift / FINER)
    return float(2 * abs(np.fft.rfft(places)[1]) / FINER)


def enlarged(frame: Frame, zoom: float) -> Frame:
    image, truth = frame
    x_px, y_px = ((at + 0.5) * zoom - 0.5 for at in (truth.x_px, truth.y_px))
    larger = cv2.resize(image, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_CUBIC)
    return larger, replace(truth, x_px=x_px, y_px=y_px, size_px=truth.size_px * zoom)


def labelled(table: Path) -> Iterator[tuple[dict[str, str], MarkTruth]]:
    """The rows of a reference table of marks."""
    with table.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            place = (float(row[key]) for key in ("x_px", "y_px", "size_px"))
            extras = (
                float(row[key]) if row.get(key) else None for key in ("angle_deg", "bound_px")
            )
            yield row, MarkTruth(row.get("kind", "punch"), *place, *extras)


def reference_frames(folder: Path, scene: str) -> Iterable[Frame]:
    rows = labelled(folder / "marks.csv")
    return [
        (read_image(folder / row["file"]), truth) for row, truth in rows if row["scene"] == scene
    ]
