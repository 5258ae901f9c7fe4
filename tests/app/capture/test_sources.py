"""The command, with a watched folder, a serial counter on a pseudo-terminal, and a camera."""

import json
import os
import sys
import threading
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest
import tifffile

from gaugemark.capture import machines
from gaugemark.capture.practice import machine_for
from gaugemark.capture.readouts import Shown
from gaugemark.capture.rest import SavedWatch
from gaugemark.capture.session import Session, capturing, task_for
from gaugemark.capture.sources import open_stage
from gaugemark.datasets.devices import camera, folder
from gaugemark.datasets.devices.counter import Counter
from gaugemark.datasets.devices.model import DeviceError, Numbers, Picture, within
from gaugemark.datasets.devices.serial_port import SerialPort
from gaugemark.datasets.images import encode_png
from gaugemark.words import InputError

SAMPLE = Path(__file__).parents[2] / "formats/machine-1/machine.toml"


def until(condition, step=lambda: None):
    deadline = time.monotonic() + 60  # only a hang takes this long
    while not (found := condition()):
        assert time.monotonic() < deadline
        step()
        time.sleep(0.02)
    return found


class Cable:
    """A pseudo-terminal under a name that outlasts it, as a USB adapter's does."""

    def __init__(self, name):
        self.name = name
        self.plug_in()

    def plug_in(self):
        import tty

        self.master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.name.symlink_to(os.ttyname(self._slave))

    def pull_out(self):
        self.name.unlink()
        os.close(self.master)
        os.close(self._slave)

    def send(self, line):
        os.write(self.master, line.encode())


@pytest.fixture
def cable(tmp_path):
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    yield (one := Cable(tmp_path / "port"))
    one.pull_out()


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        (" X+1234.567 Y-0012.345 Z+0000.000\n", {"x": 1234.567, "y": -12.345}),
        ('X=+1.0000 " R\r\nY=-2.0000 " R\r\n', {"x": 25.4, "y": -50.8}),
        ("  12.5000  -3.2500\r\n", {"x": 12.5, "y": -3.25}),
        ("X= 12.500\r", "sends no Y"),
        ("12.500\r", "does not name its axis"),
        ("X=12500 Y=300\r", "no decimal point"),
    ],
)
def test_a_counter_is_asked_and_understood(cable, sent, expected):
    with closing(Counter(SerialPort(str(cable.name), request="^B"), "xy")) as counter:
        assert counter.read() is None
        assert os.read(cable.master, 10) == b"\x02"
        cable.send(sent)
        position = until(counter.read).position()
    assert position.mm == expected if isinstance(expected, dict) else expected in position.doubt.en


def test_live_video_with_a_counter_whose_cable_is_pulled(bench, cable):
    b = bench(count=2)
    machine = replace(b.machine, stage=f"serial:{cable.name}")
    b.look = lambda: Picture(b.simulated.video(), time.monotonic())
    with closing(open_stage(machine, "xy")) as stage:
        session = Session(task_for(b.job, machine), b, stage, b.events.append)

        def send_and_step():
            cable.send("X={x:+.4f} Y={y:+.4f}\r\n".format(**b.simulated.readings_mm()))
            session.step()

        b.simulated.stage_mm = b.simulated.aim_at(1)
        until(b.files, send_and_step)
        cable.pull_out()
        b.simulated.stage_mm = b.simulated.aim_at(2)
        assert "cable" in until(lambda: b.said("warned"), session.step)[0]
        cable.plug_in()
        assert "sends nothing" in until(lambda: b.said("warned"), session.step)[0]
        assert len(b.files()) == 1
        until(lambda: len(b.files()) == 2, send_and_step)
    b.measured()
    assert machines.machine_of_job(b.job).stage == machine.stage


def test_the_command_takes_positions_from_saved_files(bench, cli, tmp_path):
    b, watched = bench(count=3), tmp_path / "saved"
    watched.mkdir()
    (watched / "last-week.tif").write_bytes(b"not of this job")
    os.utime(watched / "last-week.tif", (1e9, 1e9))

    def save():
        for index, number in enumerate([1, 2, 3] * 3):
            b.simulated.stage_mm = at_mm = b.simulated.aim_at(number)
            tag = json.dumps({"XPositionUm": 1000 * at_mm.real, "YPositionUm": 1000 * at_mm.imag})
            tags = [(51123, "s", 0, tag, True)]
            tifffile.imwrite(watched / f"{index}.tif", b.simulated.video(), extratags=tags)

    threading.Timer(0.1, save).start()
    code, out, said = cli("capture", b.folder, "--frames", f"folder:{watched}", "--stage", "file")
    assert (code, out, said.count("Taken: ")) == (0, "", 9) and "Warning" not in said
    first = sorted(b.folder.glob("frames-1/*.tif"))[0]
    assert first.read_bytes() == (watched / "0.tif").read_bytes()
    b.measured()
    assert cli("capture", b.folder)[0] == 0  # whole already, and it remembers its sources


def test_a_half_written_file_is_waited_for(tmp_path, monkeypatch):
    monkeypatch.setattr(folder, "SETTLED_S", -1)
    frames = folder.FolderFrames(tmp_path, 0)
    for level in (1, 2):  # the second time under the same name
        data = encode_png(np.random.default_rng(0).integers(level, 99, (40, 50), np.uint8))
        (tmp_path / "a.png").write_bytes(data[:900])
        assert frames.look() is None
        (tmp_path / "a.png").write_bytes(data)
        assert frames.look().data == data and frames.look() is None


@pytest.mark.parametrize(("moved_until_s", "is_taken"), [(0.6, True), (0.95, False), (1.2, False)])
def test_a_saved_file_gets_the_position_of_its_own_moment(moved_until_s, is_taken):
    watch, picture = (
        SavedWatch(True),
        Picture(np.zeros((9, 9)), 1.01, None, Path("a.png"), b"", 0.97),
    )
    for at_s in np.arange(0, 1.35, 0.1):
        x_mm = min(at_s, moved_until_s) + 10 * (at_s > 1.15)  # then on to the next mark
        watch.note(picture if at_s > 1.25 else None, Numbers(at_s, {"x": x_mm, "y": 0.0}))
    position = watch.moment().position
    assert position.mm == {"x": 0.6, "y": 0} if is_taken else "moved" in position.doubt.en


def test_a_camera_with_screen_readouts_keeps_both_in_one_image(bench):
    b = bench(count=3)
    machine = replace(b.machine, frames="camera:0")
    stage, screen = open_stage(machine, "xy"), b.look
    b.look = lambda: Picture(b.simulated.video(), screen().at_s)
    stage.read = lambda picture: Shown(
        stage, picture.at_s, within(b.simulated.window(), (0, 0, 0, 0), stage.span)
    )
    b.session = Session(task_for(b.job, machine), b, stage, b.events.append)
    b.visit(1, 2, 3)
    assert all(len(one.readouts) == 2 for one in b.measured().images)


def test_a_camera_gives_its_newest_frame_and_is_opened_again(monkeypatch):
    class Driver:
        level = 0

        def __init__(self, number): ...
        def set(self, what, value): ...
        def release(self): ...
        def read(self):
            time.sleep(0.005)
            return bool(Driver.level), np.full((4, 4, 3), (0, 0, Driver.level), np.uint8)

    def red(frames):
        try:
            return frames.look().video[0, 0, 0]
        except DeviceError as error:
            return error.text.en

    monkeypatch.setattr(cv2, "VideoCapture", Driver)
    monkeypatch.setattr(camera, "REOPEN_S", 0.01)
    with closing(camera.CameraFrames(3)) as frames:
        assert red(frames).startswith("Camera 3 gives no picture")
        for Driver.level in (10, 20):
            until(lambda: red(frames) == Driver.level)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ((), "does not say where the video"),
        (("--frames", "webcam"), "no source of frames"),
        (("--stage", "file"), "only if a folder"),
        (("--machine", "VMM 2"), 'no machine "VMM 2"'),
        (("--frames", "folder:{tmp}/none", "--stage", "file"), "cannot be read"),
        (("--frames", "folder:{tmp}", "--stage", "serial:{tmp}/none"), "cannot be used"),
    ],
)
def test_bad_sources_are_refused_and_nothing_is_written(bench, cli, tmp_path, options, words):
    b = bench()
    before = b.job.read_bytes()
    code, _, said = cli("capture", b.folder, *(one.format(tmp=tmp_path) for one in options))
    assert code == 2 and words in said
    assert [path.read_bytes() for path in b.folder.iterdir()] == [before]


def test_a_job_with_other_frames_or_boxes_is_not_mixed(bench, tmp_path):
    b = bench()
    b.visit(1)
    with pytest.raises(InputError, match="other boxes"):
        task_for(b.job, machine_for(b.simulated, 5, 0))
    other = machines.Machine(frames=f"folder:{tmp_path}", stage="file")
    with pytest.raises(InputError, match="another source"), capturing(b.job, other, print, 0):
        pass


def test_the_laboratory_keeps_a_machine_and_the_job_its_own_copy(bench, tmp_path):
    b = bench()
    b.machine = replace(b.machine, name="影像仪 1/2")
    machines.write_machine(machines.machine_file(tmp_path, b.machine.name), b.machine)
    laboratory = machines.laboratory_of(b.folder)
    [name] = machines.machine_names(laboratory)
    assert machines.laboratory_machine(laboratory, name) == b.machine
    b.start()
    b.visit(1)
    machines.remove_machine(laboratory, name)
    assert machines.machine_of_job(b.job) == b.machine


def test_a_stored_machine_opens_whole_and_a_newer_one_is_refused(tmp_path):
    machine = machines.read_machine(SAMPLE)
    assert (machine.video_px, machine.request) == ((-1896, 64, 1024, 768), "^B")
    machines.write_machine(tmp_path / "a.toml", machine)
    assert (tmp_path / "a.toml").read_text("utf-8") == SAMPLE.read_text("utf-8")
    (tmp_path / "a.toml").write_text("format = 99\n")
    with pytest.raises(InputError, match="99"):
        machines.read_machine(tmp_path / "a.toml")
