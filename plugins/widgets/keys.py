"""Asking for the laboratory's signing key and its password."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qtpy.QtWidgets import QLineEdit, QWidget

from gaugemark.plugins.bench import recall, remember
from gaugemark.plugins.widgets.basics import Dialog, label
from gaugemark.plugins.widgets.fields import Form
from gaugemark.specs.declarations import Field
from gaugemark.words import Language, tr

FIELDS = (
    Field("file", tr("Key file (.p12, .pfx)"), "path", required=True),
    Field("password", tr("Password"), "text"),
)
NOT_KEPT = tr("The password is not kept. SM2 keys and seals are not supported.")


class KeyDialog(Dialog):
    def __init__(self, parent: QWidget, language: Language, then: Callable[[Any], None]) -> None:
        super().__init__(parent, language, tr("Sign with a key"), tr("Sign and issue"))
        self._then, self.form = then, Form(FIELDS, language)
        self.form.show_values({"file": recall("key_file")})
        self.form.inputs["password"].box.setEchoMode(QLineEdit.EchoMode.Password)
        self.set_body(self.form, label(NOT_KEPT.to(language), "hint"))
        self.confirm_button.setDefault(True)
        self.setMinimumWidth(640)
        self.form.inputs["password" if recall("key_file") else "file"].setFocus()

    def confirm(self) -> None:
        from gaugemark.reports.signing import load_key

        file = self.form.values(complete=True)["file"]
        key = load_key(Path(file), self.form.inputs["password"].text())
        remember("key_file", file)
        self.accept()
        self._then(key)
