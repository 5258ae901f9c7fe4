"""A gauge's data cable on a serial port."""

from qtpy.QtCore import QObject, QTimer, Signal
from qtpy.QtWidgets import QWidget

from gaugemark.datasets.devices.lines import parse_line
from gaugemark.datasets.devices.serial_port import USUAL_SETTINGS, SerialPort, list_ports
from gaugemark.plugins.bench import recall, remember
from gaugemark.plugins.widgets.basics import Dialog, label
from gaugemark.plugins.widgets.fields import Form
from gaugemark.specs.declarations import Field
from gaugemark.words import InputError, Language, tr

POLL_MS = 50
DATA_CABLE = tr("Data cable…")
FIELDS = (
    Field("port", tr("Serial port"), "text", required=True),
    Field("settings", tr("Speed, bits, parity and stop bits"), "text", required=True),
)
COMMON_SETTINGS = (USUAL_SETTINGS, "4800 7E2", "9600 8N2")
HOW = tr(
    "Press the gauge's data button for each reading: it goes into the current row. A cable that "
    "acts as a keyboard needs no port."
)


class Cable(QObject):
    received = Signal(object)  # a Value
    failed = Signal(object)  # a Text, or None once the cable is back
    switched = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.port: SerialPort | None = None
        self._is_lost = False
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self._poll)

    def connect_to(self, name: str, settings: str) -> None:
        self.close()
        self.port = SerialPort(name, settings)
        self._timer.start()
        self.switched.emit()

    def close(self) -> None:
        self._timer.stop()
        if self.port:
            self.port.close()
        self.port, self._is_lost = None, False
        self.switched.emit()

    def _poll(self) -> None:
        try:
            lines = self.port.read_lines() if self.port else []
        except InputError as error:
            if not self._is_lost:
                self.failed.emit(error.text)
            self._is_lost = True
            return
        if self._is_lost:
            self._is_lost = False
            self.failed.emit(None)
        for line in lines:
            try:
                values = parse_line(line)
                if len(values) > 1:
                    raise InputError(
                        "The device sends several numbers at once. Set it to send one."
                    )
            except InputError as error:
                self.failed.emit(error.text)
            else:
                for value in values:
                    self.received.emit(value)


class CableDialog(Dialog):
    def __init__(self, parent: QWidget, language: Language, cable: Cable) -> None:
        super().__init__(parent, language, tr("Data cable"), tr("Connect"))
        self._cable, ports = cable, list_ports()
        self.form = Form(FIELDS, language, offers={"port": ports, "settings": COMMON_SETTINGS})
        port = recall("cable_port") or next(iter(ports), None)
        self.form.show_values(
            {"port": port, "settings": recall("cable_settings") or USUAL_SETTINGS}
        )
        self.set_body(self.form, label(HOW.to(language), "hint"))
        self.confirm_button.setDefault(True)
        self.setMinimumWidth(520)

    def confirm(self) -> None:
        values = self.form.values(complete=True)
        self._cable.connect_to(values["port"], values["settings"])
        for key, value in values.items():
            remember(f"cable_{key}", value)
        self.accept()
