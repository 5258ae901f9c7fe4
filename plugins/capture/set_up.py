"""Setting a machine up, once: where its pictures and its positions come from."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from qtpy.QtCore import QTimer
from qtpy.QtWidgets import QApplication, QFileDialog, QFormLayout, QLineEdit, QSpinBox, QWidget

from gaugemark.capture import machines
from gaugemark.capture.machines import BOXES, Machine
from gaugemark.capture.sources import open_stage
from gaugemark.datasets.devices.model import Stage
from gaugemark.datasets.devices.screen import Desktop
from gaugemark.datasets.devices.serial_port import list_ports, parse_settings
from gaugemark.job.laboratory_editing import cameras_of
from gaugemark.plugins.capture.boxes import BoxEditor
from gaugemark.plugins.widgets.basics import Choice, Dialog, button, column, label, row
from gaugemark.words import InputError, Language, Text, tr, verbatim

FRAMES = {"screen": tr("The screen"), "camera": tr("A camera"), "folder": tr("A folder")}
STAGES = {"screen": tr("The screen"), "serial": tr("A serial port"), "file": tr("The image files")}
UNITS = {None: verbatim("mm"), "um": verbatim("µm"), "inch": tr("inch")}
FORM_PX = 290
HIDING_MS, ARRANGING_MS, LISTENING_MS = 700, 4000, 50


class MachineDialog(Dialog):
    """With no ``laboratory`` the machine is only handed on, for one job."""

    def __init__(
        self,
        parent: QWidget,
        language: Language,
        laboratory: Path | None,
        then: Callable[[Machine], None],
        old: Machine | None = None,
    ) -> None:
        super().__init__(parent, language, tr("Set up a machine"), tr("Save"))
        self._laboratory, self._then, self._old_name = laboratory, then, old.name if old else ""
        old = old or Machine()
        self.editor = BoxEditor(language, {key: box for key in BOXES if (box := vars(old)[key])})
        self._make_fields(old)
        self._counter: Stage | None = None
        self._listening = QTimer(self, interval=LISTENING_MS, timeout=self._listen)
        self.finished.connect(self._stop_listening)
        again = tr("Picture the screen again, in 4 s").to(language)
        self._again = button(again, lambda: self.picture_screen(ARRANGING_MS))
        side = column(self._make_form(), self._again, None)
        side.setFixedWidth(FORM_PX)
        self.set_body(row(self.editor, side))
        self._show_what_applies()
        self.resize(self.screen().availableSize() * 0.88)

    def picture_screen(self, after_ms: int = HIDING_MS) -> None:
        """Our own windows step aside meanwhile. It shows the dialog."""
        shown = [one for one in QApplication.topLevelWidgets() if one.isVisible()]
        for one in shown:
            one.hide()

        def grab() -> None:
            with closing(Desktop()) as desktop:
                self.editor.show_screen(desktop.grab(whole := desktop.box()), whole[:2])

        def come_back() -> None:
            self.message.guarding(grab)()
            for one in shown:
                if one is not self:
                    one.show()
            self.open()

        QTimer.singleShot(after_ms, self, come_back)

    def confirm(self) -> None:
        machine = replace(self._machine(), **self.editor.boxes())  # type: ignore[arg-type]
        if self._laboratory:
            machines.keep_machine(self._laboratory, machine, self._old_name)
        self.accept()
        self._then(machine)

    def _make_fields(self, old: Machine) -> None:
        (frames, _, source), (stage, _, port) = old.frames.partition(":"), old.stage.partition(":")
        cameras = cameras_of(self._laboratory) if self._laboratory else []
        scales = {f"{one.parent.name}/{one.name}": verbatim(one.stem) for one in cameras}
        self.name = QLineEdit(old.name)
        self.frames, self.stage = self._choice(FRAMES, frames), self._choice(STAGES, stage)
        self.camera = QSpinBox(value=int(source) if frames == "camera" else 0)
        self.folder = QLineEdit(source if frames == "folder" else "")
        self.port = Choice()
        self.port.setEditable(True)
        self.port.addItems(list_ports())
        self.port.setEditText(port or self.port.currentText())
        self.settings, self.request = QLineEdit(old.port_settings), QLineEdit(old.request)
        self.request.setPlaceholderText("R, ^B, ?A1")
        self.heard = label()
        self.unit = self._choice(UNITS, old.position_unit)
        self.scale = self._choice({"": tr("From the stage"), **scales}, old.camera_file)
        self.frames.currentIndexChanged.connect(self._show_what_applies)
        self.stage.currentIndexChanged.connect(self._show_what_applies)

    def _make_form(self) -> QWidget:
        browse = button("…", self._browse)
        browse.setFixedWidth(30)
        listen = button(tr("Try it").to(self.language), self.message.guarding(self._try_counter))
        rows = (
            (tr("The machine's name"), self.name, None),
            (tr("Pictures from"), self.frames, None),
            (tr("Camera's number"), self.camera, "camera"),
            (tr("Folder"), row(self.folder, browse), "folder"),
            (tr("Positions from"), self.stage, None),
            (tr("Port"), self.port, "serial"),
            (tr("Port's settings"), self.settings, "serial"),
            (tr("Request to send"), self.request, "serial"),
            (listen, self.heard, "serial"),
            (tr("Unit, if none shows"), self.unit, None),
            (tr("Pixel size"), self.scale, None),
        )
        form = QWidget()
        self._form = QFormLayout(form)
        self._form.setContentsMargins(6, 0, 0, 0)
        self._needs = [needs for _, _, needs in rows]
        for name, field, _ in rows:
            self._form.addRow(name.to(self.language) if isinstance(name, Text) else name, field)
        return form

    def _choice(self, options: dict, chosen: object) -> Choice:
        choice = Choice()
        for key, name in options.items():
            choice.addItem(name.to(self.language), key)
        choice.setCurrentIndex(list(options).index(chosen) if chosen in options else 0)
        return choice

    def _show_what_applies(self) -> None:
        frames, stage = self.frames.currentData(), self.stage.currentData()
        for index, needs in enumerate(self._needs):
            self._form.setRowVisible(index, needs in (None, frames, stage))
        wanted = [*BOXES[:1] * (frames == "screen"), *BOXES[1:] * (stage == "screen")]
        self.editor.ask_for(wanted)
        self._again.setVisible(bool(wanted))

    def _machine(self) -> Machine:
        frames, stage = self.frames.currentData(), self.stage.currentData()
        folder, port = self.folder.text().strip(), self.port.currentText().strip()
        if frames == "folder" and not (folder and Path(folder).is_dir()):
            raise InputError("Choose the folder that the machine's software saves its images into.")
        if stage == "serial" and not port:
            raise InputError("Choose the counter's port.")
        parse_settings(self.settings.text())
        sources = {
            "camera": f":{self.camera.value()}",
            "folder": f":{folder}",
            "serial": f":{port}",
        }
        return Machine(
            name=self.name.text().strip(),
            frames=frames + sources.get(frames, ""),
            stage=stage + sources.get(stage, ""),
            position_unit=self.unit.currentData(),
            port_settings=self.settings.text().strip(),
            request=self.request.text(),
            camera_file=self.scale.currentData(),
        )

    def _browse(self) -> None:
        self.folder.setText(QFileDialog.getExistingDirectory(self) or self.folder.text())

    def _try_counter(self) -> None:
        self._stop_listening()
        self.message.say(None)
        self._counter = open_stage(self._machine(), "xy")
        self.heard.setText(tr("Nothing yet").to(self.language))
        self._listening.start()

    def _listen(self) -> None:
        try:
            reading = self._counter and self._counter.read(None)
        except InputError as error:
            self._stop_listening()
            self.message.say(error.text)
            return
        if reading:
            position = reading.position()
            self.message.say(position.doubt)
            self.heard.setText(
                "\n".join(f"{a.upper()} {mm:.4f} mm" for a, mm in position.mm.items())
            )

    def _stop_listening(self) -> None:
        self._listening.stop()
        if self._counter:
            self._counter.close()
        self._counter = None
