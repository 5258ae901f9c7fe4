"""Reading position readouts: simulated ones in fonts that the network never saw, and real ones."""

import csv
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import numpy as np

from benchmarks.common import SHARED, Cell, Table
from benchmarks.readouts_fonts import UNSEEN, font_files
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate import readouts as simulated
from gaugemark.datasets.simulate.segments import Segments
from gaugemark.vision.readouts import Readout, hold_together, read_readout

JOB_LENGTH = 25  # readouts of one box; a job of 31 marks has 93
REAL_BOXES = {  # left, top, width, height of each line; model-labelled
    "touchscreen.jpg": [(195, 144, 29, 10), (191, 155, 32, 10), (193, 167, 29, 10)],
    "lathe-decimal-comma.png": [(300, 391, 99, 41), (275, 453, 117, 42), (262, 513, 123, 43)],
    "cnc-position.jpg": [(370, 115, 261, 45), (405, 162, 227, 45), (375, 209, 258, 46)],
}


@dataclass(frozen=True)
class Series:
    """What one box shows over one job."""

    face: str
    style: simulated.Style
    texts: list[str]
    values_mm: list[float]

    def boxes(self) -> list[np.ndarray]:
        width, height = simulated.box_for(max(self.texts, key=len), self.style)
        size_px = width + 2 * self.style.size_px, height
        return [simulated.render_readout(text, self.style, size_px) for text in self.texts]


def run(quick: bool) -> list[Table]:
    jobs = 40 if quick else 400
    tables = [_clean(jobs), _spoilt(jobs // 4)]
    return [*tables, _real(SHARED / "images/real")] if SHARED else tables


def simulated_series(count: int, seed: int, system_fonts: bool = True) -> Iterator[Series]:
    rng = np.random.default_rng(seed)
    fonts = [path for paths in font_files(UNSEEN).values() for path in paths if system_fonts]
    bundled = [str(path) for path in Path(str(files("noto_cjk_sans_jp_regular"))).rglob("*.otf")]
    faces = [None, *bundled, *fonts]
    for index in range(count):
        face = Segments.random(rng) if index % 4 == 3 else faces[rng.integers(len(faces))]
        name = "seven segments" if isinstance(face, Segments) else Path(face or "Aileron").stem
        decimals = int(rng.integers(3, 5))
        values = rng.uniform(-200, 60) + 10 * np.arange(JOB_LENGTH) + rng.normal(0, 0.3, JOB_LENGTH)
        is_type = name != "seven segments" and "DSEG" not in name
        form = rng.choice(["{}", "{}", "{}", "X {}", "Y: {}", "{} mm"]) if is_type else "{}"
        plus = "+" if is_type and rng.random() < 0.15 else ""
        point = "," if "DSEG" not in name and rng.random() < 0.25 else "."
        numbers = [f"{value:{plus}.{decimals}f}" for value in values]
        texts = [form.format(number.replace(".", point)) for number in numbers]
        yield Series(name, simulated.random_style(rng, face), texts, list(map(float, numbers)))


def spoilt(box: np.ndarray, how: str, series: Series, rng: np.random.Generator) -> np.ndarray:
    """The box with something over its text, or with the window moved so far as to cut it."""
    edge = round((series.style.surround_px + 1) * series.style.scaling) + 1
    inner = box[edge:-edge, edge:-edge].astype(int)
    inked = edge + np.flatnonzero(np.ptp(inner - inner[:, :1], axis=0).max(axis=1) > 80)
    x_px = int(rng.uniform(inked[0], inked[-1]))
    if how in simulated.COVERS:
        return simulated.covered(box, how, x_px, rng, 19 * series.style.scaling)
    box, side = box.copy(), slice(x_px) if rng.random() < 0.5 else slice(x_px, None)
    if how == "another window":
        box[:, side] = (240, 240, 240) if series.style.paper != (240, 240, 240) else 255
        return box
    rows = int(rng.uniform(0.35, 0.5) * len(box)) * int(rng.choice([-1, 1]))
    return np.roll(box, rows, axis=0)


def _tally(readouts: list[Readout] | tuple[Readout, ...], truth_mm: list[float]) -> Counter[str]:
    return Counter(
        "refused" if one.fault else "read" if one.value_mm == true else "misread"
        for one, true in zip(readouts, truth_mm, strict=True)
    )


def _clean(jobs: int) -> Table:
    alone, held = defaultdict(Counter), defaultdict(Counter)
    faces, seconds = set(), 0.0
    for series in simulated_series(jobs, seed=31):
        boxes, start = series.boxes(), time.process_time()
        readouts = [read_readout(box) for box in boxes]
        seconds += time.process_time() - start
        style, together = series.style, hold_together(readouts)
        is_type = series.face != "seven segments" and "DSEG" not in series.face
        kind = f"type, {'11 to 13' if style.size_px < 14 else 'from 14'} px"
        faces |= {series.face}
        for group in (
            kind if is_type else "seven segments",
            f"stretched by {style.scaling:g}",
            "all",
        ):
            alone[group] += _tally(readouts, series.values_mm)
            held[group] += _tally(together, series.values_mm)
    rows: list[list[Cell]] = []
    for group in sorted(alone):
        count = alone[group].total()
        shares = [
            (f"{100 * t[group]['read'] / count:.2f}", t[group]["misread"]) for t in (alone, held)
        ]
        rows.append([group, count, *shares[0], *shares[1]])
    each_ms = 1000 * seconds / (jobs * JOB_LENGTH)
    title = f"Simulated readouts in {len(faces)} unseen faces, {each_ms:.1f} ms a box"
    headers = ["Readouts", "Count", "Read alone (%)", "Misread", "Read in a job (%)", "Misread"]
    return Table(title, headers, rows)


def _spoilt(jobs: int) -> Table:
    rng, tallies, errors = np.random.default_rng(2), defaultdict(Counter), defaultdict(list)
    ways = (*simulated.COVERS, "another window", "cut")
    for series in simulated_series(jobs, seed=33):
        boxes = series.boxes()
        places = rng.choice(JOB_LENGTH, len(ways), replace=False)
        for place, how in zip(places, ways, strict=True):
            boxes[place] = spoilt(boxes[place], how, series, rng)
        together = hold_together([read_readout(box) for box in boxes])
        for place, how in zip(places, ways, strict=True):
            tallies[how] += _tally([together[place]], [series.values_mm[place]])
            if (value_mm := together[place].value_mm) not in (None, series.values_mm[place]):
                errors[how].append(f"{value_mm - series.values_mm[place]:.4g}")
    headers = ["By", "Refused", "Read", "Misread", "Misread by (mm)"]
    rows = [
        [how, t["refused"], t["read"], t["misread"], ", ".join(errors[how])]
        for how, t in tallies.items()
    ]
    return Table("Covered and cut readouts in a job", headers, rows)


def _real(folder: Path) -> Table:
    rows: list[list[Cell]] = []
    for label in csv.DictReader((folder / "readouts.csv").read_text("utf-8").splitlines()):
        path = folder / label["file"]
        image = read_image(path)
        for text, (x, y, w, h) in zip(label["text"].split("|"), REAL_BOXES[path.name], strict=True):
            readout = read_readout(image[y : y + h, x : x + w])
            rows.append([path.stem, text, readout.text, readout.fault])
    headers = ["Photograph", "Label", "Best reading", "Refused as"]
    return Table("Real displays, against model labels", headers, rows)
