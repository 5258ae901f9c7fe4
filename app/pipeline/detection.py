"""Measuring every image of a job, in pixels."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from gaugemark.datasets.images import load_image, split_page
from gaugemark.datasets.paths import explaining_read_errors, resolve
from gaugemark.job.model import Job, JobImage, Role
from gaugemark.pipeline.kinds import kind_of
from gaugemark.pipeline.kinds.model import Detections, JobKind, Search
from gaugemark.pipeline.workers import map_in_workers
from gaugemark.records.model import ImageEntry, Record
from gaugemark.storage.files import sha256_of_file
from gaugemark.version import measuring_code
from gaugemark.words import InputError, LimitError, Text

Progress = Callable[[int, int], None]
Use = tuple[str, Role]  # an image's name, and what is looked for in it
Found = tuple[ImageEntry, Text | None]  # the text says why the image could not be read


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
    kind = kind_of(job.spec)
    measure = partial(measure_image, job.folder, kind, Search.of_job(job))
    for use, outcome in zip(pending, map_in_workers(measure, pending, workers), strict=True):
        found[use] = outcome
        yield len(found), len(uses)
    entries = tuple(_in_place(found[image.name, image.role][0], image) for image in job.images)
    failures = {name: failure for (name, _), (_, failure) in found.items() if failure}
    return kind.detect_together(
        job, Detections(entries, None, failures), None if pending else reuse
    )


def measure_image(folder: Path, kind: JobKind, search: Search, use: Use) -> Found:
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
    return kind.detect(entry, image.pixels, search), None


def _in_place(entry: ImageEntry, image: JobImage) -> ImageEntry:
    return replace(entry, run=image.run, segment=image.segment, x_mm=image.x_mm, y_mm=image.y_mm)


def _hash_of(folder: Path, name: str) -> str:
    path = resolve(folder, split_page(name)[0])
    with explaining_read_errors(path):
        return sha256_of_file(path)


def _still_valid(
    job: Job, wanted: set[Use], record: Record | None
) -> Iterator[tuple[Use, ImageEntry]]:
    if record is None or record.versions.get("code") != measuring_code():
        return
    if Search.of(record.settings, (record.camera or {}).get("pixel_um")) != Search.of_job(job):
        return
    for use, entry in {(entry.image, entry.role): entry for entry in record.images}.items():
        if use in wanted and entry.width_px and entry.sha256 == _hash_of(job.folder, entry.image):
            yield use, entry.as_detected()
