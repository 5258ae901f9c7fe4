"""`gaugemark run` on jobs that are cut from the real photographs, bare and under drawn tools.

Every frame is a crop of one photograph at whole pixels, binned, with the stage position that
makes up for the crop. So each mark is truly one pitch from the last, and in each run the pixels
fall on it differently. The frames share the photograph's grain, which real runs do too.
"""

import csv
import tempfile
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import cv2
import numpy as np

import gaugemark
from benchmarks.common import SHARED, Cell, Table, rms
from gaugemark.datasets.images import encode_png, read_image
from gaugemark.datasets.simulate.files import write_table
from gaugemark.datasets.simulate.overdrawing import overdraw
from gaugemark.records.store import latest_record

PITCH_MM, PIXEL_UM, RUNS = 10, 6, 3
MAX_SHIFT_PX = 20  # of the photograph, to each side
DRAWINGS = {
    "none": None,
    "green, crisp": {"ink": "green", "finish": "crisp"},
    "white, smoothed": {"ink": "white", "finish": "scaled"},
}
JOB = f"""spec = "gauge-length-marker"
[camera]
pixel_um = {PIXEL_UM}
u_pixel_um = 0.0001
[marks]
pitch_mm = {PITCH_MM}
count = {{count}}
[frames]
table = "frames.csv"
"""


@dataclass(frozen=True)
class Photograph:
    path: Path
    x_px: float
    y_px: float
    size_px: float


@dataclass(frozen=True)
class Outcome:
    frames: int
    used: int
    gaps_px: list[float]  # of each run's distance from the mean of the runs, as a 1 σ estimate
    gaps_u: list[float]  # the same, in the u that the two sightings claim
    errors_u: list[float]  # of each mark's distance from the truth, in its u
    warnings: set[str]


def run(quick: bool) -> list[Table]:
    if not SHARED:
        return []
    chosen = photographs(SHARED / "images/real")[:: 4 if quick else 1]
    rows = [
        _row(name, [measure(one, 4, drawn, seed) for seed, one in enumerate(chosen)])
        for name, drawn in DRAWINGS.items()
    ]
    headers = ["Drawings", "Jobs", "Frames used", "Between runs (px)", "In u", "Largest, in u"]
    headers += ["Largest error / u", "Jobs with run_disagrees"]
    return [Table("Jobs cut from real photographs of indentations and dots", headers, rows)]


def photographs(folder: Path) -> list[Photograph]:
    """The first round mark of each labelled photograph."""
    found: dict[str, Photograph] = {}
    for table in ("marks.csv", "hard.csv"):
        for row in csv.DictReader((folder / table).read_text(encoding="utf-8").splitlines()):
            if row.get("kind", "punch") in ("punch", "dot"):
                place = (float(row[key]) for key in ("x_px", "y_px", "size_px"))
                found.setdefault(row["file"], Photograph(folder / row["file"], *place))
    return [one for one in found.values() if one.size_px < 600]  # else no room to shift it


def write_cut_job(
    folder: Path, photo: Photograph, count: int, drawn: dict | None, seed: int
) -> None:
    pixels, rng = read_image(photo.path), np.random.default_rng(seed)
    binning = 3 if photo.size_px > 110 else 2
    centre = np.array([photo.x_px, photo.y_px])
    room = np.minimum(centre, pixels.shape[1::-1] - centre) - MAX_SHIFT_PX - 1
    half = (np.minimum(room, 1.2 * photo.size_px + MAX_SHIFT_PX) // binning * binning).astype(int)
    rows = []
    for run_number, mark in product(range(1, RUNS + 1), range(count)):
        shift = rng.integers(-MAX_SHIFT_PX, MAX_SHIFT_PX + 1, 2)
        left, top = corner = centre.astype(int) + shift - half
        crop = pixels[top : top + 2 * half[1], left : left + 2 * half[0]]
        frame = cv2.resize(crop, (2 * half // binning).tolist(), interpolation=cv2.INTER_AREA)
        if drawn:
            place = {
                "around_px": tuple((centre - corner) / binning),
                "size_px": photo.size_px / binning,
            }
            frame = overdraw(
                frame, len(rows), tools=("crosshair", "circle"), **place, **drawn
            ).image
        name = f"run{run_number}_{mark + 1}.png"
        (folder / name).write_bytes(encode_png(frame))
        right_mm, down_mm = shift / binning * PIXEL_UM / 1000
        rows.append((name, run_number, f"{mark * PITCH_MM + right_mm:.5f}", f"{-down_mm:.5f}"))
    write_table(folder / "frames.csv", ["image", "run", "x_mm", "y_mm"], rows)
    (folder / "job.toml").write_text(JOB.format(count=count), encoding="utf-8")


def measure(photo: Photograph, count: int, drawn: dict | None, seed: int = 0) -> Outcome:
    with tempfile.TemporaryDirectory() as name:
        write_cut_job(Path(name), photo, count, drawn, seed)
        try:
            gaugemark.run(name)
        except (gaugemark.InputError, gaugemark.MeasurementError):
            return Outcome(RUNS * count, 0, [], [], [], {"refused"})
        record = latest_record(Path(name))
    marks = {entry.image: entry.marks for entry in record.images}
    u_px = {(s.mark, s.run): marks[s.image][s.index].u_px for s in record.sightings if s.used}
    first, *others = record.marks
    gaps_px, gaps_u = [], []
    for mark in (one for one in others if len(one.runs_mm) > 1):
        runs = len(mark.runs_mm)
        for number, distance_mm in mark.runs_mm.items():
            gap_px = (distance_mm - mark.distance_mm) * 1000 / PIXEL_UM * (runs / (runs - 1)) ** 0.5
            gaps_px.append(gap_px)
            own_px = u_px[mark.mark, number]
            gaps_u.append(gap_px / np.hypot(own_px, u_px.get((first.mark, number), own_px)))
    errors_u = [mark.deviation_mm / mark.u_mm for mark in others]
    codes = {warning.code for warning in record.warnings}
    return Outcome(RUNS * count, len(u_px), gaps_px, gaps_u, errors_u, codes)


def _row(name: str, jobs: list[Outcome]) -> list[Cell]:
    gaps_px, gaps_u, errors_u = (
        np.abs([value for job in jobs for value in getattr(job, field)])
        for field in ("gaps_px", "gaps_u", "errors_u")
    )
    used = f"{sum(job.used for job in jobs)} of {sum(job.frames for job in jobs)}"
    disagreeing = sum("run_disagrees" in job.warnings for job in jobs)
    largest = [float(values.max(initial=0)) for values in (gaps_u, errors_u)]
    return [name, len(jobs), used, rms(gaps_px), rms(gaps_u), *largest, disagreeing]
