"""The marks or the dial's images, as a table, a contact sheet and a plot, with the corrections."""

from qtpy.QtCore import QSignalBlocker, Qt
from qtpy.QtGui import QColor
from qtpy.QtWidgets import QCheckBox, QStackedWidget, QTabBar, QWidget

from gaugemark.plugins.canvas import Canvas
from gaugemark.plugins.layers.charts import Chart, chart_of
from gaugemark.plugins.pages.contact_sheet import ContactSheet
from gaugemark.plugins.pages.readouts import Readouts
from gaugemark.plugins.tables import STATUS, measured, stop_rows
from gaugemark.plugins.widgets.basics import (
    TextBox,
    button,
    fill,
    fill_table,
    read_only_table,
    row,
    set_headers,
)
from gaugemark.plugins.widgets.plot import Plot
from gaugemark.plugins.wording import findings, status_colour
from gaugemark.review.stops import Stop
from gaugemark.words import Text, tr, tr_as, verbatim

VIEWS = (tr_as("list of marks", "Table"), tr("Contact sheet"))
UNDO, REDO = tr("Undo"), tr("Redo")
HOW_TO_ADD = tr("If the mark is there, click on it to fit it, or drag the × onto it.")
HOW_TO_MOVE = tr("Drag the point to place it by hand; Shift+click fits a mark elsewhere.")
DETAIL_LINES = 3
MOST_PLOT_PX = 140


class CheckPage(QWidget):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self._desk, self._easel, self._ruler = canvas.desk, canvas.easel, canvas.ruler
        desk, actions, language = self._desk, canvas.actions, self._desk.language
        self.readouts = Readouts(actions)
        self.table = read_only_table([""])
        self.table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.sheet, self.plot = ContactSheet(language), Plot()
        self.plot.setMaximumHeight(MOST_PLOT_PX)
        self.detail = TextBox(DETAIL_LINES)
        self.only_flagged = QCheckBox(tr("Hide the sound ones").to(language))
        self.views, stack = QTabBar(), QStackedWidget()
        self.views.setDrawBase(False)
        for name, view in zip(VIEWS, (self.table, self.sheet), strict=True):
            self.views.addTab(name.to(language))
            stack.addWidget(view)
        self.next_button = button("", desk.go_to_next_flagged, main=True)
        self.accept_button = button(tr("Accept (A)").to(language), actions.accept)
        self.exclude_button = button(tr("Exclude (X)").to(language), actions.exclude)
        self.restore_button = button(tr("Restore").to(language), actions.restore)
        self.undo_button = button(UNDO.to(language), actions.undo)
        self.redo_button = button(REDO.to(language), actions.redo)
        self.undo_button.setToolTip("Ctrl+Z")
        self.redo_button.setToolTip("Ctrl+Y")
        whole = button(tr("Show all (W)").to(language), self._easel.show_everything)
        self.ruler_button = button(tr("Ruler (R)").to(language), self._ruler.toggle)
        self.ruler_button.setCheckable(True)
        layout = fill(
            self,
            row(self.views, None, self.only_flagged),
            stack,
            self.plot,
            self.readouts,
            self.detail,
            row(self.next_button, self.accept_button, whole, self.ruler_button),
            row(self.exclude_button, self.restore_button, self.undo_button, self.redo_button),
        )
        layout.setStretchFactor(stack, 5)
        layout.setStretchFactor(self.plot, 2)
        self.views.currentChanged.connect(stack.setCurrentIndex)
        self.only_flagged.toggled.connect(self._filter)
        self.table.currentCellChanged.connect(self._pick_row)
        self.sheet.currentRowChanged.connect(self._pick_row)
        self.plot.picked.connect(desk.select)
        desk.changed.connect(self.refresh)
        desk.moved.connect(self._show_selection)
        self._easel.cropped.connect(self._show_crops)
        self._ruler.changed.connect(self._show_ruler)
        self.table.clicked.connect(self._aim_ruler)
        self.sheet.clicked.connect(self._aim_ruler)
        self.refresh()

    def refresh(self) -> None:
        review, language = self._desk.review, self._desk.language
        headers, rows = stop_rows(review, language) if review else ([""], [])
        with QSignalBlocker(self.table):
            set_headers(self.table, headers)
            fill_table(self.table, rows)
        for place, stop in enumerate(self._desk.stops):
            cell = self.table.item(place, headers.index(STATUS.to(language)))
            cell.setForeground(QColor(status_colour(stop)))
        self._show_crops()
        self._filter()
        self.plot.show_chart(chart_of(review, language) if review else Chart(""))
        left = review.left_to_look_at if review else 0
        self.next_button.setText(tr("Next flagged (N): {} left").to(language).format(left))
        self.next_button.setEnabled(left > 0)
        self.undo_button.setEnabled(bool(review and review.history.to_undo))
        self.redo_button.setEnabled(bool(review and review.history.to_redo))
        self._show_selection()

    def _show_crops(self) -> None:
        with QSignalBlocker(self.sheet):
            self.sheet.show_stops(self._desk.stops, self._easel.crops)

    def _aim_ruler(self) -> None:
        if self._desk.selected:
            self._ruler.aim_at_mark(self._desk.selected)

    def _show_ruler(self) -> None:
        self.ruler_button.setChecked(self._ruler.on)

    def _filter(self) -> None:
        for place, stop in enumerate(self._desk.stops):
            hidden = self.only_flagged.isChecked() and stop.status in ("sound", "unused")
            self.table.setRowHidden(place, hidden)
            self.sheet.setRowHidden(place, hidden)

    def _pick_row(self, place: int) -> None:
        if place >= 0 and self._desk.stops[place] is not self._desk.selected:
            self._desk.select(self._desk.stops[place])

    def _show_selection(self) -> None:
        review, stop = self._desk.review, self._desk.selected
        if not (review and stop):
            return
        place = self._desk.stops.index(stop)
        picked_here = place == self.table.currentRow()
        with QSignalBlocker(self.table), QSignalBlocker(self.sheet):
            self.table.setCurrentCell(place, 0)
            self.sheet.setCurrentRow(place)
        if not picked_here:  # with the other runs of its mark in sight
            self.table.scrollToItem(
                self.table.item(place, 0), self.table.ScrollHint.PositionAtCenter
            )
        self.plot.select(stop)
        language = self._desk.language
        self.readouts.show_stop(stop)
        self.plot.setVisible(self.readouts.isHidden() and bool(self.plot.chart.dots))
        notes = self._desk.notes_of("plain", *map(verbatim, findings(stop, language)))
        lines = [*(note.text.to(language) for note in notes), measured(review, stop, language)]
        self.detail.show_lines([*lines, _how_to_correct(stop).to(language)])
        self.accept_button.setEnabled(stop.needs_look)
        self.exclude_button.setEnabled(not stop.entry.excluded)
        self.restore_button.setEnabled(stop.entry != stop.entry.as_detected())


def _how_to_correct(stop: Stop) -> Text:
    if stop.entry.excluded or stop.status in ("unread", "unplaced") or stop.entry.role == "focus":
        return verbatim("")
    if stop.entry.role != "frame":
        return tr("Drag a labelled point to correct it. Orange lines: the 30–80 % band.")
    if stop.status in ("extra", "several"):
        return tr("If this is the true mark, Shift+click on it.")
    return HOW_TO_MOVE if stop.mark else HOW_TO_ADD
