"""One instrument over the years: its calibrations, its errors with their U, and what has moved."""

from pathlib import Path

from qtpy.QtWidgets import QWidget

from gaugemark.archive import history
from gaugemark.plugins.layers.years import change_text, charts_of
from gaugemark.plugins.pages.start_page import AGAIN, OPEN, Ways
from gaugemark.plugins.widgets.basics import (
    Choice,
    Message,
    button,
    column,
    fill,
    fill_table,
    label,
    read_only_table,
    row,
)
from gaugemark.plugins.widgets.notes import Note, Notes
from gaugemark.plugins.widgets.plot import Plot
from gaugemark.specs import get_spec
from gaugemark.words import Language, tr

TABLE_PX = 270
HEADERS = (tr("Date"), tr("Certificate number"))
NO_CHANGE = tr("No result has changed by more than its two uncertainties allow.")


class InstrumentPage(QWidget):
    def __init__(
        self, language: Language, archive: Path, instrument: history.Instrument, ways: Ways
    ) -> None:
        super().__init__()
        last, jobs, spec = instrument.last, instrument.calibrations, get_spec(instrument.last.spec)
        years = [(job, history.results_of(archive, job)) for job in jobs]
        changes = history.changes(years)
        self.message, self.plot, self.choice = Message(language), Plot(), Choice()
        self.charts = charts_of(spec, years, changes, language)
        self.choice.addItems(list(self.charts))
        self.choice.currentTextChanged.connect(self._show_chart)
        self._show_chart(self.choice.currentText())
        self.table = read_only_table([one.to(language) for one in HEADERS])
        newest_first, draft = jobs[::-1], tr("draft").to(language)
        fill_table(self.table, [[job.date, job.certificate or draft] for job in newest_first])
        self.table.setCurrentCell(0, 0)
        self.notes = Notes(language, most_px=110)
        moved = [Note(change_text(spec, one, jobs), "warning") for one in changes[::-1]]
        self.notes.show_notes(moved or [Note(NO_CHANGE)] * (len(jobs) > 1))

        guarded = self.message.guarding
        open_job = guarded(lambda: ways.take(archive / newest_first[self.table.currentRow()].job))
        self.table.activated.connect(open_job)
        again = guarded(lambda: ways.calibrate_again(archive / last.job))
        self.again_button = button(AGAIN.to(language), again, main=True)
        names = (last.name or spec.instrument.to(language), last.maker, last.model, last.serial)
        title = label(" · ".join(filter(None, (*names, last.customer))), "title")
        header = row(button(tr("‹ Start page").to(language), ways.show_start), title)
        header.layout().setStretchFactor(title, 1)
        due = label(tr("Due on {day}", day=instrument.due).to(language) if instrument.due else "")
        side = column(self.table, due, row(self.again_button, button(OPEN.to(language), open_job)))
        side.setFixedWidth(TABLE_PX)
        chart = column(self.choice, self.plot, self.notes)
        chart.layout().setStretchFactor(self.plot, 1)
        fill(self, header, self.message, body := row(side, chart)).setStretchFactor(body, 1)

    def _show_chart(self, name: str) -> None:
        if name in self.charts:
            self.plot.show_chart(self.charts[name])
