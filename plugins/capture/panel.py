"""The small panel that stays on top while the operator works in the machine's own software."""

import threading
import time
from pathlib import Path
from typing import Any

from qtpy.QtCore import QSize, Qt, Signal
from qtpy.QtGui import QKeySequence, QShortcut
from qtpy.QtWidgets import QApplication, QLabel, QProgressBar, QWidget

from gaugemark.capture.machines import Machine
from gaugemark.capture.model import Event, Status
from gaugemark.capture.session import Command, Session, capturing
from gaugemark.datasets.devices.signals import KEY_NAME, SystemKey, sound
from gaugemark.plugins.capture.screens import as_pixmap, clear_corner, scaled
from gaugemark.plugins.layers.charts import Chart, Dot
from gaugemark.plugins.widgets.basics import STYLE, Message, button, column, fill, label, row
from gaugemark.plugins.widgets.plot import Plot
from gaugemark.review.log import explain
from gaugemark.words import Language, Text, tr

SIZE_PX, VIEW_PX = (300, 430), 76
FRAME_PX = (8, 36)  # the most that a title bar and edges add
SHOW_EVERY_S = 0.25
VANISHING_S = 0.5  # for our other windows to fade from the screen
DOT_COLOUR = "#3ddc84"
COVERING = tr("This panel covers the video or a readout. Drag it clear of them.")


class CapturePanel(QWidget):
    """It captures from when it is shown, in a thread of its own, until it is closed."""

    closed = Signal()
    _told = Signal(object)
    _changed = Signal(object)
    _failed = Signal(object)

    def __init__(self, job_file: Path, machine: Machine, operator: str, language: Language) -> None:
        super().__init__(None, Qt.WindowType.Window | Qt.WindowType.WindowStaysOnTopHint)
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        self.setWindowTitle(tr("Capture").to(language))
        self.setStyleSheet(STYLE)
        self._language = language
        self._session: Session | None = None
        self._boxes = machine.boxes_in_use()
        self._is_covering = False
        self.status: Status | None = None
        self._key = SystemKey(lambda: self.command("take"))
        self._lay_out()
        self._told.connect(self._show_event)
        self._changed.connect(self._show_status)
        self._failed.connect(self._show_failure)
        self._stop = threading.Event()
        arguments = job_file, machine, operator
        self._worker = threading.Thread(target=self._work, args=arguments, daemon=True)

    def start(self) -> None:
        self.resize(*SIZE_PX)
        self.move(clear_corner(self.size() + QSize(*FRAME_PX), self._boxes))
        self.show()
        self._worker.start()

    def command(self, command: Command) -> None:
        if self._session:
            self._session.command(command)

    def moveEvent(self, event: Any) -> None:
        self._check_covering()

    def resizeEvent(self, event: Any) -> None:
        self._check_covering()

    def closeEvent(self, event: Any) -> None:
        if not self._stop.is_set():
            self._stop.set()
            self._key.close()
            if self._session:  # else it is still starting, and will write nothing
                self._worker.join()
            self.closed.emit()

    def _lay_out(self) -> None:
        def named(text: Text, act: Any) -> Any:
            made = button(text.to(self._language), act)
            made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            return made

        self.title, self.way = label(role="title"), label(role="title")
        self.advice = label(tr("Starting…").to(self._language))
        self.fit, self.view, self.bar = label(role="hint"), QLabel(), QProgressBar(format="%v / %m")
        self.view.setFixedSize(VIEW_PX, VIEW_PX)
        self.plot, self.message = Plot(), Message(self._language)
        self.plot.hide()
        key = KEY_NAME if self._key.is_held else tr("Space")
        self.take = named(tr("Take ({key})", key=key), lambda: self.command("take"))
        self.retake = named(tr("Retake"), lambda: self.command("retake"))
        self.go_on = named(tr("Next segment"), lambda: self.command("go_on"))
        self.go_on.hide()
        self.pause = named(tr("Pause"), self._pause_or_resume)
        self.pause.setCheckable(True)
        self.finish = named(tr("Finish"), self.close)
        QShortcut(QKeySequence(Qt.Key.Key_Space), self, self.take.click)
        top = row(self.view, column(self.title, self.bar, self.fit))
        buttons = row(self.take, self.retake), row(self.go_on, self.pause, self.finish)
        parts = top, self.way, self.advice, self.message, None, self.plot, *buttons
        fill(self, *parts, margin_px=8).setStretchFactor(self.plot, 1)

    def _work(self, job_file: Path, machine: Machine, operator: str) -> None:
        since, shown_s = time.time(), 0.0

        def tell(event: Event) -> None:
            nonlocal shown_s
            shown_s = 0.0
            self._told.emit(event)

        def should_stop() -> bool:
            nonlocal shown_s
            if time.monotonic() - shown_s > SHOW_EVERY_S:
                shown_s = time.monotonic()
                self._changed.emit(session.status())
            return self._stop.is_set()

        try:
            with capturing(job_file, machine, tell, since, operator) as session:
                self._session = session
                if self._is_covering or self.pause.isChecked():
                    session.command("pause")
                self._stop.wait(max(0.0, since + VANISHING_S - time.time()))
                session.run(should_stop)
        except Exception as error:
            self._failed.emit(explain(error))

    def _show_event(self, event: Event) -> None:
        if event.kind != "hint":
            sound(event.kind, QApplication.beep)
        if self._is_covering:
            return
        is_warning = event.kind == "warned"
        text = tr("Taken: {frame}", frame=event.text) if event.kind == "taken" else event.text
        is_advice = event.kind == "complete" or (self.status and text == self.status.advice)
        self.message.say(None if is_advice else text, is_warning)

    def _show_status(self, status: Status) -> None:
        old, self.status = self.status, status
        shown = (self.title, status.title), (self.advice, status.advice), (self.way, status.way)
        for widget, text in (*shown, (self.fit, status.fit), (self.go_on, status.go_on)):
            widget.setText(text.to(self._language) if text else "")
        self.go_on.setVisible(bool(status.go_on))
        self.bar.setRange(0, max(status.total, 1))
        self.bar.setValue(min(status.done, status.total))
        if status.view is not None and not (old and old.view is status.view):
            picture, side_px = as_pixmap(status.view), round(VIEW_PX * self.devicePixelRatioF())
            how = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
            picture = picture.scaled(side_px, side_px, *how)
            picture.setDevicePixelRatio(self.devicePixelRatioF())
            self.view.setPixmap(picture)
        if not (old and old.deviations_mm == status.deviations_mm):
            title = (
                tr("Deviation, µm (rough)") if status.are_deviations_rough else tr("Deviation, µm")
            )
            dots = [Dot(n, 1000 * mm, DOT_COLOUR) for n, mm in status.deviations_mm.items()]
            self.plot.show_chart(Chart(title.to(self._language), dots, whole_x=True))

    def _show_failure(self, text: Text) -> None:
        sound("warned", QApplication.beep)
        self.advice.setText("")
        self.message.say(text)
        for one in (self.take, self.retake, self.go_on, self.pause):
            one.setEnabled(False)

    def _pause_or_resume(self) -> None:
        self.command("pause" if self._is_covering or self.pause.isChecked() else "resume")

    def _check_covering(self) -> None:
        is_covering = any(self.frameGeometry().intersects(scaled(box)) for box in self._boxes)
        if is_covering != self._is_covering:
            self._is_covering = is_covering
            self.message.say(COVERING if is_covering else None)
            self._pause_or_resume()
