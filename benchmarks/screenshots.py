"""The reference job of screenshots: as it is, and with its readouts drawn in unseen faces."""

import csv
import tempfile
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from benchmarks.common import SHARED, Cell, Table
from benchmarks.readouts import simulated_series
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.readouts import Style, box_for, render_readout
from gaugemark.pipeline.detection import detect
from gaugemark.pipeline.evaluation import evaluate
from gaugemark.pipeline.screens import cut, with_readouts
from gaugemark.records.model import ImageEntry, Record
from gaugemark.records.store import open_job
from gaugemark.words import UserError


def run(quick: bool) -> list[Table]:
    if SHARED is None:
        return []
    source = SHARED / "images/simulated/screenshot-job"
    job, shown = open_job(source), _rows(source / "readouts.csv")
    found = detect(job)
    screens = [read_image(source / entry.image) for entry in found.entries]
    records, refused = [], 0
    for series in simulated_series(8 if quick else 60, seed=7):
        with tempfile.TemporaryDirectory() as folder:
            for entry, screen, row in zip(found.entries, screens, shown, strict=True):
                _write_redrawn(Path(folder), entry, screen, row, series.style)
            entries = with_readouts(replace(job, folder=Path(folder)), found.entries)
        try:
            records.append(evaluate(job, replace(found, entries=entries), []))
        except UserError:
            refused += 1
    rows = [
        ["as it is", 0, *_scores([evaluate(job, found, [])], source)],
        [f"in {len(records) + refused} other styles", refused, *_scores(records, source)],
    ]
    headers = ["Job", "Refused", "Frames used", "Left out", "Misread and used", "Largest (µm)"]
    return [Table("The simulated reference job of screenshots", headers, rows)]


def _write_redrawn(
    folder: Path, entry: ImageEntry, screen: np.ndarray, row: dict[str, str], style: Style
) -> None:
    """The style is drawn unstretched, and made as much smaller as the job's boxes ask."""
    screen, size_px = screen.copy(), entry.readouts[0].box_px[2:]
    style = replace(style, scaling=1.0)
    while np.any(np.greater(box_for("-88.8888", style), size_px)):
        style = replace(style, size_px=style.size_px - 1)
    for one in entry.readouts:
        cut(screen, one.box_px)[:] = render_readout(row[f"{one.axis}_mm"], style, size_px)
    path = folder / entry.image
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(cv2.imencode(".png", screen[..., ::-1])[1])


def _scores(records: list[Record], source: Path) -> list[Cell]:
    truth = {int(row["mark"]): float(row["distance_mm"]) for row in _rows(source / "truth.csv")}
    shown = {
        r["image"]: (float(r["x_mm"]), float(r["y_mm"])) for r in _rows(source / "readouts.csv")
    }
    entries = [entry for record in records for entry in record.images]
    used = [entry for entry in entries if not entry.position_fault]
    misread = sum((entry.x_mm, entry.y_mm) != shown[entry.image] for entry in used)
    errors = [one.distance_mm - truth[one.mark] for record in records for one in record.marks]
    return [len(used), len(entries) - len(used), misread, 1000 * float(np.abs(errors).max())]


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))
