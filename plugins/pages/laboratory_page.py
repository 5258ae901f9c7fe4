"""The laboratory's set-up. Each value is saved as it is entered."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from qtpy.QtWidgets import QStackedWidget, QWidget

from gaugemark.datasets.camera_file import read_camera
from gaugemark.job.laboratory import IDENTITY
from gaugemark.job.laboratory_editing import CAMERAS, LaboratoryEditor, cameras_of
from gaugemark.plugins.bench import Bench
from gaugemark.plugins.pages.laboratory_lists import BlockSets, Staff, Standards
from gaugemark.plugins.widgets.basics import (
    Message,
    button,
    column,
    fill,
    fill_table,
    label,
    read_only_table,
    row,
    scrolled,
    side_list,
)
from gaugemark.plugins.widgets.calibrate import CALIBRATE, CalibrateDialog
from gaugemark.plugins.widgets.fields import Form
from gaugemark.words import InputError, Language, tr

PARTS = (
    *(tr("Name and logo"), tr("Staff"), tr("Standards")),
    *(tr("Gauge-block sets"), tr("Machines"), tr("Cameras")),
)
NOT_SAVED = tr("What is marked in red is not saved. Mend it, or do the same again to give it up.")
CAMERA_HEADERS = (tr("Camera"), tr("Size of a pixel / µm"), tr("Its standard uncertainty / µm"))
ONLY_FOR_LENSES = tr(
    "Capture finds the scale from the stage. Calibrate a camera to correct its lens, or for images "
    "that have no stage positions."
)


class LaboratoryPage(QWidget):
    def __init__(self, bench: Bench, folder: Path, back: Callable[[], None]) -> None:
        super().__init__()
        self._bench, self._folder, language = bench, folder, bench.language
        self.editor, self.message = LaboratoryEditor(folder), Message(language)
        self._was_warned = False
        values = self.editor.values
        needed = [replace(one, required=one.name in ("name", "address")) for one in IDENTITY]
        self.identity = Form(needed, language, self.editor.take_logo, folder)
        self.identity.show_values(values)
        self.identity.lead_by_enter()
        self.staff, self.standards = (
            Staff(values["staff"], language),
            Standards(values["standards"], language),
        )
        self.block_sets = BlockSets(values["block_sets"], language)
        self._lists = self.staff, self.standards, self.block_sets
        self.cameras, self._machines = Cameras(folder, language), column()
        self.list, self._stack = side_list([one.to(language) for one in PARTS]), QStackedWidget()
        where = label(tr("Kept in {folder}", folder=folder).to(language), "hint")
        for part in (
            column(self.identity, where, None),
            *self._lists,
            self._machines,
            self.cameras,
        ):
            self._stack.addWidget(scrolled(part))
        self.back_button = button(tr("‹ Done").to(language), back)
        self.next_button = button(tr("Next").to(language), lambda: self._turn_on(back), main=True)
        self.next_button.setMinimumWidth(90)
        header = row(
            self.back_button,
            label(tr("The laboratory's set-up").to(language), "title", False),
            None,
        )
        body = row(self.list, column(self._stack, row(None, self.next_button)))
        fill(self, header, self.message, body).setStretchFactor(body, 1)
        for part in (self.identity, *self._lists):
            part.changed.connect(self.save)
        self.list.currentRowChanged.connect(self.message.guarding(self._show_part))
        self.list.setCurrentRow(0)

    @property
    def state(self) -> int:
        return self.list.currentRow()

    def resume(self, place: int) -> None:
        self.list.setCurrentRow(place)

    def showEvent(self, event: Any) -> None:
        self.identity.inputs["name"].setFocus()

    def save(self) -> bool:
        """Whether all of it could be read and written."""
        parts = [
            self.identity.update_values(self.editor.values),
            *(one.take() for one in self._lists),
        ]
        try:
            self.editor.save()
        except InputError as error:
            self.message.say(error.text)
            return False
        if all(parts):
            self.message.say(None)
            self._was_warned = False
        self._bench.set_staff(self.editor.values["staff"])
        return all(parts)

    def leave(self) -> bool:
        self.block_sets.grid.finish_typing()
        if self.save() or self._was_warned:
            return True
        self._was_warned = True
        if self.message.isHidden():
            self.message.say(NOT_SAVED)
        return False

    def _turn_on(self, back: Callable[[], None]) -> None:
        if self.state + 1 < len(PARTS):
            self.list.setCurrentRow(self.state + 1)
        else:
            back()

    def _show_part(self) -> None:
        self._stack.setCurrentIndex(self.state)
        part = self._stack.currentWidget().widget()
        if part in self._lists:
            part.setFocus()
        if part is self._machines and not part.layout().count():
            from gaugemark.plugins.capture import machines_page

            part.layout().addWidget(machines_page(self._folder, self._bench.language))


class Cameras(QWidget):
    def __init__(self, laboratory: Path, language: Language) -> None:
        super().__init__()
        self._laboratory, self._language = laboratory, language
        self.table = read_only_table([one.to(language) for one in CAMERA_HEADERS], 0)
        self.calibrate_button = button(CALIBRATE.to(language), self._calibrate)
        hint = label(ONLY_FOR_LENSES.to(language), "hint")
        fill(self, row(self.calibrate_button, None), hint, self.table)
        self._list()

    def _calibrate(self) -> None:
        folder = self._laboratory / CAMERAS
        CalibrateDialog(self, self._language, folder, lambda _: self._list()).open()

    def _list(self) -> None:
        fill_table(self.table, list(map(self._cells, cameras_of(self._laboratory))))

    def _cells(self, path: Path) -> list[str]:
        try:
            camera = read_camera(path)
        except InputError:
            return [path.stem, tr("cannot be read").to(self._language), ""]
        return [path.stem, f"{camera.pixel_um:.5g}", f"{camera.u_pixel_um:.2g}"]
