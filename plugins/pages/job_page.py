"""One job, from its sheets to its certificate. What is wrong with it stands above every tab."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qtpy.QtCore import QSignalBlocker
from qtpy.QtWidgets import QSizePolicy, QStackedWidget, QTabBar, QWidget

from gaugemark.capture.machines import can_capture
from gaugemark.job.editing import JobEditor
from gaugemark.job.laboratory import find_laboratory_file
from gaugemark.plugins.canvas import Canvas
from gaugemark.plugins.desk import Desk
from gaugemark.plugins.pages.entry_page import EntryPage
from gaugemark.plugins.pages.finish_page import FinishPage
from gaugemark.plugins.pages.results_page import ResultsPage
from gaugemark.plugins.widgets.basics import button, column, fill, label, row
from gaugemark.plugins.widgets.notes import Note, Notes
from gaugemark.plugins.widgets.tasks import Progress
from gaugemark.review.log import explain
from gaugemark.review.places import Place
from gaugemark.review.session import Review
from gaugemark.review.sources import use_fitted_camera
from gaugemark.words import Text, tr, tr_as

if TYPE_CHECKING:
    from gaugemark.plugins.pages.images_page import ImagesPage

ENTER, IMAGES, RESULTS, FINISH = range(4)
TABS = (tr_as("tab", "Enter"), tr_as("tab", "Images"), tr("Results"), tr("Finish"))
BANNER_PX = 84


class JobPage(QWidget):
    """Leaving the sheets saves them, and measures the job again if they have changed."""

    def __init__(
        self,
        desk: Desk,
        canvas: Canvas,
        back: Callable[[], None] | None = None,
        show_laboratory: Callable[[], None] | None = None,
    ) -> None:
        super().__init__()
        self.desk, self._canvas, language = desk, canvas, desk.language
        self._said: list[Note] = []
        self._has_images = False
        self.images: ImagesPage | None = None
        self.entry = EntryPage(desk, self.capture, show_laboratory, narrow=not canvas.is_own)
        self.results = ResultsPage(desk, narrow=not canvas.is_own)
        self.finish = FinishPage(
            canvas.actions, self._go_to_flagged, self._change, not canvas.is_own
        )
        self._images_holder = column()
        self.banner, self.progress = Notes(language, BANNER_PX), Progress(desk.task, language)
        self.title = label(role="title", wrap=False)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.tabs, self._stack = QTabBar(), QStackedWidget()
        self.tabs.setDrawBase(False)
        self.tabs.setUsesScrollButtons(False)
        pages = self.entry, self._images_holder, self.results, self.finish
        for name, page in zip(TABS, pages, strict=True):
            self.tabs.addTab(name.to(language))
            self._stack.addWidget(page)
        self.capture_button = button(tr("Capture").to(language), self.capture)
        self.again_button = button(tr("Measure again").to(language), self.measure)
        ways = [button(tr("‹ Start page").to(language), back)] if back else []
        header = row(*ways, self.tabs, self.title, self.again_button, self.capture_button)
        header.layout().setStretchFactor(self.title, 1)
        fill(self, header, self.progress, self.banner, self._stack).setStretchFactor(self._stack, 1)
        self.tabs.currentChanged.connect(self.turn_to)
        self.entry.finished.connect(self._go_on)
        self.entry.renamed.connect(self._show_title)
        desk.said.connect(self._say)
        desk.pointed.connect(self.point_at)
        desk.changed.connect(self._refresh)
        desk.task.started.connect(self._offer)
        desk.task.ended.connect(self._offer)
        self._refresh()

    @property
    def state(self) -> int:
        return self._stack.currentIndex()

    def resume(self, tab: int) -> None:
        self._show(tab)

    def open(self, path: Path, entering: bool = False) -> None:
        self.desk.close(path)
        if self.desk.file is None:
            return
        self._note_job(self.desk.file.parent)
        self.entry.reload()
        self._show(ENTER)
        if self.entry.is_restored:
            self.desk.tell(tr("What was typed last time, and not yet saved, is back in its place."))
        elif not entering:
            self.desk.measure(lambda: self._show_first(RESULTS))

    def take_up(self, review: Review) -> None:
        """A job that napari's reader has opened."""
        self.desk.take_up(review)
        self._show_first(RESULTS)

    def leave(self) -> bool:
        """Whether all that was typed is on the disk."""
        if not self.entry.leave():
            return False
        self._canvas.take_back()
        return True

    def turn_to(self, tab: int, then: Callable[[], None] = lambda: None) -> None:
        if tab != ENTER and not self.entry.save():
            return self._show(ENTER)
        self._show(tab)
        if tab != ENTER and self.desk.review is None and not self.desk.task.busy:
            self.desk.measure(then)
        else:
            then()

    def point_at(self, place: Place) -> None:
        self._show(ENTER)
        self.entry.point_at(place)

    def measure(self) -> None:
        if self.entry.save():
            self.entry.reload()
            self.desk.measure()

    def capture(self) -> None:
        from gaugemark.plugins.capture import open_capture

        desk, file = self.desk, self.desk.file
        if file and self.entry.save():
            desk.close(file)
            who = desk.language, file, desk.bench.operator
            self._guarded(lambda: open_capture(self, *who, lambda: self.open(file)))

    def _note_job(self, folder: Path) -> None:
        bench = self.desk.bench
        found = None if bench.laboratory else find_laboratory_file(folder)
        if found and found.parent.resolve() != folder.resolve():
            bench.set_laboratory(found.parent)
        bench.note_opened(folder)

    def _show(self, tab: int) -> None:
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(tab)
        self._stack.setCurrentIndex(tab)
        if tab == IMAGES and self.images:
            self.images.setFocus()

    def _show_first(self, otherwise: int) -> None:
        """Unless the operator has begun to type meanwhile."""
        review = self.desk.review
        if review and (review.stops or review.record) and not self.entry.is_edited:
            self._show(IMAGES if review.stops else otherwise)

    def _go_on(self) -> None:
        self.turn_to(FINISH, lambda: self._show_first(FINISH))

    def _go_to_flagged(self) -> None:
        self._show(IMAGES)
        self.desk.go_to_next_flagged()

    def _change(self, edit: Callable[[JobEditor], None]) -> None:
        """A remedy that a button applies."""

        def change() -> None:
            if self.desk.file and self.entry.save():
                editor = JobEditor.open(self.desk.file)
                edit(editor)
                editor.save()
                self.entry.reload()
                self.desk.measure()

        self._guarded(change)

    def _apply_fitted_camera(self) -> None:
        review = self.desk.review
        if review and (given := review.camera) and (fitted := review.fitted_camera()):
            self._change(lambda editor: use_fitted_camera(editor, given, fitted))

    def _guarded(self, act: Callable[[], Any]) -> None:
        try:
            act()
        except Exception as error:
            self.desk.complain(explain(error))

    def _say(self, text: Text | None, is_error: bool) -> None:
        notes = self.desk.notes_of("error" if is_error else "note", text) if text else []
        if notes or self._said:
            self._said = notes
            self._show_banner()

    def _show_banner(self) -> None:
        desk, review = self.desk, self.desk.review
        notes = desk.notes_of("error", review.problem) if review and review.problem else []
        for one in review.record.warnings if review and review.record else ():
            if one.cause == "stage_contradicts_camera":
                remedy = tr("Apply the values that fit"), self._apply_fitted_camera
                notes += [Note(n.text, n.role, (remedy,)) for n in desk.notes_of("error", one.text)]
            elif one.code == "camera_mismatch":
                notes += desk.notes_of("warning", one.text)
        self.banner.show_notes([*self._said, *notes])

    def _refresh(self) -> None:
        desk = self.desk
        if desk.stops and self.images is None:
            from gaugemark.plugins.pages.images_page import ImagesPage

            self.images = ImagesPage(self._canvas)
            self._images_holder.layout().addWidget(self.images)
        if desk.review or desk.file is None:
            self._has_images = bool(desk.stops)
        if self.images:
            self.images.setVisible(bool(desk.stops))
        if self.state == IMAGES and not self._has_images:
            self._show(RESULTS)
        if self.tabs.isTabVisible(IMAGES) != self._has_images:  # else Qt forgets to lay them out
            with QSignalBlocker(self.tabs):
                self.tabs.setTabVisible(IMAGES, self._has_images)
            self.tabs.updateGeometry()
        self.entry.follow_desk()
        self._show_title()
        self._show_banner()
        self._offer()

    def _offer(self) -> None:
        desk, spec = self.desk, self.entry.spec
        is_idle = desk.file is not None and not desk.task.busy
        self.again_button.setVisible(is_idle and desk.review is None and self.state != ENTER)
        self.capture_button.setVisible(bool(spec and can_capture(spec)))
        self.capture_button.setEnabled(is_idle)

    def _show_title(self) -> None:
        desk, spec = self.desk, self.entry.spec
        names = [spec.instrument.to(desk.language)] if spec else []
        names += [self.entry.serial or desk.file.parent.name] if desk.file else []
        if desk.review and desk.review.record and desk.review.record.simulated:
            names.append(tr("simulated").to(desk.language))
        self.title.setText(" · ".join(names))
