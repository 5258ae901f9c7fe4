"""What the Help menu does."""

import sys
from datetime import date
from pathlib import Path

from qtpy.QtCore import QUrl
from qtpy.QtWidgets import QFileDialog, QTextBrowser, QWidget

from gaugemark.plugins.bench import Bench
from gaugemark.plugins.widgets.basics import Dialog, Message, show_file
from gaugemark.plugins.widgets.tasks import Task, in_one_step
from gaugemark.review.log import log_path
from gaugemark.version import __version__
from gaugemark.words import InputError, Language, Text, lines, tr, verbatim

GUIDE_PX = (900, 680)


def about() -> Text:
    return verbatim(f"gaugemark {__version__}")


def show_log() -> None:
    show_file(log_path().parent)


def show_guide(parent: QWidget, language: Language) -> None:
    """An installation's opens in the browser; a checkout's, here."""
    homes = (Path(sys.prefix), Path(sys.prefix).parent, Path(__file__).resolve().parents[1])
    names = (f"guide.{language}.html", f"guide.{language}.md")
    guides = (home / "docs" / name for home in homes for name in names)
    guide = next((one for one in guides if one.is_file()), None)
    if guide is None:
        raise InputError("The guide was not installed. It is in the docs folder of the download.")
    if guide.suffix == ".html":
        return show_file(guide)
    dialog = Dialog(parent, language, tr("Operator's guide"), tr("Close"))
    browser = QTextBrowser()
    browser.setSource(QUrl.fromLocalFile(str(guide)))
    dialog.set_body(browser)
    dialog.cancel_button.hide()
    dialog.fit_screen(*GUIDE_PX)
    dialog.show()


def validate(parent: QWidget, task: Task, message: Message, bench: Bench) -> None:
    language = bench.language
    likely = (bench.laboratory or Path.home()) / f"validation-{date.today()}.pdf"
    title = tr("Save the validation report").to(language)
    if name := QFileDialog.getSaveFileName(parent, title, str(likely), "PDF (*.pdf)")[0]:
        steps = in_one_step(_write_validation, Path(name), language)
        task.start(steps, lambda outcome: message.say(*outcome), tr("Validating"))


def _write_validation(out: Path, language: Language) -> tuple[Text, bool]:
    """What to say, and whether a check has failed."""
    from gaugemark.storage.files import write_atomically
    from gaugemark.validation.document import validation_pdf
    from gaugemark.validation.model import conclusion, mismatches
    from gaugemark.validation.running import validate
    from gaugemark.version import versions

    parts = validate()
    write_atomically(out, validation_pdf(parts, versions(), language))
    verdict = Text(conclusion(parts, "en"), conclusion(parts, "zh"))
    return lines([verdict, tr("Written: {path}", path=out)]), mismatches(parts) > 0
