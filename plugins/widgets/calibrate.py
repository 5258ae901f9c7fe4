"""Calibrating the camera from images of a target."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from qtpy.QtWidgets import QWidget

from gaugemark.measure.camera import Calibration
from gaugemark.measure.messages import Language, Text
from gaugemark.plugins.widgets.basics import Choice, Dialog, label, row
from gaugemark.plugins.widgets.fields import LABEL_WIDTH_PX, Form
from gaugemark.plugins.widgets.tasks import Progress, Task
from gaugemark.plugins.wording import joined
from gaugemark.review.new_job import calibration_steps, save_camera
from gaugemark.specs.declarations import Field

CALIBRATE = Text("Calibrate from a target…", "用标定板标定…")
TITLE = Text("Calibrate the camera", "标定相机")
USE = Text("Use this camera", "采用此标定")
TARGET = Text("Target", "标定板类型")
TARGETS = {
    "dots": Text("Dot grid", "圆点阵列"),
    "chessboard": Text("Chessboard", "棋盘格"),
    "lines": Text("Line grid or stage micrometer", "网格线或线纹尺"),
}
FIELDS = (
    Field("images", Text("Images of the target", "标定板图像"), "paths", required=True),
    Field("pitch_mm", Text("The target's pitch", "标定板间距"), required=True, positive=True),
    Field(
        "u_scale",
        Text("Relative standard uncertainty of the pitch", "间距的相对标准不确定度"),
        low=0,
        high=0.1,
        hint=0.0001,
    ),
    Field("certificate", Text("The target's certificate", "标定板证书编号"), "text"),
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
        name_label = label(TARGET.to(language))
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
            Text(
                f"A pixel is {scale}. {points} points, residual {residual} px.",
                f"像素当量 {scale}。共 {points} 个点，残差 {residual} 像素。",
            ),
            *calibration.warnings,
        ]
        self.message.say(joined(lines), error=False)
        self.confirm_button.setText(USE.to(self.language))
