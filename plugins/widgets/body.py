"""Everything in the panel that has words on it. It is built anew when the language changes."""

from collections.abc import Callable
from pathlib import Path

from qtpy.QtWidgets import QLineEdit, QStackedWidget, QTabWidget, QWidget

from gaugemark.measure.messages import Language, Text
from gaugemark.plugins.actions import Actions
from gaugemark.plugins.starting import Starting
from gaugemark.plugins.widgets.basics import Choice, Message, button, column, fill, label, row
from gaugemark.plugins.widgets.check_page import CheckPage
from gaugemark.plugins.widgets.finish_page import LANGUAGES, FinishPage
from gaugemark.plugins.widgets.reasons import OPERATOR
from gaugemark.plugins.widgets.results_page import ResultsPage
from gaugemark.plugins.widgets.tasks import Progress

OPEN, NEW, EDIT = Text("Open…", "打开…"), Text("New…", "新建…"), Text("Edit job…", "编辑任务…")
TABS = (Text("Check", "检查"), Text("Results", "结果"), Text("Finish", "完成"))
SIMULATED = Text("simulated", "模拟数据")
WELCOME = Text("From images to a certificate", "从图像到校准证书")
START = Text(
    "Make a job from a folder of images, or open one. You can also drop either kind of folder on "
    "this window.",
    "用图像文件夹新建任务，或打开已有任务。也可以把文件夹直接拖到本窗口中。",
)
NEW_JOB, OPEN_JOB = Text("New job…", "新建任务…"), Text("Open a job…", "打开任务…")
TRY = Text("Or try it on simulated images:", "也可以用模拟图像试用：")
SAMPLES = {"marker": Text("Marker job", "标距仪任务"), "dial": Text("Dial job", "厚度表任务")}
AGAIN = Text("Measure again", "重新测量")


class Body(QWidget):
    def __init__(
        self, actions: Actions, starting: Starting, switch: Callable[[Language], None]
    ) -> None:
        super().__init__()
        self._actions, self._desk = actions, actions.desk
        desk, language = self._desk, self._desk.language
        self.edit_button = button(EDIT.to(language), starting.edit)
        self.again_button = button(AGAIN.to(language), starting.reopen)
        self.language = Choice()
        self.language.addItems(list(LANGUAGES.values()))
        self.language.setCurrentText(LANGUAGES[language])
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
            names.append(SIMULATED.to(desk.language))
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
        label(WELCOME.to(language), "title"),
        label(START.to(language)),
        row(
            button(NEW_JOB.to(language), starting.new, main=True),
            button(OPEN_JOB.to(language), starting.ask_to_open, main=True),
        ),
        label(TRY.to(language), "hint"),
        row(*samples),
        None,
        None,
    )
    page.layout().setSpacing(14)
    page.layout().setContentsMargins(30, 0, 30, 0)
    return page
