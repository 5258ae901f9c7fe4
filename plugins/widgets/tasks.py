"""Long work, off the main thread, that can be cancelled between its steps."""

from collections.abc import Callable, Generator
from typing import Any

from napari.qt.threading import create_worker
from qtpy.QtCore import QObject, QThreadPool, Signal
from qtpy.QtWidgets import QProgressBar, QWidget

from gaugemark.plugins.widgets.basics import CANCEL, button, fill, label, row
from gaugemark.plugins.wording import explain
from gaugemark.words import Language, Text

Steps = Generator[Any, None, Any]

LEAST_THREADS = 4  # the job, its thumbnails and the shown picture must not queue for one core


class Task(QObject):
    """Runs one generator at a time. Starting another cancels the one before."""

    started = Signal(object)  # its title
    stepped = Signal(object)  # what the generator yields
    failed = Signal(object)  # a Text
    ended = Signal()  # however it ended

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._worker: Any = None
        self._ticket = object()
        self._then: Callable[[Any], Any] | None = None
        pool = QThreadPool.globalInstance()
        pool.setMaxThreadCount(max(pool.maxThreadCount(), LEAST_THREADS))

    @property
    def busy(self) -> bool:
        return self._worker is not None

    def start(
        self, steps: Steps, then: Callable[[Any], Any] | None = None, title: Text | None = None
    ) -> None:
        """``then`` gets what the generator returns, on the main thread."""
        self.cancel()
        self._then = then
        self._worker = create_worker(_reporting, steps, self._ticket, _start_thread=False)
        self._worker.yielded.connect(self._receive)
        self.started.emit(title)
        self._worker.start()

    def cancel(self) -> None:
        if self._worker is not None:
            self._worker.quit()
            self._forget()
            self.ended.emit()

    def _forget(self) -> None:
        self._worker, self._then, self._ticket = None, None, object()

    def _receive(self, report: tuple[object, str, Any]) -> None:
        ticket, kind, value = report
        if ticket is not self._ticket:  # from a cancelled worker's last step
            return
        if kind == "step":
            self.stepped.emit(value)
            return
        then = self._then
        self._forget()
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


def _reporting(steps: Steps, ticket: object) -> Generator[tuple[object, str, Any], None, None]:
    try:
        while True:
            yield ticket, "step", next(steps)
    except StopIteration as end:
        yield ticket, "done", end.value
    except Exception as error:
        yield ticket, "failed", explain(error)


class Progress(QWidget):
    """A task's title, bar and cancel button, shown while it runs. Steps are (done, total)."""

    def __init__(self, task: Task, language: Language) -> None:
        super().__init__()
        self._language = language
        self._title = label(wrap=False)
        self.bar = QProgressBar()
        self.bar.setFormat("%v / %m")
        self.cancel_button = button(CANCEL.to(language), task.cancel)
        fill(self, row(self._title, self.bar, self.cancel_button))
        self.setVisible(task.busy)
        task.started.connect(self._start)
        task.stepped.connect(self._advance)
        task.ended.connect(self.hide)

    def _start(self, title: Text | None) -> None:
        self._title.setText(title.to(self._language) if title else "")
        self.bar.setRange(0, 0)
        self.show()

    def _advance(self, step: tuple[int, int] | None) -> None:
        done, total = step or (0, 0)
        self.bar.setRange(0, total if done < total else 0)
        self.bar.setValue(done)
