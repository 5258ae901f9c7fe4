"""The departures, the sign-off and the documents."""

from datetime import datetime

from qtpy.QtCore import QUrl
from qtpy.QtGui import QDesktopServices
from qtpy.QtWidgets import QWidget

from gaugemark.plugins.actions import Actions
from gaugemark.plugins.widgets.basics import Choice, TextBox, button, fill, label, row
from gaugemark.reports.exporting import Format
from gaugemark.reports.particulars import missing_fields
from gaugemark.review.session import Review
from gaugemark.words import LANGUAGE_NAMES, Text, listed, tr

NONE = tr("None.")
# Each document's name, format, and whether it is the original record.
KINDS: tuple[tuple[Text, Format, bool], ...] = (
    (tr("Certificate (PDF)"), "pdf", False),
    (tr("Original record (PDF)"), "pdf", True),
    (tr("Workbook (XLSX)"), "xlsx", False),
    (tr("Digital certificate (DCC)"), "dcc", False),
)


class FinishPage(QWidget):
    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self._actions, self._desk = actions, actions.desk
        language = self._desk.language
        self.departures = TextBox()
        self.signed, self.draft = label(), TextBox(2)
        self.sign_button = button(tr("Sign off…").to(language), actions.sign_off, main=True)
        self.kind, self.language = Choice(), Choice()
        self.kind.addItems([name.to(language) for name, _, _ in KINDS])
        self.kind.setMinimumContentsLength(20)
        for code, name in LANGUAGE_NAMES.items():
            self.language.addItem(name, code)
        self.language.setCurrentText(LANGUAGE_NAMES[language])
        self.export_button = button(tr("Export").to(language), self._export, main=True)
        self.open_button = button(tr("Open it").to(language), self._open)
        signing = row(self.signed, self.sign_button)
        signing.layout().setStretchFactor(self.signed, 1)
        fill(
            self,
            label(tr("Departures and warnings").to(language), "title"),
            self.departures,
            label(tr("Review").to(language), "title"),
            signing,
            label(tr("Documents").to(language), "title"),
            self.draft,
            row(self.kind, self.language, self.export_button, self.open_button),
            margin_px=4,
        )
        self._desk.changed.connect(self.refresh)
        self._desk.task.ended.connect(self.refresh)

    def refresh(self) -> None:
        review, language = self._desk.review, self._desk.language
        record = review and review.record
        self.sign_button.setEnabled(bool(record and not record.review))
        self.export_button.setEnabled(bool(record))
        self.open_button.setEnabled(self._actions.exported is not None)
        self.signed.setText(_signing(review).to(language) if review else "")
        lines = [f"• {notice.to(language)}" for notice in record.warnings] if record else []
        self.departures.show_lines(lines or ([NONE.to(language)] if record else []), spaced=True)
        missing = missing_fields(record) if record else []
        draft = tr(
            "A draft until these are entered under Edit job: {missing}.",
            missing=listed(missing, 99),
        )
        self.draft.show_lines([draft.to(language)])
        self.draft.setVisible(bool(missing))

    def _export(self) -> None:
        _, format, record = KINDS[self.kind.currentIndex()]
        self._actions.export(format, record, self.language.currentData())

    def _open(self) -> None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._actions.exported)))


def _signing(review: Review) -> Text:
    if review.record and (signed := review.record.review):
        at = f"{datetime.fromisoformat(signed.at):%Y-%m-%d %H:%M}"
        return tr("✓ Signed off by {by}, {at}.", by=signed.by, at=at)
    if left := review.left_to_look_at:
        return tr("Not signed off. Left to look at: {left}.", left=left)
    return tr("Not signed off.")
