"""Measuring every image of a job, in pixels.

A specimen's marks are alike. A few frames are searched first, for any mark, and the rest for the
kind and size that those agree on. Which frames go first depends on their stage positions alone,
so the table's order and the number of workers change nothing.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from gaugemark.datasets.images import load_image, split_page
from gaugemark.datasets.paths import explaining_read_errors, resolve
from gaugemark.job.model import Job, JobImage, Role
from gaugemark.pipeline.kinds import kind_of
from gaugemark.pipeline.kinds.model import Detections, JobKind, Search
from gaugemark.pipeline.screens import cut
from gaugemark.pipeline.workers import map_in_workers
from gaugemark.records.model import ImageEntry, Record
from gaugemark.storage.files import sha256_of_file
from gaugemark.version import measuring_code
from gaugemark.vision.usual_mark import UsualMark, agree
from gaugemark.words import InputError, LimitError, Text

Progress = Callable[[int, int], None]
Use = tuple[str, Role]  # an image's name, and what is looked for in it
Found = tuple[ImageEntry, Text | None]  # the text says why the image could not be read

SCOUTS = (3, 7)  # frames that are searched for any mark: the second number if the first disagree
FEWEST_FOR_WORKERS = 8  # beside a job's bulk, fewer frames are measured before workers have started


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
    work = _Work(job, reuse)
    frames = work.frames()
    usual = yield from work.scout(frames)
    yield from work.measure([use for use in work.uses if use not in work.found], usual, workers)
    usual = usual or work.agreed(frames)
    unsettled = [use for use in frames if work.needs_help(use, usual)]
    yield from work.measure(
        unsettled, usual, workers if len(unsettled) >= FEWEST_FOR_WORKERS else 1
    )
    found = work.found
    entries = tuple(_in_place(found[image.name, image.role][0], image) for image in job.images)
    failures = {name: failure for (name, _), (_, failure) in found.items() if failure}
    whole = reuse if reuse and not work.has_measured else None
    return work.kind.detect_together(job, Detections(entries, None, failures), whole)


def measure_one(job: Job, use: Use, reuse: Record | None) -> ImageEntry:
    """One image as ``reuse`` has it or, if that no longer holds, by itself."""
    kept = dict(_still_valid(job, {use}, reuse)).get(use)
    return kept or measure_image(job.folder, kind_of(job.spec), Search.of_job(job), use)[0]


class _Work:
    """What has been found so far in a job's images."""

    def __init__(self, job: Job, reuse: Record | None) -> None:
        self._job, self.kind = job, kind_of(job.spec)
        self.uses = list(dict.fromkeys((image.name, image.role) for image in job.images))
        self._kept = dict(_still_valid(job, set(self.uses), reuse))
        self.found: dict[Use, Found] = {}
        self.has_measured = False

    def frames(self) -> list[Use]:
        """The frames of a specimen, from one end to the other."""
        frames = [image for image in self._job.images if image.role == "frame"]
        frames.sort(key=lambda one: (one.x_mm or 0.0, one.y_mm or 0.0, one.run, one.name))
        return list(dict.fromkeys((image.name, image.role) for image in frames))

    def scout(self, frames: Sequence[Use]) -> Generator[tuple[int, int], None, UsualMark | None]:
        for count in SCOUTS:
            if len(frames) <= SCOUTS[-1]:
                break
            spread = [frames[(2 * n + 1) * len(frames) // (2 * count)] for n in range(count)]
            yield from self.measure([use for use in spread if use not in self.found], None, 1)
            if usual := self.agreed(list(self.found)):
                return usual
        return None

    def agreed(self, frames: Sequence[Use]) -> UsualMark | None:
        return agree([self.found[use][0].detected_marks for use in frames])

    def needs_help(self, use: Use, usual: UsualMark | None) -> bool:
        entry, failure = self.found[use]
        if usual is None or failure or entry.expected:
            return False
        return not usual.settles(entry.detected_marks, self._job.settings["marks"].get("count"))

    def measure(
        self, uses: Sequence[Use], usual: UsualMark | None, workers: int
    ) -> Iterator[tuple[int, int]]:
        pending = []
        for use in uses:
            if use in self._kept and self._kept[use].expected == usual:
                yield from self._note(use, (self._kept[use], None))
            else:
                pending.append(use)
        search = replace(Search.of_job(self._job), usual=usual)
        measure = partial(measure_image, self._job.folder, self.kind, search)
        for use, outcome in zip(pending, map_in_workers(measure, pending, workers), strict=True):
            self.has_measured = True
            yield from self._note(use, outcome)

    def _note(self, use: Use, outcome: Found) -> Iterator[tuple[int, int]]:
        is_new = use not in self.found
        self.found[use] = outcome
        if is_new:
            yield len(self.found), len(self.uses)


def measure_image(folder: Path, kind: JobKind, search: Search, use: Use) -> Found:
    name, role = use
    file, page = split_page(name)
    path = resolve(folder, file)
    try:
        image = load_image(path, page)
        boxes = search.screen.boxes_in(name, role, image.size_px) if search.screen else {}
    except LimitError:
        raise
    except InputError as error:  # kept, so that the operator can exclude the image
        return ImageEntry(name, role, _hash_of(folder, name), 0, 0), error.text
    pixels = cut(image.pixels, boxes.get("video"))
    height_px, width_px = pixels.shape[:2]
    entry = ImageEntry(name, role, image.sha256, width_px, height_px, image.simulated)
    entry = replace(entry, expected=search.usual, video_px=boxes.get("video"))
    return kind.detect(entry, pixels, search), None


def _in_place(entry: ImageEntry, image: JobImage) -> ImageEntry:
    return replace(
        entry,
        run=image.run,
        segment=image.segment,
        x_mm=image.x_mm,
        y_mm=image.y_mm,
        z_mm=image.z_mm,
    )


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
