"""Calibrating the camera from images of a target."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from qtpy.QtWidgets import QWidget

from gaugemark.measure.camera import Calibration
from gaugemark.plugins.widgets.basics import Choice, Dialog, column, label, restyle, row, scrolled
from gaugemark.plugins.widgets.fields import LABEL_WIDTH_PX, Form
from gaugemark.plugins.widgets.pictures import Pictures, pixmap_of
from gaugemark.plugins.widgets.tasks import Progress, Task
from gaugemark.review.new_job import calibration_steps, save_camera, verdict_on
from gaugemark.specs.declarations import Field
from gaugemark.vision.pixels import Array
from gaugemark.words import Language, tr

SIZE_PX = (1040, 470)
FORM_PX = 500
CALIBRATE = tr("Calibrate from a target…")
TITLE = tr("Calibrate the camera")
TARGETS = {
    "dots": tr("Dot grid"),
    "staggered": tr("Dots in staggered rows"),
    "chessboard": tr("Chessboard"),
    "lines": tr("Line grid or stage micrometer"),
}
FIELDS = (
    Field("name", tr("Name of the camera and its zoom"), "text"),
    Field("images", tr("Images of the target"), "paths", required=True),
    Field("pitch_mm", tr("The target's pitch"), required=True, positive=True),
    Field(
        "u_scale", tr("Relative standard uncertainty of the pitch"), low=0, high=0.1, hint=0.0001
    ),
    Field("certificate", tr("The target's certificate"), "text"),
)


class CalibrateDialog(Dialog):
    """Shows the fit first. Confirming again writes a camera file, and hands it to ``use``."""

    def __init__(
        self, parent: QWidget, language: Language, folder: Path, use: Callable[[Path], None]
    ) -> None:
        super().__init__(parent, language, TITLE, TITLE)
        self._folder, self._use = folder, use
        self.calibration: Calibration | None = None
        self.form = Form(FIELDS, language)
        self.pictures, self.verdict = Pictures(), label()
        self.target = Choice()
        for name, text in TARGETS.items():
            self.target.addItem(text.to(language), name)
        name_label = label(tr("Target").to(language))
        name_label.setFixedWidth(LABEL_WIDTH_PX)
        self.task = Task(self)
        self.task.failed.connect(self.message.say)
        self.finished.connect(self.task.cancel)
        self.target.currentIndexChanged.connect(self._start_over)
        for name in ("images", "pitch_mm", "u_scale"):
            self.form.inputs[name].box.textChanged.connect(self._start_over)
        form = scrolled(column(row(name_label, self.target), self.form, self.verdict, None))
        form.setFixedWidth(FORM_PX)
        self.set_body(row(form, self.pictures), Progress(self.task, language))
        self.fit_screen(*SIZE_PX)

    def confirm(self) -> None:
        values = self.form.values(complete=True)
        images = [Path(name) for name in values["images"]]
        if self.calibration:
            calibration = replace(self.calibration, certificate=values["certificate"])
            self._use(save_camera(self._folder, values["name"] or "camera", calibration, images))
            self.accept()
            return
        self.message.say(None)
        target = self.target.currentData()
        steps = calibration_steps(images, target, values["pitch_mm"], values["u_scale"])
        self.task.start(steps, self._show, TITLE)

    def _start_over(self) -> None:
        self.task.cancel()
        self.calibration = None
        self.message.say(None)
        self.verdict.hide()
        self.pictures.show_pictures([])
        self.confirm_button.setText(TITLE.to(self.language))

    def _show(self, outcome: tuple[Calibration, list[Array]]) -> None:
        self.calibration, pictures = outcome
        is_good, text = verdict_on(self.calibration)
        self.verdict.setText(text.to(self.language))
        restyle(self.verdict, "role", "note" if is_good else "warning")
        self.verdict.show()
        self.pictures.show_pictures(list(map(pixmap_of, pictures)))
        use = tr("Use this camera") if is_good else tr("Use it all the same")
        self.confirm_button.setText(use.to(self.language))
