"""Calibrating the camera from images of a target."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from qtpy.QtWidgets import QWidget

from gaugemark.measure.camera import Calibration
from gaugemark.plugins.widgets.basics import Choice, Dialog, label, row
from gaugemark.plugins.widgets.fields import LABEL_WIDTH_PX, Form
from gaugemark.plugins.widgets.tasks import Progress, Task
from gaugemark.review.new_job import calibration_steps, save_camera
from gaugemark.specs.declarations import Field
from gaugemark.words import Language, joined, tr

CALIBRATE = tr("Calibrate from a target…")
TITLE = tr("Calibrate the camera")
TARGETS = {
    "dots": tr("Dot grid"),
    "staggered": tr("Dots in staggered rows"),
    "chessboard": tr("Chessboard"),
    "lines": tr("Line grid or stage micrometer"),
}
FIELDS = (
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
        self.form = Form(FIELDS, language, start=folder)
        self.target = Choice()
        for name, text in TARGETS.items():
            self.target.addItem(text.to(language), name)
        name_label = label(tr("Target").to(language))
        name_label.setFixedWidth(LABEL_WIDTH_PX)
        self.task = Task(self)
        self.task.failed.connect(self.message.say)
        self.finished.connect(self.task.cancel)
        self.target.currentIndexChanged.connect(self._start_over)
        for one in self.form.inputs.values():
            one.box.textChanged.connect(self._start_over)
        self.set_body(row(name_label, self.target), self.form, None, Progress(self.task, language))
        self.resize(680, 280)

    def confirm(self) -> None:
        values = self.form.values(complete=True)
        images = [self._folder / name for name in values["images"]]
        if self.calibration:
            calibration = replace(self.calibration, certificate=values["certificate"])
            self._use(save_camera(self._folder, calibration, images))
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
        self.confirm_button.setText(TITLE.to(self.language))

    def _show(self, calibration: Calibration) -> None:
        self.calibration = calibration
        scale = f"{calibration.pixel_um:.5g} µm (u = {calibration.u_pixel_um:.2g} µm)"
        points, residual = calibration.points, f"{calibration.residual_px:.3f}"
        lines = [
            tr("A pixel is {scale}. {points} points, residual {residual} px.").fill(
                scale=scale, points=points, residual=residual
            ),
            *calibration.warnings,
        ]
        self.message.say(joined("\n", lines), error=False)
        self.confirm_button.setText(tr("Use this camera").to(self.language))
