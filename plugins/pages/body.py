"""Everything in the panel that has words on it. It is built anew when the language changes."""

from collections.abc import Callable
from pathlib import Path

from qtpy.QtWidgets import QLineEdit, QStackedWidget, QTabWidget, QWidget

from gaugemark.plugins.actions import Actions
from gaugemark.plugins.pages.check_page import CheckPage
from gaugemark.plugins.pages.finish_page import FinishPage
from gaugemark.plugins.pages.results_page import ResultsPage
from gaugemark.plugins.starting import Starting
from gaugemark.plugins.widgets.basics import Choice, Message, button, column, fill, label, row
from gaugemark.plugins.widgets.reasons import OPERATOR
from gaugemark.plugins.widgets.tasks import Progress
from gaugemark.words import LANGUAGE_NAMES, Language, tr

OPEN, NEW, EDIT = tr("Open…"), tr("New…"), tr("Edit job…")
TABS = (tr("Check"), tr("Results"), tr("Finish"))
START = tr(
    "Make a job from a folder of images, or open one. You can also drop either kind of folder on "
    "this window."
)
NEW_JOB, OPEN_JOB = tr("New job…"), tr("Open a job…")
SAMPLES = {"marker": tr("Marker job"), "dial": tr("Dial job")}


class Body(QWidget):
    def __init__(
        self, actions: Actions, starting: Starting, switch: Callable[[Language], None]
    ) -> None:
        super().__init__()
        self._actions, self._desk = actions, actions.desk
        desk, language = self._desk, self._desk.language
        self.edit_button = button(EDIT.to(language), starting.edit)
        self.again_button = button(tr("Measure again").to(language), starting.reopen)
        self.language = Choice()
        self.language.addItems(list(LANGUAGE_NAMES.values()))
        self.language.setCurrentText(LANGUAGE_NAMES[language])
        self.language.activated.connect(lambda place: switch(("zh", "en")[place]))
        self._shown_file: Path | None = None
        self.title = label(role="title")
        self.operator = QLineEdit()
        self.operator.setPlaceholderText(OPERATOR.to(language))
        self.operator.setFixedWidth(110)
        self.operator.textEdited.connect(self._set_operator)
        self.operator.returnPressed.connect(self.operator.clearFocus)  # so that the keys work
        self.problem, self.message = Message(language), Message(language)
        self.progress = Progress(desk.task, language)
        self.check, self.results = CheckPage(actions), ResultsPage(desk)
        self.finish = FinishPage(actions)
        self.tabs = QTabWidget()
        for name, page in zip(TABS, (self.check, self.results, self.finish), strict=True):
            self.tabs.addTab(page, name.to(language))
        self._pages = QStackedWidget()
        for page in (_welcome(starting, language), column(self.again_button, None), self.tabs):
            self._pages.addWidget(page)
        files = (
            button(OPEN.to(language), starting.ask_to_open),
            button(NEW.to(language), starting.new),
        )
        header = row(*files, self.edit_button, None, self.operator, self.language)
        parts = header, self.title, self.progress, self.problem, self.message, self._pages
        fill(self, *parts).setStretchFactor(self._pages, 1)
        desk.said.connect(self.message.say)
        desk.changed.connect(self.refresh)
        desk.task.started.connect(self.refresh)
        desk.task.ended.connect(self.refresh)
        for page in (self, self.check, self.results, self.finish):
            page.refresh()

    def refresh(self) -> None:
        desk, review = self._desk, self._desk.review
        if self.operator.text() != self._actions.operator:
            self.operator.setText(self._actions.operator)
        self.edit_button.setEnabled(desk.file is not None)
        self.again_button.setVisible(desk.file is not None and not desk.task.busy)
        self._pages.setCurrentIndex(2 if review else 1 if desk.file or desk.task.busy else 0)
        self.tabs.setTabVisible(0, review is None or bool(review.stops))
        if review and desk.file != self._shown_file:
            self._shown_file = desk.file
            self.tabs.setCurrentIndex(0 if review.stops else 1)
        self.problem.say(review.problem if review else None)
        names = [desk.file.parent.name] if desk.file else []
        if review:
            names.append(review.job.spec.instrument.to(desk.language))
        if review and review.record and review.record.simulated:
            names.append(tr("simulated").to(desk.language))
        self.title.setText(" · ".join(names))
        self.title.setVisible(bool(names))

    def _set_operator(self, name: str) -> None:
        self._actions.operator = name


def _welcome(starting: Starting, language: Language) -> QWidget:
    samples = [
        button(name.to(language), lambda kind=kind: starting.try_sample(kind))  # type: ignore[misc]
        for kind, name in SAMPLES.items()
    ]
    page = column(
        None,
        label(tr("From images to a certificate").to(language), "title"),
        label(START.to(language)),
        row(
            button(NEW_JOB.to(language), starting.new, main=True),
            button(OPEN_JOB.to(language), starting.ask_to_open, main=True),
        ),
        label(tr("Or try it on simulated images:").to(language), "hint"),
        row(*samples),
        None,
        None,
    )
    page.layout().setSpacing(14)
    page.layout().setContentsMargins(30, 0, 30, 0)
    return page
