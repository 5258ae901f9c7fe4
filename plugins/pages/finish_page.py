"""What still stands in the way, the certificate's preview, the sign-off, and the issuing."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from pathlib import Path
from typing import Any

from qtpy.QtWidgets import QCheckBox, QWidget

from gaugemark.job.editing import JobEditor
from gaugemark.plugins.actions import Actions
from gaugemark.plugins.widgets.basics import Choice, button, column, fill, label, row, show_file
from gaugemark.plugins.widgets.keys import KeyDialog
from gaugemark.plugins.widgets.notes import GO_THERE, Note, Notes, Remedy
from gaugemark.plugins.widgets.pictures import Pictures
from gaugemark.plugins.widgets.reasons import ReasonDialog
from gaugemark.plugins.widgets.tasks import Steps, Task, in_one_step
from gaugemark.records.confirming import CODE, told
from gaugemark.records.model import Record
from gaugemark.reports.exporting import Format
from gaugemark.review import finishing
from gaugemark.review.finishing import Outlook
from gaugemark.review.places import Place
from gaugemark.review.session import Review
from gaugemark.words import LANGUAGE_NAMES, Language, Text, lines, tr

PREVIEW_PPI = 100
NUMBER = Place("certificate", "number")
ISSUED: dict[Format, Text] = {
    "pdf": tr("Certificate (PDF)"),
    "dcc": tr("Digital certificate (DCC)"),
}
ORIGINALS: dict[Format, Text] = {"pdf": tr("Original record (PDF)"), "xlsx": tr("Workbook (XLSX)")}
WRITING = tr("Writing the document")
CHANGED = tr("The job has changed since this preview, so nothing was issued. Look at it again.")


class FinishPage(QWidget):
    """``change`` applies an edit to the job, and measures it again."""

    def __init__(
        self,
        actions: Actions,
        go_to_flagged: Callable[[], None],
        change: Callable[[Callable[[JobEditor], None]], None],
        narrow: bool = False,
    ) -> None:
        super().__init__()
        self._actions, self._desk = actions, actions.desk
        self._go_to_flagged, self._change, language = go_to_flagged, change, self._desk.language
        self.outlook: Outlook | None = None
        self.written: Path | None = None
        self.task, self.notes, self.preview = Task(self), Notes(language), Pictures()
        self.signed = label()
        self.sign_button = button(tr("Sign off…").to(language), actions.sign_off, main=True)
        self.format, self.language = Choice(), Choice()
        for format, name in ISSUED.items():
            self.format.addItem(name.to(language), format)
        for code, words in LANGUAGE_NAMES.items():
            self.language.addItem(words, code)
        self.language.setCurrentText(LANGUAGE_NAMES[language])
        self.with_key = QCheckBox(tr("Sign with a key").to(language))
        self.issue_button = button("", self._ask_reason, main=True)
        self.open_button = button(tr("Open it").to(language), self._open)
        self.original_buttons = [
            button(name.to(language), lambda f=format: self._write_original(f))  # type: ignore[misc]
            for format, name in ORIGINALS.items()
        ]
        signing, kind = (
            row(self.signed, self.sign_button),
            row(self.format, self.language, self.with_key),
        )
        signing.layout().setStretchFactor(self.signed, 1)
        kind.layout().setStretchFactor(self.format, 1)
        issuing = row(self.issue_button, self.open_button)
        issuing.layout().setStretchFactor(self.issue_button, 1)
        steps = column(self.notes, signing, kind, issuing, row(*self.original_buttons))
        both = (column if narrow else row)(steps, self.preview)
        both.layout().setStretchFactor(steps, 1)
        both.layout().setStretchFactor(self.preview, 1)
        fill(self, both)
        self.language.activated.connect(self._look_ahead)
        self.task.failed.connect(self._desk.complain)
        self._desk.changed.connect(self._start_over)
        self._desk.task.started.connect(self._offer)
        self._desk.task.ended.connect(self._offer)
        self._start_over()

    def showEvent(self, event: Any) -> None:
        if self.outlook is None and not self.task.busy:
            self._look_ahead()

    def _start_over(self) -> None:
        self.written = None
        self._look_ahead()

    def _look_ahead(self) -> None:
        """Nothing can be issued until its preview is shown."""
        review = self._desk.review
        self.task.cancel()
        self._show(None)
        if review and review.record and self.isVisible():
            ppi = PREVIEW_PPI * self.devicePixelRatioF()
            asked = review.job.folder, review.record, self.language.currentData(), ppi
            self.task.start(in_one_step(finishing.look_ahead, *asked), self._show)

    def _show(self, outlook: Outlook | None) -> None:
        review, self.outlook = self._desk.review, outlook
        self.preview.show_pages(outlook.pages if outlook else [])
        notes = self._notes(review, review.record) if review and review.record else ()
        self.notes.show_notes(list(notes) if self.isVisible() else [])
        self._offer()

    def _offer(self) -> None:
        review, outlook, language = self._actions.review, self.outlook, self._desk.language
        self.signed.setText(_signing(self._desk.review).to(language) if self._desk.review else "")
        self.sign_button.setEnabled(bool(review and review.is_settled and not review.is_signed_off))
        self.issue_button.setEnabled(
            bool(review and outlook and finishing.may_issue(review, outlook))
        )
        self.issue_button.setText(_issuing(outlook).to(language).replace("&", "&&"))
        self.open_button.setEnabled(self.written is not None)
        for one in self.original_buttons:
            one.setEnabled(bool(review and review.record))

    def _notes(self, review: Review, record: Record) -> Iterator[Note]:
        desk = self._desk
        if open_points := list(self._open_points(review)):
            yield Note(tr("To be settled first"), "title")
            yield from open_points
        yield from self._about_the_issue()
        yield Note(tr("Departures and warnings"), "title")
        warnings = [one.text for one in record.warnings if one.code != CODE]
        yield from desk.notes_of("plain", *warnings) or [Note(tr("None."))]
        for doubt in record.doubts:
            if who := doubt.confirmed:
                text = tr("{doubt} Confirmed by {by}: {reason}")
                yield Note(text.fill(doubt=doubt.what, by=who.by, reason=who.reason))

    def _open_points(self, review: Review) -> Iterator[Note]:
        desk, outlook = self._desk, self.outlook
        if left := review.left_to_look_at:
            text = tr("Flagged and not yet accepted: {left}.", left=left)
            yield Note(text, "error", ((GO_THERE, self._go_to_flagged),))
        for doubt in review.open_doubts:
            confirm: Remedy = tr("Confirm…"), lambda d=doubt: self._actions.confirm(d)  # type: ignore[misc]
            for note in desk.notes_of("error", told(doubt)):
                yield Note(note.text, note.role, (*note.remedies, confirm))
        if outlook is None:
            return
        standing, known = outlook.standing, [doubt.what for doubt in review.open_doubts]
        for gap in standing.missing:
            text = tr("{place}: still to be entered.", place=gap.label)
            place = finishing.place_of(gap)
            yield Note(
                text, "error", self._numbering(outlook) if place == NUMBER else desk.way_to(place)
            )
        yield from desk.notes_of("error", *(one for one in standing.unsettled if one not in known))
        if standing.clash:
            yield Note(standing.clash, "error", self._numbering(outlook))

    def _numbering(self, outlook: Outlook) -> tuple[Remedy, ...]:
        remedies = self._desk.way_to(NUMBER)
        if free := outlook.next_number:
            remedies += ((tr("Use {number}", number=free), self._setter("number", free)),)
        return remedies

    def _about_the_issue(self) -> Iterator[Note]:
        if (outlook := self.outlook) is None:
            return
        standing = outlook.standing
        if standing.state == "revision":
            yield Note(lines([_revising(outlook), *standing.changes]), "warning")
        if standing.needs_reason:
            yield Note(standing.needs_reason, "warning")
        if outlook.has_old_date:
            remedy = tr("Use today's"), self._setter("issued", date.today().isoformat())
            yield Note(tr("The date of issue is not today's."), "warning", (remedy,))

    def _setter(self, key: str, value: str) -> Callable[[], None]:
        return lambda: self._change(lambda editor: editor.set("certificate", key, value))

    def _ask_reason(self) -> None:
        outlook, bench = self.outlook, self._desk.bench
        if outlook and outlook.standing.state == "revision":
            dialog = ReasonDialog(self, bench, "revise", lambda _, why: self._ask_key(outlook, why))
            dialog.message.say(lines([_revising(outlook), *outlook.standing.changes]), error=False)
            dialog.open()
        elif outlook:
            self._ask_key(outlook, "")

    def _ask_key(self, outlook: Outlook, reason: str) -> None:
        def issue(key: Any = None) -> None:
            if file := self._desk.file:
                how = self.format.currentData(), self._language(), self._desk.bench.operator
                self._write(finishing.issue_steps(file, outlook, *how, reason, key))

        if self.with_key.isChecked():
            KeyDialog(self, self._desk.language, issue).open()
        else:
            issue()

    def _write_original(self, format: Format) -> None:
        if file := self._desk.file:
            by = self._desk.bench.operator
            self._write(finishing.original_steps(file, format, self._language(), by))

    def _write(self, steps: Steps) -> None:
        def show(outcome: finishing.Outcome) -> None:
            review, written = outcome
            self._desk.take_up(review)
            if written is None:
                return self._desk.complain(CHANGED)
            self.written = written.path
            self._desk.tell(lines([tr("Written: {path}", path=written.path), *written.notes]))

        self._desk.tell(None)
        self._desk.task.start(steps, show, WRITING)

    def _language(self) -> Language:
        return self.language.currentData()

    def _open(self) -> None:
        if self.written:
            show_file(self.written)


def _signing(review: Review) -> Text:
    if review.is_signed_off and (signed := review.result().review):
        at = f"{datetime.fromisoformat(signed.at):%Y-%m-%d %H:%M}"
        return tr("✓ Signed off by {by}, {at}.", by=signed.by, at=at)
    return tr("Not signed off.")


def _issuing(outlook: Outlook | None) -> Text:
    if outlook is None or not outlook.standing.issue.number:
        return tr("Issue the certificate")
    words = {
        "first": tr("Issue certificate {identifier}"),
        "reprint": tr("Print {identifier} again"),
        "revision": tr("Issue revision {identifier}…"),
    }
    return words[outlook.standing.state].fill(identifier=outlook.standing.identifier)


def _revising(outlook: Outlook) -> Text:
    return tr(
        "Certificate {replaces} was issued. Issuing this withdraws it, as revision {identifier}."
    ).fill(replaces=outlook.standing.replaces, identifier=outlook.standing.identifier)
