"""What whole commands cost: start-up, a job of large frames, a stitched image, a certificate."""

import sys
import tempfile
import time
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

import gaugemark
from benchmarks.common import Table
from benchmarks.processes import GAUGEMARK, cost_of, least_seconds
from gaugemark.datasets.images import encode_png, read_image
from gaugemark.datasets.simulate.marker_job import write_marker_job
from gaugemark.datasets.simulate.marks import MarkShape, render_frame
from gaugemark.datasets.simulate.overdrawing import overdraw

TILE_PX = 2000
STITCHED_JOB = """spec = "gauge-length-marker"
[camera]
pixel_um = 5
[marks]
pitch_mm = 10
count = {count}
[frames]
table = "frames.csv"
"""


def run(quick: bool) -> list[Table]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = [
            _against("`--help`, against importing numpy and cv2", *_start_up()),
            *_large_frames(folder / "large", 4 if quick else 11),
        ]
        demo = cost_of(*GAUGEMARK, "demo", folder / "demo")
        certificate_s = least_seconds(*GAUGEMARK, "report", folder / "demo/marker", repeats=3)
        tiles = 6 if quick else 30
        stitched = cost_of(*GAUGEMARK, "run", _stitched_job(folder / "stitched", tiles))
    whole = [
        ["`demo`", demo.seconds, f"{demo.peak_mb:.0f}"],
        ["`report`, a certificate", certificate_s, None],
        [
            f"`run`, one {tiles * TILE_PX:,} × 2,000 px image",
            stitched.seconds,
            f"{stitched.peak_mb:.0f}",
        ],
    ]
    return [
        Table("Commands against their floor", ["Case", "Time (s)", "Floor (s)", "Ratio"], rows),
        Table("Whole commands", ["Command", "Time (s)", "Peak memory (MB)"], whole),
    ]


def _against(case: str, seconds: float, floor_s: float) -> list[str | float]:
    return [case, seconds, floor_s, seconds / floor_s]


def _start_up() -> tuple[float, float]:
    commands = (*GAUGEMARK, "--help"), (sys.executable, "-c", "import numpy, cv2")
    return _least_in_turn(*(partial(least_seconds, *one, repeats=1) for one in commands), 12)


def _least_in_turn(
    work: Callable[[], float], floor: Callable[[], float], repeats: int
) -> tuple[float, float]:
    """In turn, so that both meet the same changes of the machine's speed."""
    works_s, floors_s = zip(*((work(), floor()) for _ in range(repeats)), strict=True)
    return min(works_s), min(floors_s)


def _large_frames(folder: Path, count: int) -> Iterator[list[str | float]]:
    """Processor time after start-up. A PNG's cost depends on how its writer filtered the rows."""
    write_marker_job(folder, count=count, defects=(), frame_px=(2448, 2048), pixel_um=2.0)
    paths = sorted(folder.glob("frames/*.png"))
    gaugemark.run(folder, out=folder / "start-up")
    case = "A job of 5-megapixel PNG frames {}, against decoding them with OpenCV"
    yield _against(case.format("that OpenCV wrote"), *_job_and_floor(folder, paths))
    for path in paths:
        Image.fromarray(read_image(path)).save(path, compress_level=3)
    yield _against(case.format("that Pillow wrote"), *_job_and_floor(folder, paths))
    bare = {path: read_image(path) for path in paths}
    for ink in ("green", "white"):
        for path, pixels in bare.items():
            path.write_bytes(encode_png(overdraw(pixels, size_px=225, ink=ink).image))
        yield _against(case.format(f"with {ink} tools"), *_job_and_floor(folder, paths))


def _job_and_floor(folder: Path, paths: list[Path]) -> tuple[float, float]:
    def decode() -> None:
        for path in paths:
            cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_UNCHANGED)

    def spent(work: Callable[[], object]) -> float:
        return timeit.timeit(work, "import gc; gc.enable()", time.process_time, number=1)

    return _least_in_turn(lambda: spent(lambda: gaugemark.run(folder)), lambda: spent(decode), 4)


def _stitched_job(folder: Path, count: int) -> Path:
    shape = MarkShape("punch", 1000.3, 1000.6, 90)
    pixels = np.hstack([render_frame([shape], TILE_PX, TILE_PX, seed) for seed in range(count)])
    folder.mkdir()
    (folder / "specimen.png").write_bytes(encode_png(pixels, simulated=True))
    (folder / "frames.csv").write_text("image\nspecimen.png\n")
    (folder / "job.toml").write_text(STITCHED_JOB.format(count=count))
    return folder
