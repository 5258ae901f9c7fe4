"""Long work, off the main thread, that can be cancelled between its steps."""

from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Event
from typing import Any

from qtpy.QtCore import QObject, Qt, QTimer, Signal
from qtpy.QtWidgets import QProgressBar, QWidget

from gaugemark.plugins.widgets.basics import CANCEL, button, fill, label, row
from gaugemark.review.log import explain
from gaugemark.words import Language, Text

Steps = Generator[Any, None, Any]

# The job, its thumbnails, the shown picture and a preview must not queue for one core.
THREADS = ThreadPoolExecutor(8, "gaugemark")
QUIET_MS = 400


class Task(QObject):
    """Runs one generator at a time. Starting another cancels the one before."""

    started = Signal(object)  # its title
    stepped = Signal(object)  # what the generator yields
    failed = Signal(object)  # a Text
    ended = Signal()  # however it ended
    _reported = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._cancelled: Event | None = None  # of the work in hand
        self._then: Callable[[Any], Any] | None = None
        self._reported.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._cancelled is not None

    def start(
        self, steps: Steps, then: Callable[[Any], Any] | None = None, title: Text | None = None
    ) -> None:
        """``then`` gets what the generator returns, on the main thread."""
        self.cancel()
        self._cancelled, self._then = Event(), then
        THREADS.submit(self._work, steps, self._cancelled)
        self.started.emit(title)

    def cancel(self) -> None:
        if self._cancelled is not None:
            self._cancelled.set()
            self._cancelled = self._then = None
            self.ended.emit()

    def _work(self, steps: Steps, cancelled: Event) -> None:
        with suppress(RuntimeError):  # its page has gone
            for kind, value in _reports(steps):
                if cancelled.is_set():
                    return
                self._reported.emit((cancelled, kind, value))

    def _receive(self, report: tuple[Event, str, Any]) -> None:
        work, kind, value = report
        if work is not self._cancelled:  # from a cancelled worker's last step
            return
        if kind == "step":
            self.stepped.emit(value)
            return
        then, self._cancelled, self._then = self._then, None, None
        try:
            if kind == "failed":
                self.failed.emit(value)
            elif then:
                then(value)
        finally:
            if not self.busy:
                self.ended.emit()


def in_one_step(work: Callable[..., Any], *arguments: Any) -> Steps:
    """A plain call as a task."""
    yield None
    return work(*arguments)


def _reports(steps: Steps) -> Generator[tuple[str, Any], None, None]:
    try:
        while True:
            yield "step", next(steps)
    except StopIteration as end:
        yield "done", end.value
    except Exception as error:
        yield "failed", explain(error)


class Progress(QWidget):
    """A task's title, bar and cancel button, shown while it runs. Steps are (done, total).

    A ``quiet`` one shows only if the work takes a while.
    """

    def __init__(self, task: Task, language: Language, quiet: bool = False) -> None:
        super().__init__()
        self._task, self._language, self._quiet = task, language, quiet
        self._title = label(wrap=False)
        self.bar = QProgressBar()
        self.bar.setFormat("%v / %m")
        self.cancel_button = button(CANCEL.to(language), task.cancel)
        fill(self, row(self._title, self.bar, self.cancel_button))
        self.hide()
        task.started.connect(self._start)
        task.stepped.connect(self._advance)
        task.ended.connect(self.hide)

    def _start(self, title: Text | None) -> None:
        self._title.setText(title.to(self._language) if title else "")
        self.bar.setRange(0, 0)
        if self._quiet:
            QTimer.singleShot(QUIET_MS, self, lambda: self.setVisible(self._task.busy))
        else:
            self.show()

    def _advance(self, step: tuple[int, int] | None) -> None:
        done, total = step or (0, 0)
        self.bar.setRange(0, total if done < total else 0)
        self.bar.setValue(done)
