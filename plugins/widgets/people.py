"""The operator's name and language, at the top of the window."""

from collections.abc import Callable

from qtpy.QtCore import QSignalBlocker, QTimer
from qtpy.QtWidgets import QWidget

from gaugemark.plugins.bench import Bench
from gaugemark.plugins.widgets.basics import Choice, label, row
from gaugemark.words import LANGUAGE_NAMES, Language, tr

OPERATOR = tr("Operator")


class OperatorBox(Choice):
    def __init__(self, bench: Bench) -> None:
        super().__init__(editable=True)
        self._bench = bench
        self.setMinimumContentsLength(12)
        self._follow()
        self.editTextChanged.connect(bench.set_operator)
        self.lineEdit().returnPressed.connect(self.clearFocus)  # so that the keys work
        bench.people_changed.connect(self._follow)

    def _follow(self) -> None:
        bench = self._bench
        with QSignalBlocker(self):
            if bench.staff != [self.itemText(place) for place in range(self.count())]:
                self.clear()
                self.addItems(bench.staff)
                self.setCurrentIndex(-1)
            if self.currentText().strip() != bench.operator:
                self.setEditText(bench.operator)


def corner(bench: Bench, switch: Callable[[Language], None]) -> QWidget:
    languages, codes = Choice(), list(LANGUAGE_NAMES)
    languages.addItems(list(LANGUAGE_NAMES.values()))
    languages.setCurrentIndex(codes.index(bench.language))
    # Later, since switching deletes this very list.
    languages.activated.connect(lambda n: QTimer.singleShot(0, bench, lambda: switch(codes[n])))
    return row(label(OPERATOR.to(bench.language), wrap=False), OperatorBox(bench), languages)
