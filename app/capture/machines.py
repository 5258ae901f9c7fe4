"""A measuring machine's set-up. The laboratory keeps one file for each, and a job its own copy."""

import re
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import tomlkit

from gaugemark.datasets.devices.model import Box
from gaugemark.datasets.devices.serial_port import USUAL_SETTINGS
from gaugemark.datasets.toml_file import read_toml
from gaugemark.job.editing import JobEditor
from gaugemark.job.keys import check_keys
from gaugemark.job.laboratory import find_laboratory_file
from gaugemark.job.problems import Problems
from gaugemark.job.screens import MIN_SIDE_PX
from gaugemark.job.settings import FORMAT
from gaugemark.specs.common.screen_keys import POSITION_UNIT, screen_box
from gaugemark.specs.declarations import Field, Spec
from gaugemark.storage.files import explaining_write_errors, write_atomically
from gaugemark.storage.sealing import check_format
from gaugemark.words import InputError, verbatim

MACHINE_FORMAT = 1
MACHINES = "machines"  # the laboratory's folder of them
JOB_COPY = "machine.toml"
BOXES = ("video_px", "x_readout_px", "y_readout_px", "z_readout_px")
MOST_LETTERS = 60
_TEXTS = ("name", "frames", "stage", "port_settings", "request", "camera_file")
_KEYS = (
    FORMAT,
    POSITION_UNIT,
    *(Field(name, verbatim(name), "text") for name in _TEXTS),
    *(screen_box(name, verbatim(name)) for name in BOXES),
)


@dataclass(frozen=True)
class Machine:
    """Boxes are in the screen's true pixels. Raises InputError for what could never work."""

    name: str = ""
    frames: str = "screen"  # or "camera:N", or "folder:DIR"
    stage: str = "screen"  # or "file", or "serial:PORT"
    video_px: Box | None = None
    x_readout_px: Box | None = None
    y_readout_px: Box | None = None
    z_readout_px: Box | None = None
    position_unit: str | None = None  # of positions that state none; else millimetres
    port_settings: str = USUAL_SETTINGS
    request: str = ""
    camera_file: str = ""  # from the laboratory's folder; with none, the stage gives the scale

    def __post_init__(self) -> None:
        if not re.fullmatch(r"screen|camera:[0-9]{1,4}|folder:.+", self.frames):
            raise InputError(
                '"{given}" is no source of frames. Give screen, camera:N or folder:DIR.',
                given=self.frames,
            )
        if not re.fullmatch(r"screen|file|serial:.+", self.stage):
            raise InputError(
                '"{given}" is no source of positions. Give screen, file or serial:PORT.',
                given=self.stage,
            )
        if self.stage == "file" and not self.frames.startswith("folder:"):
            raise InputError(
                "Positions can come from image files only if a folder gives the frames."
            )

    def readouts_px(self, axes: str) -> dict[str, Box]:
        """The boxes that the screen is read in, of those axes that have one."""
        boxes = {axis: getattr(self, f"{axis}_readout_px") for axis in axes}
        return {axis: box for axis, box in boxes.items() if box and self.stage == "screen"}

    def boxes_in_use(self) -> list[Box]:
        video = [self.video_px] if self.video_px and self.frames == "screen" else []
        return [*video, *self.readouts_px("xyz").values()]

    def lacks_boxes(self, axes: str) -> bool:
        """A dial's Z is not needed: without it there is only no focus stack."""
        lacks_stage = self.stage == "screen" and axes == "xy" and len(self.readouts_px(axes)) < 2
        return lacks_stage or (self.frames == "screen" and self.video_px is None)


def can_capture(spec: Spec) -> bool:
    return bool(spec.section("frames") or spec.section("dial"))


def axes_of(spec: Spec) -> str:
    return "xy" if spec.section("frames") else "z"


def laboratory_of(job_folder: Path) -> Path | None:
    """The nearest folder above a job that holds machines, or else the laboratory's file."""
    folder = job_folder.resolve()
    file = find_laboratory_file(folder)
    holders = (one for one in (folder, *folder.parents) if any((one / MACHINES).glob("*.toml")))
    return next(holders, file.parent.resolve() if file else None)


def machine_names(laboratory: Path | None) -> list[str]:
    files = (laboratory / MACHINES).glob("*.toml") if laboratory else ()
    return sorted((file.stem for file in files), key=str.casefold)


def machine_file(laboratory: Path, name: str) -> Path:
    stem = re.sub(r'[\\/:*?"<>|\x00-\x1f]+', "_", name)[:MOST_LETTERS].strip(" .")
    if not stem:
        raise InputError("Give the machine a name.")
    return laboratory / MACHINES / f"{stem}.toml"


def read_machine(path: Path) -> Machine:
    document, problems = read_toml(path), Problems()
    check_format(document, MACHINE_FORMAT, path.name)
    values = check_keys(document, _KEYS, path.name, None, problems)
    problems.raise_any()
    values.pop("format", None)
    values.update({key: _box(values[key], key, path) for key in BOXES if key in values})
    return Machine(**values)


def write_machine(path: Path, machine: Machine) -> None:
    given = {key: value for key, value in asdict(machine).items() if value}
    write_atomically(path, tomlkit.dumps({"format": MACHINE_FORMAT, **given}).encode())


def keep_machine(laboratory: Path, machine: Machine, old_name: str | None = None) -> None:
    """Saves a new or changed set-up in the laboratory, never over another machine's."""
    path, old = (
        machine_file(laboratory, machine.name),
        old_name and machine_file(laboratory, old_name),
    )
    is_own = bool(old and old.exists() and path.exists() and path.samefile(old))
    if path.exists() and not is_own:
        raise InputError("There is a machine named “{name}” already.", name=machine.name)
    write_machine(path, machine)
    if old_name and not is_own:
        remove_machine(laboratory, old_name)


def remove_machine(laboratory: Path, name: str) -> None:
    with explaining_write_errors(path := machine_file(laboratory, name)):
        path.unlink(missing_ok=True)


def machine_of_job(job_file: Path) -> Machine:
    """The job's copy, with the boxes and the unit that job.toml gives in place of its own."""
    editor, copy = JobEditor.open(job_file), job_file.with_name(JOB_COPY)
    machine = read_machine(copy) if copy.is_file() else Machine()
    given: dict[str, Any] = {}
    for section in ("camera", "dial", "frames"):
        for key in BOXES:
            if box := editor.value(section, key):
                given[key] = _box(box, key, job_file)
        if unit := editor.value(section, "position_unit"):
            given["position_unit"] = unit
    if machine.frames != "screen":  # the job's is then only where the frame is pasted
        given.pop("video_px", None)
    return replace(machine, **given)


def laboratory_machine(laboratory: Path | None, name: str) -> Machine:
    """With its camera file as a whole path, ready for a job."""
    if laboratory is None or not machine_file(laboratory, name).is_file():
        raise InputError(
            'The laboratory has no machine "{name}" (it has: {names}). Set it up in the window.',
            name=name,
            names=", ".join(machine_names(laboratory)) or "-",
        )
    machine = read_machine(machine_file(laboratory, name))
    file = machine.camera_file and (laboratory / machine.camera_file).as_posix()
    return replace(machine, camera_file=file)


def _box(given: Any, key: str, path: Path) -> Box:
    is_whole = isinstance(given, list | tuple) and all(
        isinstance(value, int | float) and value % 1 == 0 for value in given
    )
    if not is_whole or len(given) != 4 or min(given[2:]) < MIN_SIDE_PX:
        raise InputError(
            "{file}, {key}: write a box as [left, top, width, height], in whole pixels.",
            file=path.name,
            key=key,
        )
    left, top, width, height = map(int, given)
    return left, top, width, height
