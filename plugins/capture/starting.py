"""Starting capture from the main window, which steps aside until the panel is closed."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from qtpy.QtCore import QTimer
from qtpy.QtWidgets import QWidget

from gaugemark.capture import machines
from gaugemark.capture.machines import BOXES, Machine
from gaugemark.capture.practice import write_practice_job
from gaugemark.datasets.simulate.machine import MachineScene, SimulatedMachine
from gaugemark.job.loading import load_settings
from gaugemark.plugins.capture.machine_list import ChooseMachine
from gaugemark.plugins.capture.panel import CapturePanel
from gaugemark.plugins.capture.practice import PracticeWindow
from gaugemark.plugins.capture.set_up import MachineDialog
from gaugemark.records.store import open_job
from gaugemark.words import InputError, Language

PLACING_MS = 300  # for the system to put a new window in its place
_open: set[QWidget] = set()  # they have no parent, which would hide them with itself


def open_capture(
    parent: QWidget, language: Language, job_file: Path, operator: str, done: Callable[[], None]
) -> None:
    """Asks for the machine if the job has none. ``done`` is called also if that is cancelled."""
    axes = machines.axes_of(load_settings(job_file).spec)
    laboratory, own = machines.laboratory_of(job_file.parent), machines.machine_of_job(job_file)
    names = machines.machine_names(laboratory)

    def start(machine: Machine) -> None:
        _show_panel(parent, CapturePanel(job_file, machine, operator, language), done)

    def start_new(machine: Machine) -> None:
        start(machines.laboratory_machine(laboratory, machine.name) if laboratory else machine)

    if not own.lacks_boxes(axes) and (not names or _has_images(job_file)):
        with suppress(InputError):  # a port or a folder may have another name by now
            now = machines.laboratory_machine(laboratory, own.name)
            own = replace(now, **{key: vars(own)[key] for key in (*BOXES, "position_unit")})
        start(own)
        return
    if len(names) == 1:
        start(machines.laboratory_machine(laboratory, names[0]))
        return
    dialog: ChooseMachine | MachineDialog
    if laboratory and names:
        (dialog := ChooseMachine(parent, language, laboratory, start)).open()
    else:
        (dialog := MachineDialog(parent, language, laboratory, start_new)).picture_screen()
    dialog.rejected.connect(done)


def open_practice(
    parent: QWidget,
    language: Language,
    open_job: Callable[[Path], None],
    scene: MachineScene | None = None,
) -> PracticeWindow:
    """A simulated machine and a job of its own, which is opened afterwards if it has frames."""
    simulated = SimulatedMachine(scene or MachineScene())
    job_file, window = write_practice_job(simulated.scene), PracticeWindow(simulated, language)

    def done() -> None:
        window.close()
        _open.discard(window)
        if _has_images(job_file):
            open_job(job_file)

    def start_panel() -> None:
        panel = CapturePanel(job_file, window.machine(), "", language)
        window.take_pressed.connect(panel.take.click)
        window.closed.connect(panel.close)
        _show_panel(parent, panel, done)

    _open.add(window)
    parent.window().hide()
    window.start()
    QTimer.singleShot(PLACING_MS, window, start_panel)
    return window


def _show_panel(parent: QWidget, panel: CapturePanel, done: Callable[[], None]) -> None:
    def come_back() -> None:
        parent.window().show()  # before the panel is gone, or Qt would quit with its last window
        QTimer.singleShot(0, parent, lambda: _open.discard(panel))
        done()

    _open.add(panel)
    panel.closed.connect(come_back)
    parent.window().hide()
    panel.start()


def _has_images(job_file: Path) -> bool:
    try:
        return job_file.with_name(machines.JOB_COPY).is_file() or bool(open_job(job_file).images)
    except InputError:
        return False
