"""The laboratory's machines: a page to keep them, and a dialog to choose one."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from qtpy.QtWidgets import QListWidget, QWidget

from gaugemark.capture import machines
from gaugemark.plugins.capture.set_up import MachineDialog
from gaugemark.plugins.widgets.basics import Dialog, Message, button, fill, label, row
from gaugemark.words import InputError, Language, tr


class MachineList(QWidget):
    def __init__(self, laboratory: Path, language: Language) -> None:
        super().__init__()
        self._laboratory, self._language = laboratory, language
        self.names, self.message = QListWidget(), Message(language)
        hint = tr(
            "Open the measuring machine's own software, with its video and its readouts in view, "
            "and add the machine. Its window must then stay in that place."
        )
        acts = (tr("Add a machine"), self._add), (tr("Edit"), self._change)
        self.buttons = [
            button(name.to(language), self.message.guarding(act))
            for name, act in (*acts, (tr("Remove"), self._remove))
        ]
        fill(self, label(hint.to(language), "hint"), self.names, self.message)
        self.layout().addWidget(row(*self.buttons, None))
        self._refresh()

    def chosen(self) -> str:
        if not self.names.currentItem():
            raise InputError("Choose a machine.")
        return self.names.currentItem().text()

    def _refresh(self, name: str = "") -> None:
        names = machines.machine_names(self._laboratory)
        self.names.clear()
        self.names.addItems(names)
        self.names.setCurrentRow(names.index(name) if name in names else 0)
        self.message.say(None)
        for one in self.buttons[1:]:
            one.setEnabled(bool(names))

    def _add(self, old: machines.Machine | None = None) -> None:
        def saved(machine: machines.Machine) -> None:
            self._refresh(machine.name)

        MachineDialog(self, self._language, self._laboratory, saved, old).picture_screen()

    def _change(self) -> None:
        old = machines.read_machine(machines.machine_file(self._laboratory, self.chosen()))
        self._add(replace(old, name=old.name or self.chosen()))

    def _remove(self) -> None:
        name = self.chosen()
        dialog = Dialog(self, self._language, tr("Remove"), tr("Remove"))
        question = tr("Remove “{name}”? Each job keeps its own copy of it.", name=name)
        dialog.set_body(label(question.to(self._language)))

        def remove() -> None:
            machines.remove_machine(self._laboratory, name)
            self._refresh()

        dialog.accepted.connect(self.message.guarding(remove))
        dialog.open()


class ChooseMachine(Dialog):
    def __init__(
        self,
        parent: QWidget,
        language: Language,
        laboratory: Path,
        then: Callable[[machines.Machine], None],
    ) -> None:
        super().__init__(parent, language, tr("Which machine?"), tr("Capture"))
        self._laboratory, self._then = laboratory, then
        self.list = MachineList(laboratory, language)
        self.list.names.itemDoubleClicked.connect(lambda _: self.confirm_button.click())
        self.set_body(self.list)
        self.resize(440, 320)

    def confirm(self) -> None:
        machine = machines.laboratory_machine(self._laboratory, self.list.chosen())
        self.accept()
        self._then(machine)


def machines_page(laboratory: Path, language: Language) -> QWidget:
    return MachineList(laboratory, language)
