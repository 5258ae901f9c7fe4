"""The practice machine's window: what a measuring machine's own software would show."""

from collections.abc import Iterator
from typing import Any

from qtpy.QtCore import Qt, QTimer, Signal
from qtpy.QtWidgets import QLabel, QWidget

from gaugemark.capture.machines import Machine
from gaugemark.capture.practice import TICK_S, machine_for, tour
from gaugemark.datasets.simulate.machine import SimulatedMachine
from gaugemark.plugins.capture.screens import as_pixmap, true_corner_px
from gaugemark.plugins.widgets.basics import STYLE, button, fill, label, row
from gaugemark.words import Language, tr

KEY = Qt.Key
DIRECTIONS = {KEY.Key_Left: -1, KEY.Key_Right: 1, KEY.Key_Up: 1j, KEY.Key_Down: -1j}
FOCUS = {KEY.Key_PageUp: 0.05, KEY.Key_PageDown: -0.05}  # mm
SLOWEST_MM_S, FASTEST_MM_S, GAIN_MM_S2 = 1.5, 8.0, 12.0  # a held key speeds up
FAST = 8.0  # times, with Shift


class PracticeWindow(QWidget):
    """It has no frame, so it stays where capture looks for it."""

    take_pressed = Signal()
    closed = Signal()

    def __init__(self, simulated: SimulatedMachine, language: Language) -> None:
        flags = Qt.WindowType.Window | Qt.WindowType.FramelessWindowHint
        super().__init__(None, flags | Qt.WindowType.WindowStaysOnTopHint)
        self.setWindowTitle(tr("Practice machine").to(language))
        self.setStyleSheet(STYLE)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.simulated, self._screen_view = simulated, QLabel()
        self._screen_view.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self._held: set[complex] = set()
        self._speed_mm_s, self._is_fast = SLOWEST_MM_S, False
        self._tour: Iterator[bool] | None = None
        self.by_itself = button(tr("Move by itself").to(language), self._start_or_stop_tour, True)
        self.by_itself.setCheckable(True)
        self.by_itself.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        hint = tr(
            "A simulated machine. The arrow keys move the stage, faster with Shift; Page Up and "
            "Page Down focus. The first mark lies to the right."
        )
        below = row(label(hint.to(language)), self.by_itself)
        below.layout().setStretch(0, 1)
        below.layout().setContentsMargins(8, 0, 8, 6)
        fill(self, self._screen_view, below)
        self._timer = QTimer(self, interval=round(1000 * TICK_S), timeout=self.tick)

    def start(self, is_ticking: bool = True) -> None:
        self.tick()
        self._screen_view.setFixedSize(self._screen_view.sizeHint())
        self.setFixedSize(self._screen_view.width(), self.heightForWidth(self._screen_view.width()))
        self.move(self.screen().availableGeometry().topLeft())
        self.show()
        self.activateWindow()
        if is_ticking:
            self._timer.start()

    def machine(self) -> Machine:
        return machine_for(self.simulated, *true_corner_px(self._screen_view))

    def tick(self) -> None:
        if self._tour and next(self._tour, None) is None:
            self._stop_tour()
        if self._held:
            step_mm = self._speed_mm_s * TICK_S * (FAST if self._is_fast else 1)
            self.simulated.stage_mm += step_mm * sum(self._held)
            self._speed_mm_s = min(self._speed_mm_s + GAIN_MM_S2 * TICK_S, FASTEST_MM_S)
        self._screen_view.setPixmap(as_pixmap(self.simulated.window(), self.devicePixelRatioF()))

    def keyPressEvent(self, event: Any) -> None:
        self._is_fast = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if event.key() in DIRECTIONS and not event.isAutoRepeat():
            self._stop_tour()
            self._held.add(DIRECTIONS[event.key()])
            self._speed_mm_s = SLOWEST_MM_S
            self.tick()
        self.simulated.z_mm += FOCUS.get(event.key(), 0.0)
        if event.key() == KEY.Key_Space and not event.isAutoRepeat():
            self.take_pressed.emit()

    def keyReleaseEvent(self, event: Any) -> None:
        self._is_fast &= event.key() != KEY.Key_Shift
        if not event.isAutoRepeat():
            self._held.discard(DIRECTIONS.get(event.key(), 0))

    def focusOutEvent(self, event: Any) -> None:
        self._held.clear()

    def closeEvent(self, event: Any) -> None:
        self._timer.stop()
        self.closed.emit()

    def _start_or_stop_tour(self) -> None:
        """It goes on from the nearest mark."""
        marks_mm, here_mm = self.simulated.marks_mm, self.simulated.stage_mm
        nearest = min(marks_mm, key=lambda number: abs(marks_mm[number] - here_mm))
        self._tour = tour(self.simulated, nearest) if self.by_itself.isChecked() else None

    def _stop_tour(self) -> None:
        self._tour = None
        self.by_itself.setChecked(False)
