"""The laboratory's window: its menus, and the way from one page to another.

The start page needs only Qt. What the other pages need is loaded behind it.
"""

from collections.abc import Callable
from concurrent.futures import Future, wait
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qtpy.QtCore import QLibraryInfo, Qt, QTranslator
from qtpy.QtWidgets import QApplication, QMainWindow, QMenuBar, QWidget

from gaugemark.plugins import helping
from gaugemark.plugins.bench import Bench, usual_laboratory_folder
from gaugemark.plugins.job_paths import dropped_folder, is_job
from gaugemark.plugins.pages.start_page import StartPage
from gaugemark.plugins.widgets.basics import STYLE, Message, ask_folder, fill, show_file
from gaugemark.plugins.widgets.people import corner
from gaugemark.plugins.widgets.tasks import THREADS, Progress, Task, in_one_step
from gaugemark.words import InputError, Language, Text, tr

if TYPE_CHECKING:
    from gaugemark.archive.history import Instrument
    from gaugemark.plugins.canvas import Canvas
    from gaugemark.plugins.desk import Desk

_LOADED_BEHIND = ("gaugemark.plugins.pages.job_page", "GTC")


class Window(QMainWindow):
    """A page that has something to save has ``leave``, which says whether it may be left."""

    def __init__(self) -> None:
        super().__init__()
        self.bench, self.task = Bench(self), Task(self)
        self.desk: Desk | None = None
        self.canvas: Canvas | None = None
        self.page: Any = None
        self._make_page: Callable[[], QWidget] = lambda: StartPage(self.bench, self)
        self._loading: list[Future[Any]] = []
        self._translator = QTranslator(self)
        self.setWindowTitle("gaugemark")
        self.setStyleSheet(STYLE)
        self.setAcceptDrops(True)
        self._build()

    def load_the_rest(self) -> None:
        self._loading = [THREADS.submit(lambda: [import_module(one) for one in _LOADED_BEHIND])]
        self.page.refresh(self._loading)

    def set_language(self, language: Language) -> None:
        if self._leave():
            self.bench.set_language(language)
            state = getattr(self.page, "state", None)
            self._build()
            if state is not None:
                self.page.resume(state)
            elif isinstance(self.page, StartPage):
                self.page.refresh(self._loading)

    def show_start(self) -> None:
        if self._turn_to(lambda: StartPage(self.bench, self)):
            if self.desk:
                self.desk.close()
            self.page.refresh(self._loading)

    def show_laboratory(self) -> None:
        """From a job it leads back to that job."""
        if self.bench.laboratory is None:
            return self.use_laboratory(usual_laboratory_folder())
        folder = self._laboratory()
        from gaugemark.plugins.pages.laboratory_page import LaboratoryPage

        job = self.desk and self.desk.file
        back = (lambda: self.take(job, entering=True)) if job else self.show_start
        self._turn_to(lambda: LaboratoryPage(self.bench, folder, back))

    def show_instrument(self, instrument: "Instrument") -> None:
        self._wait_for_the_rest()
        from gaugemark.plugins.pages.instrument_page import InstrumentPage

        archive = self.bench.laboratory or Path()
        self._turn_to(lambda: InstrumentPage(self.bench.language, archive, instrument, self))

    def choose_laboratory(self) -> None:
        title = tr("The folder for the laboratory's jobs").to(self.bench.language)
        for folder in ask_folder(self, title, self.bench.laboratory):
            self.use_laboratory(folder)

    def use_laboratory(self, folder: Path) -> None:
        """One that is not set up yet is set up first."""
        self._wait_for_the_rest()
        from gaugemark.job.laboratory import LABORATORY_FILE
        from gaugemark.storage.files import explaining_write_errors

        with explaining_write_errors(folder):
            folder.mkdir(parents=True, exist_ok=True)
        self.bench.set_laboratory(folder)
        (self.show_start if (folder / LABORATORY_FILE).is_file() else self.show_laboratory)()

    def ask_to_open(self) -> None:
        title = tr("Choose a job's folder").to(self.bench.language)
        for folder in ask_folder(self, title, self.bench.laboratory):
            self.take(folder)

    def take(self, path: Path, entering: bool = False) -> None:
        """Open a job. A folder that holds none is taken for the images of a new one."""
        if path.is_dir() and not is_job(path):
            return self.new_job(path.absolute())
        self._wait_for_the_rest()
        from gaugemark.plugins.canvas import Canvas
        from gaugemark.plugins.desk import Desk
        from gaugemark.plugins.pages.job_page import JobPage

        desk = self.desk = self.desk or Desk(self.bench, self)
        canvas = self.canvas = self.canvas or Canvas(desk, self)
        if self._leave():
            desk.close()
            self._turn_to(lambda: JobPage(desk, canvas, self.show_start, self.show_laboratory))
            self.page.open(path, entering)

    def new_job(self, images: Path | None = None) -> None:
        folder = self._laboratory()
        from gaugemark.plugins.widgets.new_job import NewJobDialog

        NewJobDialog(self, self.bench, folder, lambda job: self.take(job, True), images).open()

    def calibrate_again(self, earlier: Path) -> None:
        folder = self._laboratory()
        from gaugemark.review.starting import start_again

        self.take(start_again(folder, earlier, self.bench.operator), entering=True)

    def practise(self) -> None:
        self._wait_for_the_rest()
        from gaugemark.plugins.capture import open_practice

        open_practice(self, self.bench.language, self.take)

    def try_sample(self, kind: str) -> None:
        self._wait_for_the_rest()
        from gaugemark.demo import write_sample

        self.task.start(in_one_step(write_sample, kind), self.take, tr("Simulating images"))

    def validate(self) -> None:
        self._wait_for_the_rest()
        helping.validate(self, self.task, self.message, self.bench)

    def dragEnterEvent(self, event: Any) -> None:
        event.setAccepted(dropped_folder(event) is not None)

    def dropEvent(self, event: Any) -> None:
        if path := dropped_folder(event):
            event.acceptProposedAction()
            self.message.guarding(lambda: self.take(path))()

    def closeEvent(self, event: Any) -> None:
        event.setAccepted(self._leave())
        if event.isAccepted():
            self.task.cancel()
            if self.desk:
                self.desk.close()

    def _laboratory(self) -> Path:
        self._wait_for_the_rest()
        folder = self.bench.laboratory
        if folder is None:
            raise InputError("Set up the laboratory first, on the start page.")
        if not folder.is_dir():
            raise InputError(
                "The laboratory's folder, {folder}, cannot be reached. Connect its drive, or "
                "choose it again in the File menu.",
                folder=folder,
            )
        return folder

    def _wait_for_the_rest(self) -> None:
        """Two threads must not import one library at once."""
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        wait(self._loading)
        QApplication.restoreOverrideCursor()

    def _leave(self) -> bool:
        return not hasattr(self.page, "leave") or self.page.leave()

    def _turn_to(self, make_page: Callable[[], QWidget]) -> bool:
        if not self._leave():
            return False
        old, self.page, self._make_page = self.page, make_page(), make_page
        self.centralWidget().layout().replaceWidget(old, self.page)
        self.message.say(None)
        old.hide()
        old.deleteLater()
        return True

    def _build(self) -> None:
        language = self.bench.language
        self._translate_qt(language)
        self.message, self.page, body = Message(language), self._make_page(), QWidget()
        self.task.failed.connect(self.message.say)
        layout = fill(body, Progress(self.task, language), self.message, self.page, margin_px=6)
        layout.setStretchFactor(self.page, 1)
        self.setCentralWidget(body)
        bar = QMenuBar(self)
        for title, entries in self._menus().items():
            menu = bar.addMenu(title.to(language))
            for name, act in entries.items():
                menu.addAction(name.to(language)).triggered.connect(self.message.guarding(act))
        self.corner = corner(self.bench, self.set_language)
        bar.setCornerWidget(self.corner)
        self.setMenuBar(bar)

    def _menus(self) -> dict[Text, dict[Text, Callable[[], Any]]]:
        return {
            tr("File"): {
                tr("Start page"): self.show_start,
                tr("New job…"): self.new_job,
                tr("Open a job…"): self.ask_to_open,
                tr("Show the files"): self._show_files,
                tr("Laboratory…"): self.show_laboratory,
                tr("Choose the laboratory's folder…"): self.choose_laboratory,
                tr("Quit"): self.close,
            },
            tr("Help"): {
                tr("Operator's guide"): lambda: helping.show_guide(self, self.bench.language),
                tr("Validate…"): self.validate,
                tr("Show the log file"): helping.show_log,
                tr("About"): lambda: self.message.say(helping.about(), error=False),
            },
        }

    def _show_files(self) -> None:
        job = self.desk and self.desk.file
        show_file(job.parent if job else self._laboratory())

    def _translate_qt(self, language: Language) -> None:
        """Its own words: the file dialogs, and the menus of Cut and Paste."""
        QApplication.removeTranslator(self._translator)
        folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        if language == "zh" and self._translator.load("qtbase_zh_CN", folder):
            QApplication.installTranslator(self._translator)
