"""Measuring every image of a job, in pixels."""

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from gaugemark.datasets.images import load_image, read_named, split_page
from gaugemark.datasets.paths import explaining_read_errors, resolve
from gaugemark.job.model import Job, JobImage
from gaugemark.measure.messages import InputError, LimitError, Text
from gaugemark.pipeline.versions import versions
from gaugemark.pipeline.workers import map_in_workers
from gaugemark.records.files import sha256_of_file
from gaugemark.records.model import ImageEntry, Record, Role
from gaugemark.vision.dial.model import FocusStack
from gaugemark.vision.marks.model import Mark
from gaugemark.vision.pixels import Array

Progress = Callable[[int, int], None]
Use = tuple[str, Role]  # an image's name, and what is looked for in it
Found = tuple[ImageEntry, Text | None]  # the text says why the image could not be read


@dataclass(frozen=True)
class Detections:
    """One entry for each of the job's images, in the job's order."""

    entries: tuple[ImageEntry, ...] = ()
    focus: FocusStack | None = None
    failures: Mapping[str, Text] = field(default_factory=dict)  # unreadable images, by name


@dataclass(frozen=True)
class Search:
    """Every setting that detection depends on."""

    kind: str
    size_px: float | None
    divisions: int | None
    zero_deg: float

    @classmethod
    def of(cls, settings: Mapping[str, Any], pixel_um: float | None) -> "Search":
        marks, dial = settings.get("marks", {}), settings.get("dial", {})
        size_px = marks["size_mm"] * 1000 / pixel_um if "size_mm" in marks and pixel_um else None
        return cls(
            marks.get("kind", "auto"), size_px, dial.get("divisions"), dial.get("axis_deg", 0.0)
        )

    @classmethod
    def of_job(cls, job: Job) -> "Search":
        return cls.of(job.settings, job.camera.pixel_um if job.camera else None)


def detect(
    job: Job, workers: int = 1, progress: Progress | None = None, reuse: Record | None = None
) -> Detections:
    steps = detect_steps(job, reuse, workers)
    while True:
        try:
            done, total = next(steps)
        except StopIteration as finished:
            return finished.value
        if progress:
            progress(done, total)


def detect_steps(
    job: Job, reuse: Record | None = None, workers: int = 1
) -> Generator[tuple[int, int], None, Detections]:
    """Yields (done, total) after each image. What ``reuse`` measured the same way is kept."""
    uses = list(dict.fromkeys((image.name, image.role) for image in job.images))
    found: dict[Use, Found] = {}
    for use, entry in _still_valid(job, set(uses), reuse):
        found[use] = entry, None
        yield len(found), len(uses)
    pending = [use for use in uses if use not in found]
    measure = partial(measure_image, job.folder, Search.of_job(job))
    for use, outcome in zip(pending, map_in_workers(measure, pending, workers), strict=True):
        found[use] = outcome
        yield len(found), len(uses)
    entries = tuple(_in_place(found[image.name, image.role][0], image) for image in job.images)
    failures = {name: failure for (name, _), (_, failure) in found.items() if failure}
    stack = [image for image in job.images if image.role == "focus"]
    if reuse and not pending and _has_same_stack(job, reuse):
        focus = reuse.focus
    else:
        focus = None if failures else focus_of(job.folder, stack)
    return Detections(entries, focus, failures)


def focus_of(folder: Path, stack: Sequence[JobImage]) -> FocusStack | None:
    if not stack:
        return None
    from gaugemark.vision.dial.focus import measure_focus

    frames = _LazyFrames(folder, [image.name for image in stack])
    return measure_focus(frames, [image.z_mm or 0.0 for image in stack])


class _LazyFrames(Sequence[Array]):
    def __init__(self, folder: Path, names: list[str]) -> None:
        self._folder, self._names = folder, names

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, index: Any) -> Any:
        return read_named(self._folder, self._names[index])


def measure_image(folder: Path, search: Search, use: Use) -> Found:
    name, role = use
    file, page = split_page(name)
    path = resolve(folder, file)
    try:
        image = load_image(path, page)
    except LimitError:
        raise
    except InputError as error:  # kept, so that the operator can exclude the image
        return ImageEntry(name, role, _hash_of(folder, name), 0, 0), error.text
    height_px, width_px = image.pixels.shape[:2]
    entry = ImageEntry(name, role, image.sha256, width_px, height_px, image.simulated)
    if role == "frame":
        return replace(entry, detected_marks=_find_marks(image.pixels, search, name)), None
    if role == "focus":
        return entry, None
    from gaugemark.vision.dial import read_dial

    dial = read_dial(image.pixels, search.divisions, search.zero_deg)
    return replace(entry, detected_dial=dial), None


def _find_marks(pixels: Array, search: Search, name: str) -> tuple[Mark, ...]:
    from gaugemark.vision.marks import find_marks

    try:
        return find_marks(pixels, search.kind, search.size_px)
    except ValueError as error:
        raise InputError(
            f"{name}: {error}. Check [marks] size_mm and [camera] pixel_um.",
            f"{name}：无法按给定尺寸查找标记（{error}）。"
            "请检查 [marks] size_mm 和 [camera] pixel_um。",
        ) from error


def _in_place(entry: ImageEntry, image: JobImage) -> ImageEntry:
    return replace(entry, run=image.run, segment=image.segment, x_mm=image.x_mm, y_mm=image.y_mm)


def _hash_of(folder: Path, name: str) -> str:
    path = resolve(folder, split_page(name)[0])
    with explaining_read_errors(path):
        return sha256_of_file(path)


def _still_valid(
    job: Job, wanted: set[Use], record: Record | None
) -> Iterator[tuple[Use, ImageEntry]]:
    if record is None or record.versions.get("gaugemark") != versions()["gaugemark"]:
        return
    if Search.of(record.settings, (record.camera or {}).get("pixel_um")) != Search.of_job(job):
        return
    for use, entry in {(entry.image, entry.role): entry for entry in record.images}.items():
        if use in wanted and entry.width_px and entry.sha256 == _hash_of(job.folder, entry.image):
            yield use, entry.as_detected()


def _has_same_stack(job: Job, record: Record) -> bool:
    is_whole = not any(entry.excluded for entry in record.images if entry.role == "focus")
    return is_whole and record.tables.get("dial") == job.tables.get("dial")
