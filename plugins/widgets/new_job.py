"""The first step of a new job: its specification, its images and its camera."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qtpy.QtWidgets import QStackedWidget, QWidget

from gaugemark.job.editing import JobEditor
from gaugemark.plugins.widgets.basics import Choice, Dialog, button, column, label, row
from gaugemark.plugins.widgets.calibrate import CALIBRATE, CalibrateDialog
from gaugemark.plugins.widgets.columns import attach_or_ask
from gaugemark.plugins.widgets.fields import LABEL_WIDTH_PX, Form
from gaugemark.review.new_job import is_tile_list, list_images
from gaugemark.specs import SPECS
from gaugemark.specs.declarations import Field, Section, Spec
from gaugemark.words import Language, tr, tr_as

FOLDER = Field("folder", tr("Folder for the job"), "path", required=True)
IMAGES = Field("images", tr("Folder of images"), "path")
POSITIONS = Field("positions", tr("Table of stage positions"), "path")
NEXT_STEP = tr(
    "Next come the instrument, the customer and any typed readings. What you leave out here can be "
    "entered there."
)
# The keys without which images cannot be measured; the job's editor has the rest.
FIRST_KEYS = {
    "frames": ("pattern",),
    "marks": ("kind", "pitch_mm", "count"),
    "dial": ("image", "close_ups", "close_up_pixel_um"),
    "camera": ("pixel_um", "file"),
}


class NewJobDialog(Dialog):
    """Hands ``then`` an editor that holds the choices. Only a new camera file is written."""

    def __init__(
        self,
        parent: QWidget,
        language: Language,
        then: Callable[[JobEditor], None],
        images: Path | None = None,
    ) -> None:
        super().__init__(parent, language, tr("New job"), tr("Next"))
        self._then = then
        self._specs = list(SPECS.values())
        self.spec_box = Choice()
        self.spec_box.addItems([spec.instrument.to(language) for spec in self._specs])
        self.place = Form([FOLDER], language, folders=["folder"])
        self.place.inputs["folder"].show_value(images and str(images))
        self._forms: list[dict[str, Form]] = []
        stack = QStackedWidget()
        for spec in self._specs:
            stack.addWidget(self._page(spec, images))
        self.spec_box.currentIndexChanged.connect(stack.setCurrentIndex)
        self.spec_box.currentIndexChanged.connect(self._offer_calibration)
        self.calibrate_button = button(
            CALIBRATE.to(language), self.message.guarding(self._calibrate)
        )
        name = label(tr_as("new job", "Specification").to(language))
        name.setFixedWidth(LABEL_WIDTH_PX)
        hint = label(NEXT_STEP.to(language), "hint")
        self.set_body(
            row(name, self.spec_box), self.place, stack, row(None, self.calibrate_button), hint
        )
        self._offer_calibration()
        self.setMinimumWidth(760)

    @property
    def forms(self) -> dict[str, Form]:
        """The chosen specification's, by section; the images and positions are under "files"."""
        return self._forms[self.spec_box.currentIndex()]

    def confirm(self) -> None:
        editor = JobEditor.new(self._folder(), self._specs[self.spec_box.currentIndex()])
        values = {name: form.values() for name, form in self.forms.items()}
        files = values.pop("files", {})
        for section, keys in values.items():
            for key, value in keys.items():
                kind = self.forms[section].inputs[key].field.kind
                editor.set(section, key, _from_job(editor, value) if "path" in kind else value)
        if frames := editor.spec.section("frames"):
            images, positions = (files[key] and editor.folder / files[key] for key in files)
            self._attach_frames(editor, frames, images, positions)
        else:
            self._finish(editor)

    def _attach_frames(
        self, editor: JobEditor, frames: Section, images: Path | None, positions: Path | None
    ) -> None:
        pattern = editor.value("frames", "pattern")
        if positions and is_tile_list(positions):
            editor.set("frames", "tiles", [editor.name_of(positions)])
        elif positions:
            then = lambda: self._finish(editor)  # noqa: E731
            return attach_or_ask(self, self.language, editor, frames, positions, then, images)
        elif pattern and images and "/" not in pattern:
            editor.set("frames", "pattern", editor.name_of(images / pattern))
        elif images and not pattern:
            list_images(editor, frames, images)
        self._finish(editor)

    def _finish(self, editor: JobEditor) -> None:
        self.accept()
        self._then(editor)

    def _folder(self) -> Path:
        return Path(self.place.values(complete=True)["folder"]).expanduser().absolute()

    def _page(self, spec: Spec, images: Path | None) -> QWidget:
        forms: dict[str, Form] = {}
        if spec.section("frames"):
            forms["files"] = Form([IMAGES, POSITIONS], self.language, str, images, ["images"])
            forms["files"].inputs["images"].show_value(images and str(images))
            forms["files"].inputs["images"].box.editingFinished.connect(self._offer_folder)
        for name, keys in FIRST_KEYS.items():
            if section := spec.section(name):
                fields = [field for field in section.keys if field.name in keys]
                forms[name] = Form(fields, self.language, start=images)
        self._forms.append(forms)
        return column(label(spec.document.to(self.language), "hint"), *forms.values(), None)

    def _offer_calibration(self) -> None:
        self.calibrate_button.setVisible("camera" in self.forms)

    def _offer_folder(self) -> None:
        folder = self.place.inputs["folder"].box
        if not folder.text():
            folder.setText(self.forms["files"].inputs["images"].box.text())

    def _calibrate(self) -> None:
        def use(path: Path) -> None:
            self.forms["camera"].inputs["file"].box.setText(str(path))
            self.forms["camera"].inputs["pixel_um"].box.clear()

        CalibrateDialog(self, self.language, self._folder(), use).open()


def _from_job(editor: JobEditor, written: Any) -> Any:
    """Chosen files, as the job names them."""
    if isinstance(written, list):
        return [_from_job(editor, one) for one in written]
    return written and editor.name_of(editor.folder / written)
