"""The buttons of a sheet: its table's, and those that bring in images and cameras."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qtpy.QtCore import QObject
from qtpy.QtWidgets import QMenu, QPushButton

from gaugemark.datasets.images import read_image
from gaugemark.job.editing import JobEditor
from gaugemark.job.laboratory_editing import CAMERAS
from gaugemark.plugins.pages.sheet_page import SheetPage
from gaugemark.plugins.widgets.basics import ask_files, ask_folder, button
from gaugemark.plugins.widgets.cable import DATA_CABLE, Cable, CableDialog
from gaugemark.plugins.widgets.calibrate import CALIBRATE, CalibrateDialog
from gaugemark.plugins.widgets.columns import attach_or_ask
from gaugemark.plugins.widgets.tasks import Task, in_one_step
from gaugemark.review import leading, sources
from gaugemark.review.forms import to_text
from gaugemark.review.judging import READING_COLUMNS
from gaugemark.review.log import explain
from gaugemark.review.new_job import copy_images, image_names, images_in, list_images
from gaugemark.words import Text, listed, tr

LOAD, ADD_IMAGES = tr("Load a table…"), tr("Add images…")
FOLDER, SCREENSHOTS = tr("Folder of images…"), tr("Folder of screenshots…")
COPYING = tr("Copying the images into the job")
ASSUMED = tr(
    "An empty input is the laboratory's, which is shown in grey; or else the specification's "
    "example, with a warning."
)


class SheetTools(QObject):
    def __init__(
        self,
        page: SheetPage,
        task: Task,
        cable: Cable,
        capture: Callable[[], None],
        show_laboratory: Callable[[], None] | None,
    ) -> None:
        super().__init__(page)
        self._page, self._entry, self._task, self._cable = page, page.entry, task, cable
        self._language, name, grid = page.language, page.sheet.name, page.grid
        self.buttons: dict[str, QPushButton] = {}  # by their English
        if name == "frames":
            self._add(tr("Capture"), capture, main=True)
            self._add(FOLDER, self._take_images)
            self._add(SCREENSHOTS, self._take_screenshots)
        if name == "camera":
            self._add(CALIBRATE, self._calibrate)
        if name in ("standards", "uncertainty"):
            self._show_laboratorys_part()
            if show_laboratory:
                self._add(tr("Laboratory…"), show_laboratory)
        if grid:
            columns = {one.name for one in grid.columns}
            if name != "standards":
                self._add(LOAD, self._load_table)
            if "image" in columns and name != "frames":
                self._add(ADD_IMAGES, self._add_images)
            if columns.intersection(READING_COLUMNS):
                self._add(DATA_CABLE, self._switch_cable).setCheckable(True)
                cable.switched.connect(self._show_cable)
                self._show_cable()
            self._add_edit_menu(grid)
        page.tools.layout().addStretch()
        page.tools.setVisible(bool(self.buttons))
        page.changed.connect(self._keep_one_source)

    def _add(self, name: Text, act: Callable[[], Any], main: bool = False) -> QPushButton:
        self.buttons[name.en] = button(name.to(self._language), self._guarding(act), main)
        self._page.tools.layout().addWidget(self.buttons[name.en])
        return self.buttons[name.en]

    def _guarding(self, act: Callable[..., Any]) -> Callable[..., None]:
        def guarded(*arguments: Any) -> None:
            try:
                act(*arguments)
            except Exception as error:
                self._page.refused.emit(explain(error))

        return guarded

    def _add_edit_menu(self, grid: Any) -> None:
        menu = QMenu(self._page)
        for name, act in (
            (tr("Undo"), grid.undo),
            (tr("Paste"), grid.paste),
            (tr("Insert a row"), grid.insert_row),
            (tr("Remove rows"), grid.remove_rows),
        ):
            menu.addAction(name.to(self._language)).triggered.connect(lambda *_, act=act: act())
        self._add(tr("Edit"), lambda: None).setMenu(menu)

    def _edit(self, change: Callable[[JobEditor], Any]) -> None:
        self._page.finish_typing()
        self._entry.save()
        change(self._entry.editor)
        self._show_editors()

    def _show_editors(self) -> None:
        if section := self._page.sheet.section:
            self._entry.take_from_editor(section)
        self._page.last_typed = []
        self._page.show_entry()
        self._page.changed.emit()

    def _keep_one_source(self) -> None:
        """A scale or a source of frames that is typed takes the place of the one before."""
        for name in self._page.last_typed:
            section, key = name.split(".")
            value = self._entry.settings().get(section, {}).get(key)
            if value and section == "camera" and key in sources.SCALES:
                self._guarding(self._edit)(lambda editor, k=key: sources.keep_one_scale(editor, k))
            elif value and name == "frames.pattern":
                self._guarding(self._edit)(lambda editor, v=value: sources.use_pattern(editor, v))
            elif value and name in ("frames.tiles", "frames.screenshots"):
                self._guarding(self._edit)(lambda editor, k=key: sources.keep_one_source(editor, k))

    def _show_laboratorys_part(self) -> None:
        standards, inputs = leading.from_the_laboratory(self._entry)
        if self._page.sheet.name == "uncertainty":
            self._page.say_hint(ASSUMED)
            for one in self._page.form.inputs.values():
                if one.field.name in inputs:
                    one.suggest(to_text(one.field, inputs[one.field.name], self._language))
        elif standards:
            text = tr("The certificate lists: {names}. List standards here only to use others.")
            self._page.say_hint(text.fill(names=listed(standards)))
        else:
            self._page.say_hint(
                tr("The laboratory has no standard for this. Enter it there, once.")
            )

    def _show_cable(self) -> None:
        port, switch = self._cable.port, self.buttons[DATA_CABLE.en]
        name = tr("Disconnect {port}", port=port.name) if port else DATA_CABLE
        switch.setText(name.to(self._language))
        switch.setChecked(port is not None)

    def _switch_cable(self) -> None:
        if self._cable.port:
            return self._cable.close()
        self._show_cable()
        dialog = CableDialog(self._page, self._language, self._cable)
        dialog.accepted.connect(self._page.lead)
        dialog.open()

    def _calibrate(self) -> None:
        def use(path: Path) -> None:
            def change(editor: JobEditor) -> None:
                sources.keep_one_scale(editor, "file")
                editor.set("camera", "file", editor.name_of(path))

            self._edit(change)

        laboratory = leading.laboratory_of(self._entry)
        folder = laboratory.folder / CAMERAS if laboratory else self._entry.editor.folder
        CalibrateDialog(self._page, self._language, folder, use).open()

    def _copy_folder(self, title: Text, then: Callable[[Path], None]) -> None:
        job = self._entry.editor.folder
        for folder in ask_folder(self._page, title.to(self._language), job):
            self._task.start(in_one_step(copy_images, folder, job), self._guarding(then), COPYING)

    def _take_images(self) -> None:
        def change(editor: JobEditor, folder: Path) -> None:
            if section := self._page.sheet.section:
                list_images(editor, section, folder)
            sources.keep_one_source(editor, "tiles" if editor.value("frames", "tiles") else "table")

        self._copy_folder(FOLDER, lambda folder: self._edit(lambda editor: change(editor, folder)))

    def _take_screenshots(self) -> None:
        from gaugemark.plugins.capture import ask_boxes

        def ask(folder: Path) -> None:
            def use(boxes: Any) -> None:
                self._edit(lambda editor: sources.use_screenshots(editor, folder, boxes))

            pixels = read_image(images_in(folder)[0])
            ask_boxes(self._page, self._language, pixels, self._guarding(use))

        self._copy_folder(SCREENSHOTS, ask)

    def _load_table(self) -> None:
        editor, section = self._entry.editor, self._page.sheet.section

        def show() -> None:
            if section and section.name == "frames":
                sources.keep_one_source(editor, "table")
            self._show_editors()

        for table in ask_files(self._page, LOAD.to(self._language), editor.folder):
            self._page.finish_typing()
            self._entry.save()
            images = sources.last_images(editor) or table.parent
            if section:
                own = sources.copy_into_job(editor, table)
                page = self._page
                attach_or_ask(page, self._language, editor, section, own, show, page.tell, images)

    def _add_images(self) -> None:
        """Down the image column: from the selected row, or else from its first empty cell."""
        editor, grid = self._entry.editor, self._page.grid
        paths = ask_files(self._page, ADD_IMAGES.to(self._language), editor.folder, many=True)
        if grid is None or not paths:
            return
        place = [field.name for field in grid.columns].index("image")
        named = [cells.get("image", "") for cells in grid.rows()]
        top = grid.currentRow() if grid.selectedIndexes() else [*named, ""].index("")
        own = [sources.copy_into_job(editor, path, "images") for path in paths]
        grid.put(top, place, [[name] for name in image_names(editor, own)])
