"""What an operator can do to the open job. Each correction asks why, and is stored at once."""

from collections.abc import Callable
from pathlib import Path

from qtpy.QtWidgets import QWidget

from gaugemark.pipeline import amending
from gaugemark.plugins.desk import Desk
from gaugemark.plugins.widgets.reasons import COMMON_REASONS, ReasonDialog
from gaugemark.plugins.widgets.tasks import in_one_step
from gaugemark.plugins.wording import explain
from gaugemark.records.model import Amendment
from gaugemark.reports.exporting import Format, Written
from gaugemark.review.session import Review, export_steps
from gaugemark.review.stops import Stop
from gaugemark.vision.pixels import Point
from gaugemark.words import Language, Text, lines, tr

Deed = Callable[[str, str], None]  # takes the operator's name and the reason


class Actions:
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        self.desk = desk
        self.operator = ""  # asked for anew in each window: a bench computer is shared
        self.exported: Path | None = None
        self._parent = parent
        desk.changed.connect(self._forget_export)

    @property
    def review(self) -> Review | None:
        """None while there is none to act on."""
        return None if self.desk.task.busy else self.desk.review

    def accept(self) -> None:
        review, stop = self.review, self.desk.selected
        if review and stop and stop.needs_look:
            self._do("accept", lambda by, reason: review.accept(stop, by, reason), ask=False)

    def exclude(self) -> None:
        stop = self.desk.selected
        if stop and not stop.entry.excluded:
            self._correct(lambda review: amending.exclude(stop.entry))

    def restore(self) -> None:
        if stop := self.desk.selected:
            self._correct(lambda review: amending.restore(stop.entry))

    def fit(self, stop: Stop, at_px: Point) -> None:
        def ask(draft: Amendment) -> None:
            self._correct(lambda review: draft)

        if review := self.review:
            self.desk.tell(None)
            self.desk.task.start(
                in_one_step(amending.fit, review.job, stop.entry, *at_px), ask, tr("Fitting")
            )

    def place(self, stop: Stop, at_px: Point) -> None:
        """A mark, or a dial's tip."""
        self._correct(lambda review: amending.place(review.job, stop.entry, *at_px, stop.index))

    def move_zero(self, stop: Stop, zero_deg: float) -> None:
        self._correct(lambda review: amending.zero(review.job, stop.entry, zero_deg % 360))

    def move_axis(self, stop: Stop, axis_deg: float) -> None:
        self._correct(lambda review: amending.axis(stop.entry, axis_deg))

    def undo(self) -> None:
        if (review := self.review) and (line := review.history.to_undo):
            self._do("undo", review.undo, line, ask=False)

    def redo(self) -> None:
        if (review := self.review) and (line := review.history.to_redo):
            self._do("redo", review.redo, line, ask=False)

    def sign_off(self) -> None:
        if (review := self.review) and review.record:
            left = review.left_to_look_at
            warning = tr("Flagged and not yet accepted: {left}.", left=left)
            self._do("sign_off", review.sign_off, warning=warning if left else None)

    def export(self, format: Format, record: bool, language: Language) -> None:
        def show(outcome: tuple[Review, Written]) -> None:
            review, written = outcome
            self.desk.take_up(review)
            self.exported = path = written.path
            self.desk.tell(lines([tr("Written: {path}", path=path), *written.notes]))

        if review := self.review:
            self.desk.tell(None)
            steps = export_steps(review.job.file, format, record, language)
            self.desk.task.start(steps, show, tr("Writing the document"))

    def _forget_export(self) -> None:
        self.exported = None  # it is of another job now, or of earlier results

    def _correct(self, make_draft: Callable[[Review], Amendment]) -> None:
        review = self.review
        if review is None:
            return self.desk.draw()
        try:
            draft = make_draft(review)
        except Exception as error:
            self.desk.draw()
            return self.desk.complain(explain(error))
        self._do(draft.action, lambda by, reason: review.amend(draft, by, reason), draft)

    def _do(
        self,
        action: str,
        deed: Deed,
        about: Amendment | None = None,
        ask: bool = True,
        warning: Text | None = None,
    ) -> None:
        """Without ``ask``, the usual reason is given, once the operator's name is known."""

        def store(by: str, reason: str) -> None:
            self.operator = by
            self.desk.tell(None)
            try:
                deed(by, reason)
            except Exception as error:
                self.desk.complain(explain(error))
            self.desk.refresh(*((about.image, _position(about)) if about else ()))

        language = self.desk.language
        if self.operator.strip() and not ask:
            return store(self.operator, COMMON_REASONS[action][0].to(language))
        dialog = ReasonDialog(self._parent, language, action, self.operator, store)
        dialog.message.say(warning)
        dialog.rejected.connect(self.desk.draw)  # a dragged point goes back
        dialog.adjustSize()
        over_panel = self._parent.mapToGlobal(self._parent.rect().center())  # not over the mark
        dialog.move(over_panel - dialog.rect().center())
        dialog.open()


def _position(line: Amendment) -> Point | None:
    for state in (line.after or {}, line.before or {}):
        if state.get("x_px") is not None:
            return state["x_px"], state["y_px"]
    return None
