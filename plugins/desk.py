"""The open job and what is selected in it. Every page of the job follows this."""

from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

from qtpy.QtCore import QObject, Signal

from gaugemark.job import find_job_file
from gaugemark.plugins.bench import Bench
from gaugemark.plugins.widgets.notes import GO_THERE, Note, Remedy
from gaugemark.plugins.widgets.tasks import Task
from gaugemark.review.places import FormWords, Place
from gaugemark.review.session import Progress, Review, open_steps
from gaugemark.review.stops import Stop, nearest_stop, next_flagged
from gaugemark.words import InputError, Language, Text, tr

MEASURING = tr("Measuring")
NOTHING_LEFT = tr("Nothing is left to look at. Sign off under Finish.")


class Desk(QObject):
    changed = Signal()  # another job, or other results
    moved = Signal(bool)  # another selection, and whether to bring it into sight
    said = Signal(object, bool)  # a Text or None, and whether it is an error
    pointed = Signal(object)  # at a Place of the forms

    def __init__(self, bench: Bench, parent: QObject) -> None:
        super().__init__(parent)
        self.bench, self.task = bench, Task(self)
        self.file: Path | None = None  # also of a job that did not open, so that it can be edited
        self.review: Review | None = None
        self.selected: Stop | None = None
        self.prepare_images: Callable[[], Any] = lambda: None  # slow, so it runs with the measuring
        self.task.failed.connect(self.complain)

    @property
    def language(self) -> Language:
        return self.bench.language

    @property
    def stops(self) -> tuple[Stop, ...]:
        return self.review.stops if self.review else ()

    def complain(self, text: Text) -> None:
        self.said.emit(text, True)

    def tell(self, text: Text | None) -> None:
        self.said.emit(text, False)

    def notes_of(self, role: str, *texts: Text) -> list[Note]:
        """In the words of the forms, each with the way to its field."""
        words = FormWords(self.file if texts else None)
        lines = (line for text in texts for line in words.of(text))
        return [Note(line, role, self.way_to(place)) for line, place in lines]

    def way_to(self, place: Place | None) -> tuple[Remedy, ...]:
        return ((GO_THERE, lambda: self.pointed.emit(place)),) if place else ()

    def close(self, coming: Path | None = None) -> None:
        """Clear the desk, for the job at ``coming`` if there is one."""
        self.review = self.selected = self.file = None
        self.task.cancel()
        self.tell(None)
        try:
            self.file = coming and find_job_file(coming).absolute()
        except InputError as error:
            self.complain(error.text)
        self.changed.emit()

    def measure(self, then: Callable[[], None] = lambda: None) -> None:
        """Read the job again. Its old results are gone at once, since they may be stale."""

        def show(review: Review) -> None:
            self.take_up(review)
            then()

        if self.file:
            self.close(self.file)
            self.task.start(self._steps(self.file), show, MEASURING)

    def take_up(self, review: Review) -> None:
        self.review, self.file = review, review.job.file
        self.refresh()
        self.tell(review.notice)

    def refresh(self, image: str | None = None, at_px: tuple[float, float] | None = None) -> None:
        """Show new results, with the stop at ``at_px`` in ``image`` selected; else the same one."""
        before, self.selected = self.selected, None
        self.changed.emit()
        if before and self.stops:
            image = image or before.entry.image
            stop = nearest_stop(self.stops, image, at_px or before.at_px) or self.stops[0]
            self.select(stop, look=stop.entry.image != before.entry.image)
        elif self.stops:
            self.select(self.stops[0])

    def select(self, stop: Stop, look: bool = True) -> None:
        self.selected = stop
        self.moved.emit(look)

    def step(self, by: int) -> None:
        if self.selected:
            self.tell(None)
            self.select(self.stops[(self.stops.index(self.selected) + by) % len(self.stops)])

    def go_to_next_flagged(self) -> None:
        stop = next_flagged(self.stops, self.selected)
        self.tell(None if stop or not self.stops else NOTHING_LEFT)
        if stop:
            self.select(stop)

    def _steps(self, file: Path) -> Generator[Progress, None, Review]:
        review = yield from open_steps(file, self.bench.operator)
        if review.stops:
            self.prepare_images()
        return review
