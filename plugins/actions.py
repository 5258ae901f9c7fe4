"""What an operator can do to the open job. Each correction asks why, and is stored at once."""

from collections.abc import Callable, Sequence

from qtpy.QtCore import QObject, Signal
from qtpy.QtWidgets import QWidget

from gaugemark.measure.doubt import Doubt
from gaugemark.pipeline import amending
from gaugemark.plugins.desk import Desk
from gaugemark.plugins.widgets.reasons import COMMON_REASONS, ReasonDialog
from gaugemark.plugins.widgets.tasks import in_one_step
from gaugemark.records.model import Amendment
from gaugemark.review.log import explain
from gaugemark.review.session import Review
from gaugemark.review.stops import Stop
from gaugemark.vision.pixels import Point
from gaugemark.words import Text, tr

Deed = Callable[[str, str], None]  # takes the operator's name and the reason

DIALOG_GAP_PX = 20


class Actions(QObject):
    dropped = Signal()  # a correction came to nothing, so a dragged point goes back

    def __init__(self, desk: Desk, parent: QWidget) -> None:
        super().__init__(parent)
        self.desk, self._parent = desk, parent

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

    def correct_position(self, stop: Stop, shown: Sequence[float]) -> None:
        self._correct(lambda review: amending.position(stop.entry, shown))

    def undo(self) -> None:
        if (review := self.review) and (line := review.history.to_undo):
            self._do("undo", review.undo, line, ask=False)

    def redo(self) -> None:
        if (review := self.review) and (line := review.history.to_redo):
            self._do("redo", review.redo, line, ask=False)

    def confirm(self, doubt: Doubt) -> None:
        if review := self.review:
            self._do("confirm", lambda *who: review.confirm([doubt], *who), subject=doubt.what)

    def sign_off(self) -> None:
        if review := self.review:
            self._do("sign_off", review.sign_off)

    def _correct(self, make_draft: Callable[[Review], Amendment]) -> None:
        review = self.review
        if review is None:
            return self.dropped.emit()
        try:
            draft = make_draft(review)
        except Exception as error:
            self.dropped.emit()
            return self.desk.complain(explain(error))
        self._do(draft.action, lambda by, reason: review.amend(draft, by, reason), draft)

    def _do(
        self,
        action: str,
        deed: Deed,
        about: Amendment | None = None,
        ask: bool = True,
        subject: Text | None = None,
    ) -> None:
        """Without ``ask``, the usual reason is given, once the operator's name is known."""

        def store(by: str, reason: str) -> None:
            self.desk.tell(None)
            try:
                deed(by, reason)
            except Exception as error:
                self.desk.complain(explain(error))
            self.desk.refresh(*((about.image, _position(about)) if about else ()))

        bench = self.desk.bench
        if bench.operator and not ask:
            return store(bench.operator, COMMON_REASONS[action][0].to(bench.language))
        dialog = ReasonDialog(self._parent, bench, action, store)
        dialog.message.say(subject, error=False)
        dialog.rejected.connect(self.dropped)
        dialog.adjustSize()
        area = self._parent.rect()  # at its right, and not over the mark
        corner = self._parent.mapToGlobal(area.topRight())
        left = corner.x() - dialog.width() - DIALOG_GAP_PX
        dialog.move(left, corner.y() + (area.height() - dialog.height()) // 2)
        dialog.open()


def _position(line: Amendment) -> Point | None:
    for state in (line.after or {}, line.before or {}):
        if state.get("x_px") is not None:
            return state["x_px"], state["y_px"]
    return None
