"""The ways to a job: opening, dropping, making, editing, or simulating one."""

from pathlib import Path
from typing import Any

from qtpy.QtCore import QEvent, QObject
from qtpy.QtWidgets import QWidget

from gaugemark.demo import write_sample
from gaugemark.job.editing import JobEditor
from gaugemark.plugins.desk import Desk
from gaugemark.plugins.job_paths import is_job
from gaugemark.plugins.widgets.fields import ask_folder
from gaugemark.plugins.widgets.job_dialog import JobDialog
from gaugemark.plugins.widgets.new_job import NewJobDialog
from gaugemark.plugins.widgets.tasks import in_one_step
from gaugemark.words import UserError, tr

CHOOSE = tr("Choose a job's folder")
SIMULATING = tr("Simulating images")


class Starting(QObject):
    def __init__(self, desk: Desk, panel: QWidget) -> None:
        super().__init__(panel)
        self._desk, self._panel = desk, panel

    def ask_to_open(self) -> None:
        start = self._desk.file and self._desk.file.parent.parent
        for folder in ask_folder(self._panel, CHOOSE.to(self._desk.language), start):
            self.take(folder)

    def take(self, path: Path) -> None:
        """Open a job. A folder that holds none is taken for the images of a new one."""
        if path.is_dir() and not is_job(path):
            self.new(path.absolute())
        else:
            self._desk.open(path)

    def reopen(self) -> None:
        if self._desk.file:
            self._desk.open(self._desk.file)

    def new(self, images: Path | None = None) -> None:
        NewJobDialog(self._panel, self._desk.language, self._show_editor, images).open()

    def edit(self) -> None:
        try:
            if self._desk.file:
                self._show_editor(JobEditor.open(self._desk.file))
        except UserError as error:
            self._desk.complain(error.text)

    def try_sample(self, kind: str) -> None:
        self._desk.close()
        self._desk.task.start(in_one_step(write_sample, kind), self._desk.open, SIMULATING)

    def accept_drops_on(self, widget: QWidget) -> None:
        widget.setAcceptDrops(True)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: Any) -> bool:
        """Ahead of napari, which would ask which plugin should read a folder."""
        if event.type() not in (QEvent.Type.DragEnter, QEvent.Type.DragMove, QEvent.Type.Drop):
            return False
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if len(paths) != 1 or not (is_job(paths[0]) or _is_plain_folder(paths[0])):
            return False
        event.acceptProposedAction()
        if event.type() == QEvent.Type.Drop:
            self.take(paths[0])
        return True

    def _show_editor(self, editor: JobEditor) -> None:
        dialog = JobDialog(self._panel, self._desk.language, editor)
        dialog.saved.connect(lambda: self._desk.open(editor.file))
        dialog.open()


def _is_plain_folder(path: Path) -> bool:
    return path.is_dir() and path.suffix != ".zarr"
