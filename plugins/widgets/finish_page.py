"""The departures, the sign-off and the documents."""

from datetime import datetime

from qtpy.QtCore import QUrl
from qtpy.QtGui import QDesktopServices
from qtpy.QtWidgets import QWidget

from gaugemark.measure.messages import Text
from gaugemark.plugins.actions import Actions
from gaugemark.plugins.widgets.basics import Choice, TextBox, button, fill, label, row
from gaugemark.reports import missing_fields
from gaugemark.reports.exporting import Format
from gaugemark.review.session import Review

DEPARTURES = Text("Departures and warnings", "偏离与警告")
NONE = Text("None.", "无。")
REVIEW = Text("Review", "复核")
SIGN_OFF = Text("Sign off…", "签署…")
DOCUMENTS = Text("Documents", "文档")
EXPORT = Text("Export", "导出")
OPEN = Text("Open it", "打开")
# Each document's name, format, and whether it is the original record.
KINDS: tuple[tuple[Text, Format, bool], ...] = (
    (Text("Certificate (PDF)", "校准证书（PDF）"), "pdf", False),
    (Text("Original record (PDF)", "原始记录（PDF）"), "pdf", True),
    (Text("Workbook (XLSX)", "工作簿（XLSX）"), "xlsx", False),
    (Text("Digital certificate (DCC)", "数字校准证书（DCC）"), "dcc", False),
)
LANGUAGES = {"zh": "中文", "en": "English"}


class FinishPage(QWidget):
    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self._actions, self._desk = actions, actions.desk
        language = self._desk.language
        self.departures = TextBox()
        self.signed, self.draft = label(), TextBox(2)
        self.sign_button = button(SIGN_OFF.to(language), actions.sign_off, main=True)
        self.kind, self.language = Choice(), Choice()
        self.kind.addItems([name.to(language) for name, _, _ in KINDS])
        self.kind.setMinimumContentsLength(20)
        for code, name in LANGUAGES.items():
            self.language.addItem(name, code)
        self.language.setCurrentText(LANGUAGES[language])
        self.export_button = button(EXPORT.to(language), self._export, main=True)
        self.open_button = button(OPEN.to(language), self._open)
        signing = row(self.signed, self.sign_button)
        signing.layout().setStretchFactor(self.signed, 1)
        fill(
            self,
            label(DEPARTURES.to(language), "title"),
            self.departures,
            label(REVIEW.to(language), "title"),
            signing,
            label(DOCUMENTS.to(language), "title"),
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
        draft = Text(
            f"A draft until these are entered under Edit job: {', '.join(m.en for m in missing)}.",
            f"在“编辑任务”中填写下列内容之前，证书将标为草稿：{'、'.join(m.zh for m in missing)}。",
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
        return Text(f"✓ Signed off by {signed.by}, {at}.", f"✓ 已由 {signed.by} 于 {at} 签署。")
    if left := review.left_to_look_at:
        return Text(
            f"Not signed off. Left to look at: {left}.", f"尚未签署，还有 {left} 项待查看。"
        )
    return Text("Not signed off.", "尚未签署。")
