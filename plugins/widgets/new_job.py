"""The first step of a new job: what kind of instrument it is, and which."""

from collections.abc import Callable
from pathlib import Path

from qtpy.QtWidgets import QWidget

from gaugemark.plugins.bench import Bench
from gaugemark.plugins.widgets.basics import Dialog, label, side_list
from gaugemark.plugins.widgets.fields import Form
from gaugemark.plugins.widgets.tasks import Progress, Task, in_one_step
from gaugemark.review.starting import start_job
from gaugemark.specs import SPECS
from gaugemark.specs.declarations import Field
from gaugemark.words import tr

SERIAL = Field("serial", tr("Serial number"), "text")
KNOWN = tr("For an instrument that was here before, use Calibrate again on the start page.")


class NewJobDialog(Dialog):
    """Makes the job in the laboratory's folder, and hands its file to ``then``."""

    def __init__(
        self,
        parent: QWidget,
        bench: Bench,
        laboratory: Path,
        then: Callable[[Path], None],
        images: Path | None = None,
    ) -> None:
        language = bench.language
        super().__init__(parent, language, tr("New job"), tr("Next"))
        self._bench, self._laboratory, self._then, self._images = bench, laboratory, then, images
        self.specs = [
            one
            for one in SPECS.values()
            if not images or one.section("frames") or one.section("dial")
        ]
        self.kinds = side_list([one.instrument.to(language) for one in self.specs])
        self.kinds.setMaximumWidth(self.maximumWidth())
        self.kinds.setFixedHeight(len(self.specs) * (self.kinds.sizeHintForRow(0) + 4) + 8)
        self.document, self.form, self.task = (
            label(role="hint"),
            Form([SERIAL], language),
            Task(self),
        )
        hint = tr("The images of {folder} are copied into it.", folder=images) if images else KNOWN
        parts = self.kinds, self.document, self.form, label(hint.to(language), "hint")
        self.set_body(*parts, None, Progress(self.task, language, quiet=True))
        self.kinds.currentRowChanged.connect(self._show_document)
        self.kinds.setCurrentRow(0)
        self.task.failed.connect(self.message.say)
        self.finished.connect(self.task.cancel)
        self.confirm_button.setDefault(True)
        self.setMinimumWidth(560)
        self.form.inputs["serial"].setFocus()

    def confirm(self) -> None:
        spec, serial = self.specs[self.kinds.currentRow()], self.form.values()["serial"] or ""
        choices = self._laboratory, spec, serial, self._bench.operator, self._images
        if not self.task.busy:
            self.task.start(in_one_step(start_job, *choices), self._finish)

    def _finish(self, job: Path) -> None:
        self.accept()
        self._then(job)

    def _show_document(self, place: int) -> None:
        self.document.setText(self.specs[place].document.to(self.language))
        self.form.inputs["serial"].setFocus()
