"""The first page: recent jobs, drafts, instruments that are due, and a search of them all."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, Protocol

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QHeaderView, QLineEdit, QPushButton, QTabBar, QWidget

from gaugemark.archive import history
from gaugemark.archive.index import JobSummary, scan
from gaugemark.plugins.bench import Bench, usual_laboratory_folder
from gaugemark.plugins.widgets.basics import (
    Message,
    button,
    column,
    fill,
    fill_table,
    label,
    read_only_table,
    row,
)
from gaugemark.plugins.widgets.notes import Note, Notes
from gaugemark.plugins.widgets.tasks import Progress, Task, in_one_step
from gaugemark.words import InputError, Text, tr, tr_as, verbatim

MOST_LISTED = 200
SIDE_PX = 170
LISTS = (tr("Recent"), tr("Drafts"), tr_as("instruments", "Due"))
HEADERS = (
    *(tr("Serial number"), tr("Instrument"), tr("Customer"), tr("Date")),
    *(tr("Certificate"), tr("Due")),
)
SAMPLES = {"marker": tr("Marker job"), "dial": tr("Dial job")}
AGAIN, HISTORY, OPEN = tr("Calibrate again"), tr("History"), tr("Open")


class Ways(Protocol):
    """Where a page can lead."""

    def show_start(self) -> None: ...
    def show_laboratory(self) -> None: ...
    def show_instrument(self, instrument: history.Instrument) -> None: ...
    def choose_laboratory(self) -> None: ...
    def use_laboratory(self, folder: Path) -> None: ...
    def ask_to_open(self) -> None: ...
    def take(self, path: Path) -> None: ...
    def new_job(self) -> None: ...
    def calibrate_again(self, earlier: Path) -> None: ...
    def practise(self) -> None: ...
    def try_sample(self, kind: str) -> None: ...


class StartPage(QWidget):
    def __init__(self, bench: Bench, ways: Ways) -> None:
        super().__init__()
        self._bench, self._ways, language = bench, ways, bench.language
        self._lists: Sequence[list[JobSummary]] = ([], [], [])
        self._instruments: dict[str, history.Instrument] = {}  # by job
        self._kinds: dict[str, Text] = {}
        self.listed: list[JobSummary] = []
        self.scan_task, self.laboratory_task = Task(self), Task(self)
        self.message, self.notes = Message(language), Notes(language, most_px=100)
        self.search = QLineEdit()
        self.search.setPlaceholderText(
            tr("Search by serial number, customer or certificate number").to(language)
        )
        self.search.setClearButtonEnabled(True)
        self.tabs = QTabBar()
        self.tabs.setDrawBase(False)
        self.tabs.setUsesScrollButtons(False)
        for name in LISTS:
            self.tabs.addTab(name.to(language))
        self.table = read_only_table([name.to(language) for name in HEADERS], 2)
        self.table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.count = label(role="hint")
        self.again_button = self._button(AGAIN, self._again, main=True)
        self.open_button = self._button(OPEN, self._open)
        self.history_button = self._button(HISTORY, self._show_history)
        self.title = label("gaugemark", "title")
        chosen = row(self.again_button, self.open_button, self.history_button, self.count)
        chosen.layout().setStretchFactor(self.count, 1)
        progress = Progress(self.scan_task, language, quiet=True)
        jobs = column(self.notes, row(self.tabs, self.search), progress, self.table, chosen)
        fill(self, self.message, row(self._side(), jobs))
        self.search.textChanged.connect(self._list)
        self.search.returnPressed.connect(self.table.setFocus)
        self.tabs.tabBarClicked.connect(self.search.clear)
        self.tabs.currentChanged.connect(self._list)
        self.table.itemSelectionChanged.connect(self._offer)
        self.table.activated.connect(self.message.guarding(self._open))
        self.scan_task.failed.connect(self.message.say)
        self.laboratory_task.failed.connect(self.message.say)
        self._welcome()
        self._list()

    def refresh(self, loading: Sequence[Future[Any]]) -> None:
        """The jobs are listed at once; the laboratory's file is read after ``loading``."""
        folder = self._bench.laboratory
        steps = in_one_step(_find_jobs, folder, self._bench.outside_jobs)
        self.scan_task.start(steps, self._take_jobs, tr("Reading the jobs"))
        self.laboratory_task.start(in_one_step(_read_laboratory, folder, loading), self._take_rest)
        self.search.setFocus()

    def _side(self) -> QWidget:
        ways, language = self._ways, self._bench.language
        self.new_button = self._button(tr("New job…"), ways.new_job, main=True)
        self.laboratory_button = self._button(tr("Laboratory…"), ways.show_laboratory)
        samples = (
            self._button(name, lambda kind=kind: ways.try_sample(kind))  # type: ignore[misc]
            for kind, name in SAMPLES.items()
        )
        side = column(
            self.title,
            self.new_button,
            self._button(tr("Open a job…"), ways.ask_to_open),
            self.laboratory_button,
            None,
            label(tr("With a simulated machine:").to(language), "hint"),
            self._button(tr("Practice"), ways.practise),
            label(tr("With simulated images:").to(language), "hint"),
            *samples,
        )
        side.setFixedWidth(SIDE_PX)
        return side

    def _button(self, name: Text, act: Callable[[], Any], main: bool = False) -> QPushButton:
        return button(name.to(self._bench.language), self.message.guarding(act), main)

    def _welcome(self) -> None:
        if self._bench.laboratory:
            return
        folder, guarded = usual_laboratory_folder(), self.message.guarding
        text = tr(
            "Set up the laboratory once: its name, staff and standards. They and the jobs are kept "
            "in {folder}, or in another folder, such as one that the laboratory shares.",
            folder=folder,
        )
        remedies = (
            (tr("Set up"), guarded(lambda: self._ways.use_laboratory(folder))),
            (tr("Another folder…"), guarded(self._ways.choose_laboratory)),
        )
        self.notes.show_notes([Note(text, "note", remedies)])

    def _take_jobs(self, found: tuple[list[JobSummary], list[history.Instrument]]) -> None:
        jobs, instruments = found
        self._instruments = {job.job: one for one in instruments for job in one.calibrations}
        due = [one.last for one in history.due_soon(instruments, date.today())]
        drafts = [job for job in jobs if job.is_draft]
        self._lists = jobs, drafts, [job for job in due if not job.simulated]
        for place in (1, 2):
            name = LISTS[place].to(self._bench.language)
            self.tabs.setTabText(place, f"{name} ({len(self._lists[place])})")
        self._list()

    def _take_rest(self, read: tuple[dict[str, Text], dict[str, Any], list[Text]]) -> None:
        self._kinds, values, warnings = read
        if values:
            self._bench.set_staff(values["staff"])
            english = self._bench.language == "en" and values.get("name_en")
            self.title.setText(english or values.get("name", "gaugemark"))
            remedy = tr("Laboratory…"), self.message.guarding(self._ways.show_laboratory)
            self.notes.show_notes([Note(text, "warning", (remedy,)) for text in warnings])
        fill_table(self.table, [self._cells(job) for job in self.listed])

    def _list(self) -> None:
        jobs = self._lists[self.tabs.currentIndex()]
        if text := self.search.text().strip():
            jobs = history.search(self._lists[0], text)
        self.listed = jobs[:MOST_LISTED]
        fill_table(self.table, [self._cells(job) for job in self.listed])
        self.table.setCurrentCell(0, 0)
        words = verbatim("") if jobs else tr("No job is listed here.")
        if len(jobs) > MOST_LISTED:
            words = tr("Only the first {count} are listed. Narrow the search.", count=MOST_LISTED)
        self.count.setText(words.to(self._bench.language))
        self.count.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._offer()

    def _cells(self, job: JobSummary) -> list[str]:
        language, instrument = self._bench.language, self._instruments.get(job.job)
        kind = job.name or self._kinds.get(job.spec, verbatim("")).to(language)
        state = tr("cannot be read") if job.damaged else tr("draft")
        due = instrument.due if instrument and instrument.last == job else None
        return [
            job.serial or Path(job.job).name,
            f"{kind} {job.model}".strip() + tr(" (simulated)").to(language) * job.simulated,
            job.customer,
            job.date,
            job.certificate or state.to(language),
            str(due or ""),
        ]

    def _offer(self) -> None:
        job = self._chosen()
        self.open_button.setEnabled(job is not None)
        self.again_button.setEnabled(job is not None)
        self.history_button.setEnabled(job is not None and job.job in self._instruments)

    def _chosen(self) -> JobSummary | None:
        place = self.table.currentRow()
        return self.listed[place] if 0 <= place < len(self.listed) else None

    def _folder(self, job: JobSummary) -> Path:
        return (self._bench.laboratory or Path()) / job.job

    def _open(self) -> None:
        if job := self._chosen():
            self._ways.take(self._folder(job))

    def _again(self) -> None:
        if job := self._chosen():
            self._ways.calibrate_again(self._folder(job))

    def _show_history(self) -> None:
        if job := self._chosen():
            self._ways.show_instrument(self._instruments[job.job])


def _find_jobs(
    laboratory: Path | None, outside: Sequence[Path]
) -> tuple[list[JobSummary], list[history.Instrument]]:
    """A job outside the laboratory's folder is named by its whole path."""
    jobs = scan(laboratory) if laboratory else []
    for folder in outside:
        with suppress(InputError):  # it has gone
            if not (laboratory and folder.is_relative_to(laboratory)):
                jobs += [one._replace(job=str(folder)) for one in scan(folder) if one.job == "."]
    return history.recent(jobs), history.instruments(jobs)


def _read_laboratory(
    folder: Path | None, loading: Sequence[Future[Any]]
) -> tuple[dict[str, Text], dict[str, Any], list[Text]]:
    """The instruments' names by specification, the laboratory's values, and what runs out."""
    wait(loading)
    from gaugemark.job.laboratory_editing import LaboratoryEditor
    from gaugemark.specs import SPECS

    kinds = {name: spec.instrument for name, spec in SPECS.items()}
    if folder is None:
        return kinds, {}, []
    editor = LaboratoryEditor(folder)
    return kinds, editor.values, editor.expiring(date.today())
