"""The results as the certificate will print them, and the budget of the selected one."""

from qtpy.QtCore import QSignalBlocker
from qtpy.QtGui import QColor
from qtpy.QtWidgets import QWidget

from gaugemark.plugins.desk import Desk
from gaugemark.plugins.tables import BUDGET_HEADERS, RESULT_HEADERS, budget_rows, result_row
from gaugemark.plugins.widgets.basics import column, fill, fill_table, label, read_only_table, row
from gaugemark.plugins.wording import AMBER
from gaugemark.review.judging import is_beyond
from gaugemark.specs.results import Result
from gaugemark.words import tr

NO_BUDGET = tr("{}: no uncertainty is evaluated")


class ResultsPage(QWidget):
    def __init__(self, desk: Desk, narrow: bool = False) -> None:
        super().__init__()
        self._desk = desk
        self._results: tuple[Result, ...] = ()
        self.table = read_only_table([text.to(desk.language) for text in RESULT_HEADERS], 0)
        self.budget = read_only_table([text.to(desk.language) for text in BUDGET_HEADERS], 0)
        self.table.setWordWrap(True)
        self.budget.setWordWrap(True)
        self._title = label(role="title")
        budget = column(self._title, self.budget)
        both = (column if narrow else row)(self.table, budget)
        both.layout().setStretchFactor(self.table, 3)
        both.layout().setStretchFactor(budget, 2)
        fill(self, both)
        self.table.currentCellChanged.connect(self._show_budget)
        desk.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        review = self._desk.review
        record = review and review.record
        self._results = (*record.results, *record.beyond) if record else ()
        spec = review and review.job.spec
        rows = [result_row(spec, one, self._desk.language) for one in self._results if spec]
        place = max(0, min(self.table.currentRow(), len(rows) - 1))
        with QSignalBlocker(self.table):
            self.table.setColumnHidden(len(RESULT_HEADERS) - 1, not any(one[-1] for one in rows))
            fill_table(self.table, rows)
            self.table.setCurrentCell(place, 0)
        for number, result in enumerate(self._results):
            if is_beyond(result.value, result.limit):
                value = self.table.item(number, RESULT_HEADERS.index(tr("Result")))
                value.setForeground(QColor(AMBER))
        self.table.resizeRowsToContents()
        self._show_budget(place)

    def showEvent(self, event: object) -> None:
        self.table.resizeRowsToContents()  # only now are the columns' widths known
        self.budget.resizeRowsToContents()

    def _show_budget(self, place: int) -> None:
        review, language = self._desk.review, self._desk.language
        rows, title = [], ""
        if review and 0 <= place < len(self._results):
            result = self._results[place]
            rows = budget_rows(review.job.spec, result, language)
            title = " · ".join(filter(None, result_row(review.job.spec, result, language)[:2]))
        self._title.setText(title if rows or not title else NO_BUDGET.to(language).format(title))
        fill_table(self.budget, rows)
        self.budget.resizeRowsToContents()
