"""Opening the devices that a machine's set-up names."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from gaugemark.capture.machines import Machine
from gaugemark.capture.readouts import ScreenStage
from gaugemark.datasets.devices.camera import CameraFrames
from gaugemark.datasets.devices.counter import Counter
from gaugemark.datasets.devices.folder import FileStage, FolderFrames
from gaugemark.datasets.devices.model import Frames, Stage
from gaugemark.datasets.devices.screen import ScreenFrames
from gaugemark.datasets.devices.serial_port import SerialPort


@contextmanager
def opened(machine: Machine, axes: str, since: float) -> Iterator[tuple[Frames, Stage | None]]:
    """For use in this thread. A folder's images from before the time ``since`` are not taken."""
    with ExitStack() as stack:
        frames = stack.enter_context(closing(_frames(machine, axes, since)))
        stage = open_stage(machine, axes)
        if stage:
            stack.callback(stage.close)
        yield frames, stage


def open_stage(machine: Machine, axes: str) -> Stage | None:
    kind, _, port = machine.stage.partition(":")
    unit = machine.position_unit
    if kind == "serial":
        return Counter(SerialPort(port, machine.port_settings, machine.request), axes, unit)
    if kind == "file":
        return FileStage(unit)
    video_px = machine.video_px if machine.frames == "screen" else None
    return ScreenStage(boxes, unit, video_px) if (boxes := machine.readouts_px(axes)) else None


def _frames(machine: Machine, axes: str, since: float) -> Frames:
    kind, _, which = machine.frames.partition(":")
    if kind == "camera":
        return CameraFrames(int(which))
    if kind == "folder":
        return FolderFrames(Path(which), since)
    assert machine.video_px
    return ScreenFrames(machine.video_px, list(machine.readouts_px(axes).values()))
