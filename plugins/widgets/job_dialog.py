"""The job's file as forms, a page for each section that its specification declares."""

from qtpy.QtCore import Qt, Signal
from qtpy.QtWidgets import QListWidget, QScrollArea, QStackedWidget, QWidget

from gaugemark.job.editing import TOP, JobEditor
from gaugemark.plugins.widgets.basics import Dialog, row
from gaugemark.plugins.widgets.section_page import SectionPage
from gaugemark.records.store import open_job
from gaugemark.specs.declarations import Field, Section
from gaugemark.words import InputError, Language, tr

SIZE_PX = (980, 620)
LIST_WIDTH_PX = 230
LABORATORY = Section(
    TOP,
    tr("Laboratory file"),
    (
        Field(
            "laboratory",
            tr(
                "The file with the laboratory's name, logo, standards and gauge blocks. If empty: "
                "laboratory.toml in the job's folder or above"
            ),
            "path",
        ),
    ),
)


class JobDialog(Dialog):
    saved = Signal()  # the dialog has closed, and the file is not as it was

    def __init__(self, parent: QWidget, language: Language, editor: JobEditor) -> None:
        name, instrument = editor.folder.name, editor.spec.instrument
        title = tr("{instrument}: {name}", instrument=instrument, name=name)
        super().__init__(parent, language, title, tr("Save and measure"))
        self.editor = editor
        self._was_saved = self._warned = False
        self._sections = [*sorted(editor.spec.sections, key=_place_in_list), LABORATORY]
        self.pages: dict[str, SectionPage] = {}
        self._stack = QStackedWidget()
        self._list = QListWidget()
        self._list.setFixedWidth(LIST_WIDTH_PX)
        self._list.setWordWrap(True)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._list.setSpacing(2)
        self._list.addItems([section.label.to(language) for section in self._sections])
        self._list.currentRowChanged.connect(self._turn_to)
        self.set_body(row(self._list, self._stack))
        self.resize(*SIZE_PX)
        self._list.setCurrentRow(0)

    def page(self, name: str) -> SectionPage:
        """Turn to a section's page."""
        self._list.setCurrentRow([section.name for section in self._sections].index(name))
        return self.pages[name]

    def confirm(self) -> None:
        """Work that is not complete is saved too, and the dialog says what is missing."""
        for name, page in list(self.pages.items()):
            try:
                page.commit()
            except InputError:
                self.page(name)
                raise
        self.editor.save()
        self._was_saved, self._warned = True, False
        self.cancel_button.setText(tr("Close").to(self.language))
        try:
            open_job(self.editor.file)
        except InputError as error:
            raise InputError(
                "Saved, but not ready to measure. {error}", error=error.text
            ) from error
        self.accept()

    def reject(self) -> None:
        if not self._warned and (not self._commit_what_is_right() or self.editor.changed):
            self._warned = True
            self.message.say(tr("The changes are not saved yet."))
            self.cancel_button.setText(tr("Discard the changes").to(self.language))
        else:
            super().reject()

    def done(self, result: int) -> None:
        super().done(result)
        if self._was_saved:
            self.saved.emit()

    def _commit_what_is_right(self) -> bool:
        all_right = True
        for page in self.pages.values():
            try:
                page.commit()
            except InputError as error:
                self.message.say(error.text)
                all_right = False
        return all_right

    def _turn_to(self, place: int) -> None:
        self.message.say(None)
        self._commit_what_is_right()  # a table's points depend on the instrument's range
        section = self._sections[place]
        if section.name not in self.pages:
            self.pages[section.name] = SectionPage(
                self.editor, section, self.language, self.message
            )
            scroll = QScrollArea()
            scroll.setWidgetResizable(True)
            scroll.setWidget(self.pages[section.name])
            self._stack.addWidget(scroll)
        self._stack.setCurrentIndex(list(self.pages).index(section.name))
        self.pages[section.name].enter()


def _place_in_list(section: Section) -> int:
    """What every job needs comes first, and what few change comes last."""
    if section.name in ("limits", "uncertainty"):
        return 2
    return int(section.alternative)
