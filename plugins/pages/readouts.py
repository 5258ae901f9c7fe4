"""A screenshot's readouts, each beside the number that was read, to be corrected."""

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QLabel, QLineEdit, QWidget

from gaugemark.datasets.stage_tags import MM_PER
from gaugemark.datasets.values import parse_number
from gaugemark.measure.rounding import shortest
from gaugemark.pipeline.screens import readout_crops
from gaugemark.plugins.actions import Actions
from gaugemark.plugins.widgets.basics import button, column, fill, label, row
from gaugemark.plugins.widgets.pictures import pixmap_of
from gaugemark.records.model import ImageEntry, ReadAxis
from gaugemark.review.stops import Stop
from gaugemark.words import InputError, tr

CROP_PX = (210, 36)
MOST_AXES = 2
UNITS = {"mm": "mm", "um": "µm", "inch": "in"}


class Readouts(QWidget):
    """Shown for a frame whose position is refused, doubted or typed."""

    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self._actions, self._desk = actions, actions.desk
        self._stop: Stop | None = None
        self._names = [label(wrap=False) for _ in range(MOST_AXES)]
        self.crops = [QLabel() for _ in range(MOST_AXES)]
        self.numbers = [QLineEdit() for _ in range(MOST_AXES)]
        self._lines = list(map(row, self._names, self.crops, self.numbers))
        for crop, number in zip(self.crops, self.numbers, strict=True):
            crop.setFixedSize(*CROP_PX)
            number.returnPressed.connect(self._correct)
        self.correct_button = button(tr("Correct").to(self._desk.language), self._correct, True)
        fill(self, row(column(*self._lines), self.correct_button))
        self.hide()

    def show_stop(self, stop: Stop) -> None:
        entry, review = stop.entry, self._desk.review
        is_in_question = entry.amended_position_mm or stop.status in ("unplaced", "disagrees")
        self._stop, crops = stop, []
        if review and entry.readouts and is_in_question and not entry.excluded:
            try:
                crops = readout_crops(review.job.folder, entry)
            except InputError as error:
                self._desk.complain(error.text)
        self.setVisible(bool(crops))
        for place, line in enumerate(self._lines):
            line.setVisible(place < len(crops))
        for place, (readout, pixels) in enumerate(crops):
            self._names[place].setText(f"{readout.axis.upper()} / {UNITS[readout.unit]}")
            how = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            self.crops[place].setPixmap(pixmap_of(pixels).scaled(*CROP_PX, *how))
            self.numbers[place].setText(_number_of(readout, entry))
            self.numbers[place].setPlaceholderText(readout.text)

    def _correct(self) -> None:
        if self._stop is None:
            return
        try:
            shown = [
                parse_number(one.text()) for one in self.numbers[: len(self._stop.entry.readouts)]
            ]
        except ValueError:
            return self._desk.complain(tr("Type each number as the picture beside it shows it."))
        self._actions.correct_position(self._stop, shown)


def _number_of(readout: ReadAxis, entry: ImageEntry) -> str:
    """None is offered for one that was refused: it must be read from the picture."""
    value_mm = (entry.amended_position_mm or {}).get(f"{readout.axis}_mm", readout.value_mm)
    return "" if value_mm is None else shortest(value_mm / MM_PER[readout.unit])
