"""Asking who makes a correction, and why."""

from collections.abc import Callable

from qtpy.QtWidgets import QFormLayout, QWidget

from gaugemark.plugins.bench import Bench
from gaugemark.plugins.widgets.basics import Choice, Dialog, label
from gaugemark.plugins.widgets.people import OPERATOR
from gaugemark.words import InputError, tr, tr_as

# By the amendment's action; the first is offered.
COMMON_REASONS = {
    "fit": (
        tr("The mark is there but was not found"),
        tr("A scratch or stain was taken for the mark"),
    ),
    "place": (
        tr("The detected position is wrong"),
        tr("Dirt or a scratch disturbs the fit"),
        tr("Glare or shadow hides the edge"),
    ),
    "zero": (tr("The wrong scale mark was taken as zero"),),
    "axis": (tr("The spindle is not upright in the image"),),
    "exclude": (
        tr("The image is out of focus"),
        tr("The specimen or the stage moved"),
        tr("Dirt or glare spoils the image"),
        tr("The wrong place was photographed"),
    ),
    "restore": (tr("The detection was right after all"),),
    "accept": (tr_as("reason", "Looked at and accepted"),),
    "undo": (tr("Corrected by mistake"),),
    "redo": (tr("Undone by mistake"),),
    "position": (tr("Read from the screenshot"),),
    "sign_off": (tr("Review complete"),),
    "confirm": (),  # only whoever checked the value knows
    "revise": (),
}
TITLES = {
    "fit": tr("Fit the mark here"),
    "place": tr("Place by hand"),
    "zero": tr("Move the zero"),
    "axis": tr("Set the spindle's axis"),
    "exclude": tr("Exclude this image"),
    "restore": tr("Restore what was detected"),
    "accept": tr("Accept"),
    "undo": tr("Undo"),
    "redo": tr("Redo"),
    "position": tr("Correct the position"),
    "sign_off": tr("Sign off the review"),
    "confirm": tr("Confirm that it is right"),
    "revise": tr("Issue a revision"),
}
KEPT = tr("Your name, the time and the reason are kept with the job.")


class ReasonDialog(Dialog):
    """Enter confirms. ``store`` gets the name and the reason."""

    def __init__(
        self, parent: QWidget, bench: Bench, action: str, store: Callable[[str, str], None]
    ) -> None:
        language, operator = bench.language, bench.operator
        super().__init__(parent, language, TITLES[action], tr("OK"))
        self._bench, self._store = bench, store
        self.operator, self.reason = Choice(editable=True), Choice(editable=True)
        self.operator.addItems(bench.staff)
        self.operator.setEditText(operator)
        self.reason.addItems([reason.to(language) for reason in COMMON_REASONS[action]])
        form = QWidget()
        layout = QFormLayout(form)
        layout.addRow(OPERATOR.to(language), self.operator)
        layout.addRow(tr("Reason").to(language), self.reason)
        heading = label(TITLES[action].to(language), "title")
        self.set_body(heading, form, label(KEPT.to(language), "hint"))
        self.confirm_button.setDefault(True)
        self.setMinimumWidth(430)
        (self.reason if operator else self.operator).setFocus()

    def confirm(self) -> None:
        operator, reason = self.operator.currentText().strip(), self.reason.currentText().strip()
        if not operator or not reason:
            raise InputError("Enter your name and a reason.")
        self._bench.set_operator(operator)
        self._store(operator, reason)
        self.accept()
