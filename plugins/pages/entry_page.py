"""A job's sheets, in the order of the day. Enter leads from each empty place to the next."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qtpy.QtCore import QSignalBlocker, QTimer, Signal
from qtpy.QtGui import QColor
from qtpy.QtWidgets import QListView, QScrollArea, QStackedWidget, QWidget

from gaugemark.datasets.devices.lines import Value
from gaugemark.plugins.desk import Desk
from gaugemark.plugins.pages.sheet_page import SheetPage
from gaugemark.plugins.pages.sheet_tools import SheetTools
from gaugemark.plugins.widgets.basics import button, column, fill, label, row, scrolled, side_list
from gaugemark.plugins.widgets.cable import Cable
from gaugemark.plugins.widgets.notes import Note, Notes
from gaugemark.plugins.widgets.tasks import Progress, Task
from gaugemark.plugins.wording import GREEN, GREY, LEVEL_LOOKS
from gaugemark.review import leading
from gaugemark.review.entry import Entry
from gaugemark.review.forms import reading_from
from gaugemark.review.judging import READING_COLUMNS, Judgement, confirmed_in, judge
from gaugemark.review.log import explain
from gaugemark.review.places import Place
from gaugemark.review.sheets import Sheet
from gaugemark.specs.declarations import Spec
from gaugemark.words import InputError, Text, tr

NARROW_LIST_PX = 110
CALIBRATOR = "certificate.calibrated_by"
HOW = tr("Enter leads to the next empty place. * is needed for the certificate.")
NOT_SAVED = tr("What was typed is not saved. Mend that, or do the same again to give it up.")


class EntryPage(QWidget):
    finished = Signal()  # with the last sheet
    renamed = Signal()

    def __init__(
        self,
        desk: Desk,
        capture: Callable[[], None],
        show_laboratory: Callable[[], None] | None,
        narrow: bool = False,
    ) -> None:
        super().__init__()
        self._desk, self._language = desk, desk.language
        self._ways = capture, show_laboratory
        self.entry: Entry | None = None
        self.pages: dict[str, SheetPage] = {}
        self.tools: dict[str, SheetTools] = {}
        self.is_edited = self.is_restored = self._was_warned = False
        self._file: Path | None = None
        self._calibrator = ""  # whoever types that name need not type it again as the operator
        self.task, self.cable = Task(self), Cable(self)
        self.list, self._stack, self.faults = (
            side_list([]),
            QStackedWidget(),
            Notes(desk.language, 84),
        )
        self.next_button = button(tr("Next").to(self._language), self._turn_on, main=True)
        self.next_button.setMinimumWidth(90)
        below = row(hint := label(HOW.to(self._language), "hint"), self.next_button)
        below.layout().setStretchFactor(hint, 1)
        sheet = column(Progress(self.task, self._language), self.faults, self._stack, below)
        sheet.layout().setStretchFactor(self._stack, 1)
        if narrow:
            self.list.setMaximumWidth(self.maximumWidth())
            self.list.setFixedHeight(NARROW_LIST_PX)
            self.list.setFlow(QListView.Flow.LeftToRight)
            self.list.setWrapping(True)
            self.list.setWordWrap(False)
            self.list.setResizeMode(QListView.ResizeMode.Adjust)
        fill(self, (column if narrow else row)(self.list, sheet))
        self.list.currentRowChanged.connect(self._show_sheet)
        self.list.itemClicked.connect(self._lead)
        self.task.failed.connect(self._refuse)
        self.cable.failed.connect(self._refuse)
        self.cable.received.connect(self._take_reading)

    @property
    def spec(self) -> Spec | None:
        return self.entry.spec if self.entry else None

    @property
    def serial(self) -> str:
        return (
            str(self.entry.settings().get("instrument", {}).get("serial", "")) if self.entry else ""
        )

    @property
    def page(self) -> SheetPage | None:
        area = self._stack.currentWidget()
        return area.widget() if area else None

    def follow_desk(self) -> None:
        if self._desk.file != self._file:
            self.reload()

    def reload(self) -> None:
        """From the disk, at the same sheet if it is the same job."""
        same = self.page.sheet.name if self.page and self._file == self._desk.file else None
        self._file, self.entry, self.pages, self.tools = self._desk.file, None, {}, {}
        self.is_edited = self.is_restored = False
        while area := self._stack.currentWidget():
            self._stack.removeWidget(area)
            area.widget().blockSignals(True)
            area.deleteLater()
        with QSignalBlocker(self.list):
            self.list.clear()
        self._refuse(None)
        try:
            self.entry = entry = Entry.open(self._file) if self._file else None
        except InputError as error:
            self._refuse(error.text)
        self.setEnabled(self._file is not None)
        if self.entry is None or entry is None:
            return
        self.is_edited = self.is_restored = entry.unsaved
        self._offers = leading.offers(entry, self._language)
        self._confirmed = confirmed_in(entry.editor.folder)
        self.list.addItems([sheet.label.to(self._language) for sheet in entry.sheets])
        self._hide_what_does_not_apply()
        unfinished = (one.name for one in self._routine() if not leading.is_complete(entry, one))
        self.sheet(same or next(unfinished, entry.sheets[0].name))
        QTimer.singleShot(0, self, self._begin)

    def sheet(self, name: str) -> SheetPage:
        """Turn to a sheet."""
        self.list.setCurrentRow([one.name for one in self._sheets()].index(name))
        return self.pages[name]

    def point_at(self, place: Place) -> None:
        for one in self._sheets():
            has_key = any(
                (section, field.name) == (place.section, place.key) for section, field in one.keys
            )
            if has_key and place.row is None:
                return self.sheet(one.name).point_at(place)
        for one in self._sheets():
            if one.name == place.section or any(key[0] == place.section for key in one.keys):
                return self.sheet(one.name).point_at(place)

    def save(self) -> bool:
        """Into the job's own files; and whether all of it could be."""
        if self.page:
            self.page.finish_typing()
        if self.entry is None or not self.is_edited:
            return True
        try:
            faults = self.entry.save()
        except Exception as error:
            self._refuse(explain(error))
            return False
        self._desk.bench.set_operator(self._desk.bench.operator or self._calibrator)
        self._desk.close(self._desk.file)
        self.is_edited, self.is_restored = bool(faults), False
        if self.page:
            self.page.show_entry()  # with its rows as the saved table numbers them
        self.faults.show_notes(
            [Note(one.text, "error", self._desk.way_to(one.place)) for one in faults]
        )
        return not faults

    def leave(self) -> bool:
        """What cannot be read is kept as it was typed, so only a disk that fails stops this."""
        if self.save() or self._keep() or self._was_warned:
            self.cable.close()
            return True
        self._was_warned = True
        self._desk.complain(NOT_SAVED)
        return False

    def _sheets(self) -> list[Sheet]:
        return self.entry.sheets if self.entry else []

    def _routine(self, after: int = -1) -> list[Sheet]:
        later = list(enumerate(self._sheets()))[after + 1 :]
        return [one for place, one in later if one.routine and not self.list.isRowHidden(place)]

    def _begin(self) -> None:
        self._lead()
        for sheet in self._sheets():
            if self.entry:
                self._mark(sheet, judge(self.entry, sheet, self._confirmed))

    def _lead(self) -> None:
        if self.page and self.isVisible():
            self.page.lead()

    def _show_sheet(self, place: int) -> None:
        if self.entry is None or place < 0:
            return
        if self.page:
            self.page.finish_typing()
        sheet = self.entry.sheets[place]
        if sheet.name not in self.pages:
            page = SheetPage(self.entry, sheet, self._language, self._offers, self._confirmed)
            area = scrolled(page)
            self.pages[sheet.name] = page
            self._stack.addWidget(area)
            page.changed.connect(self._note_change)
            page.finished.connect(self._lead_on)
            page.refused.connect(self._refuse)
            page.led.connect(self._bring_into_sight)
            self.tools[sheet.name] = SheetTools(page, self.task, self.cable, *self._ways)
        self._stack.setCurrentIndex(list(self.pages).index(sheet.name))
        self.pages[sheet.name].show_entry()

    def _bring_into_sight(self, widget: QWidget) -> None:
        def scroll() -> None:
            area: QScrollArea = self._stack.currentWidget()
            area.ensureWidgetVisible(widget, 0, 30)

        QTimer.singleShot(0, widget, scroll)  # once a new sheet is laid out

    def _lead_on(self) -> None:
        for sheet in self._routine(self.list.currentRow()):
            if self.sheet(sheet.name).lead():
                return
        self.finished.emit()

    def _turn_on(self) -> None:
        if later := self._routine(self.list.currentRow()):
            self.sheet(later[0].name).lead()
        else:
            self.finished.emit()

    def _note_change(self) -> None:
        self.is_edited, self._was_warned = True, False
        self._refuse(None)
        self._keep()
        self._hide_what_does_not_apply()
        if page := self.page:
            self._mark(page.sheet, page.judgement)
            if CALIBRATOR in page.last_typed:
                self._calibrator = page.form.inputs[CALIBRATOR].text()
        self.renamed.emit()

    def _keep(self) -> bool:
        try:
            if self.entry:
                self.entry.keep()
        except InputError as error:
            self._refuse(error.text)
            return False
        return True

    def _hide_what_does_not_apply(self) -> None:
        for place, sheet in enumerate(self._sheets()):
            self.list.setRowHidden(place, not (self.entry and leading.applies(self.entry, sheet)))

    def _mark(self, sheet: Sheet, judgement: Judgement) -> None:
        level = judgement.level_of(sheet)
        sign, colour = LEVEL_LOOKS[level]
        if level == "plain" and not sheet.routine:
            colour = GREY
        elif level == "plain" and self.entry and leading.is_complete(self.entry, sheet):
            sign, colour = "✓ ", GREEN
        item = self.list.item(self._sheets().index(sheet))
        item.setText(sign + sheet.label.to(self._language))
        item.setForeground(QColor(colour))

    def _refuse(self, text: Text | None) -> None:
        if text or self.faults.notes:
            self.faults.show_notes(self._desk.notes_of("error", text) if text else [])

    def _take_reading(self, value: Value) -> Any:
        grid = self.page.grid if self.page and self.isVisible() else None
        fields = [one for one in grid.columns if one.name in READING_COLUMNS] if grid else []
        if not (grid and fields):
            text = tr(
                "The gauge sent {value}, but no table of readings is open.", value=value.number
            )
            return self._desk.complain(text)
        try:
            grid.take_reading(reading_from(fields[0], value))
        except InputError as error:
            self._refuse(error.text)
