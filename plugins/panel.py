"""The job's page as a dock widget in a napari of one's own, of which it changes nothing."""

from pathlib import Path
from typing import Any

from qtpy.QtCore import QEvent, QEventLoop, QSize, Qt
from qtpy.QtWidgets import QSizePolicy, QWidget

from gaugemark.plugins.bench import Bench
from gaugemark.plugins.canvas import Canvas
from gaugemark.plugins.desk import Desk
from gaugemark.plugins.job_paths import dropped_folder, is_job
from gaugemark.plugins.pages.job_page import JobPage
from gaugemark.plugins.widgets.basics import (
    STYLE,
    ask_folder,
    button,
    column,
    ensure_chinese_font,
    fill,
    label,
    row,
)
from gaugemark.plugins.widgets.new_job import NewJobDialog
from gaugemark.plugins.widgets.people import corner
from gaugemark.plugins.widgets.tasks import Steps
from gaugemark.words import Language, Text, tr

WIDTH_PX = 560
NO_JOB = tr("Open a job, or drop its folder here. The start page comes with: gaugemark review")


class ReviewPanel(QWidget):
    def __init__(self, napari_viewer: Any) -> None:
        super().__init__()
        ensure_chinese_font()
        # napari hands plugins a proxy, which would wrap every layer and array that we pass.
        viewer = getattr(napari_viewer, "__wrapped__", napari_viewer)
        self.bench = Bench(self)
        self.desk = Desk(self.bench, self)
        self.canvas = Canvas(self.desk, self, viewer)
        self.setStyleSheet(STYLE)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self.setAcceptDrops(True)
        self._body = self._build()
        fill(self, self._body, margin_px=2)
        for signal in (self.desk.changed, self.desk.task.started, self.desk.said):
            signal.connect(self._show_hint, Qt.ConnectionType.QueuedConnection)
        self.destroyed.connect(lambda *_, canvas=self.canvas: canvas.release())

    def take(self, path: Path) -> None:
        if path.is_dir() and not is_job(path):
            self._new(path.absolute())
        elif self.page.leave():
            self.page.open(path)

    def set_language(self, language: Language) -> None:
        if self.page.leave():
            self.bench.set_language(language)
            tab, old, self._body = self.page.state, self._body, self._build()
            self.layout().replaceWidget(old, self._body)
            self.page.resume(tab)
            old.hide()
            old.deleteLater()

    def wait_for(self, steps: Steps, title: Text) -> Any:
        """For napari's readers, which must return their layers: the work runs off the main
        thread, with the window alive. None if it fails or is cancelled."""
        results: list[Any] = []
        loop = QEventLoop()
        self.desk.task.start(steps, results.append, title)
        self.desk.task.ended.connect(loop.quit)
        loop.exec()
        return results[0] if results else None

    def sizeHint(self) -> QSize:
        return QSize(WIDTH_PX, super().sizeHint().height())

    def hideEvent(self, event: QEvent) -> None:
        if not event.spontaneous() and not self.window().isVisible():  # napari is closing
            self.page.leave()
            self.desk.task.cancel()
            self.canvas.easel.stop_work()

    def dragEnterEvent(self, event: Any) -> None:
        event.setAccepted(dropped_folder(event) is not None)

    def dropEvent(self, event: Any) -> None:
        if path := dropped_folder(event):
            event.acceptProposedAction()
            self.take(path)

    def _build(self) -> QWidget:
        language = self.bench.language
        self.page = JobPage(self.desk, self.canvas)
        files = (
            button(tr("Open…").to(language), self._open),
            button(tr("New…").to(language), self._new),
        )
        self._hint = label(NO_JOB.to(language), "hint")
        header = row(*files, None, corner(self.bench, self.set_language))
        body = column(header, self._hint, self.page)
        body.layout().setStretchFactor(self._hint, 1)
        self._show_hint()
        return body

    def _show_hint(self) -> None:
        is_in_use = bool(self.desk.file or self.desk.task.busy or self.page.banner.notes)
        self._hint.setVisible(not is_in_use)
        self.page.setVisible(is_in_use)

    def _open(self) -> None:
        title = tr("Choose a job's folder").to(self.bench.language)
        for folder in ask_folder(self, title, self.bench.laboratory):
            self.take(folder)

    def _new(self, images: Path | None = None) -> None:
        title = tr("The folder for the laboratory's jobs").to(self.bench.language)
        known = self.bench.laboratory
        for folder in [known] if known else ask_folder(self, title, None):
            self.bench.set_laboratory(folder)
            if self.page.leave():
                NewJobDialog(
                    self, self.bench, folder, lambda job: self.page.open(job, True), images
                ).open()


def panel_of(viewer: Any) -> ReviewPanel:
    """The viewer's panel, opened if need be."""
    dock, panel = viewer.window.add_plugin_dock_widget("gaugemark", "Review")
    dock.show()
    return panel
