"""What Windows forbids. The rules are tested everywhere, and their use on Windows."""

import sys
import threading
from pathlib import Path, PureWindowsPath
from string import ascii_uppercase

import pytest

from gaugemark.datasets.windows_paths import check_length, check_names
from gaugemark.storage.files import locked, write_atomically
from gaugemark.words import InputError

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows forbids this")
BAD_NAMES = [
    ("CON.pdf", "name CON for a device"),
    ("nul/a.pdf", "name NUL for a device"),
    ("com3 .tar.pdf", "name COM3 for a device"),
    ("No:12.pdf", "':' in a name"),
    ("what?.pdf", "'?' in a name"),
    ('my job"', "'\"' in a name"),
    ("job /a.pdf", "end in a space"),
    ("job./a.pdf", "or a full stop"),
]


@pytest.mark.parametrize(("name", "reason"), BAD_NAMES)
def test_a_forbidden_name_is_refused_with_its_reason(name, reason):
    with pytest.raises(InputError) as refusal:
        check_names(PureWindowsPath("D:/jobs", name))
    assert reason in str(refusal.value)


@pytest.mark.parametrize(
    "path",
    [
        r"C:\校准 记录\证书：12？.pdf",
        r"..\.\console.pdf",
        r"\\nas\lab\COM10",
        r"\\?\D:\a",
        "D:a.con",
    ],
)
def test_other_names_are_allowed(path):
    assert check_names(PureWindowsPath(path)) is None


def test_a_path_may_have_259_characters_unless_long_ones_are_allowed():
    longest = PureWindowsPath("C:/", "证" * 200, "a" * 55)
    check_length(longest, long_paths_allowed=False)
    check_length(longest / ("b" * 255), long_paths_allowed=True)
    check_length(PureWindowsPath(rf"\\?\{longest}\a.pdf"), long_paths_allowed=False)
    for path, allowed in [(f"{longest}bb", False), ("C:/" + "a" * 234 + "/a", False)]:
        with pytest.raises(InputError, match="too long for Windows, by 2 "):
            check_length(PureWindowsPath(path), allowed)
    with pytest.raises(InputError, match="by 1 "):
        check_length(longest / ("b" * 256), long_paths_allowed=True)


def test_a_name_too_long_for_any_system_is_bad_input(cli, example):
    job = example("height-gauge")
    cli("run", job)
    code, _, err = cli("report", job, "--out", job / ("a" * 300 + ".xlsx"))
    assert (code, "too long" in err) == (2, True), err


def test_a_file_in_place_of_a_folder_is_not_blamed_on_another_program(tmp_path):
    (tmp_path / "taken").write_bytes(b"")
    with pytest.raises(InputError, match="Check the path"):
        write_atomically(tmp_path / "taken" / "a.pdf", b"")


def test_a_writer_waits_for_the_lock(tmp_path):
    path = tmp_path / "trail"
    hold_s = 11 if sys.platform == "win32" else 0.1  # Windows' own waiting ends after 10 s

    def write_second():
        with path.open("a+b", buffering=0) as file, locked(file):
            file.write(b"2")

    second = threading.Thread(target=write_second)
    with path.open("a+b", buffering=0) as file, locked(file):
        second.start()
        second.join(hold_s)
        file.write(b"1")
    second.join()
    assert path.read_bytes() == b"12"


@on_windows
def test_a_file_that_is_held_for_a_moment_is_still_replaced(tmp_path):
    path = tmp_path / "job.toml"
    with path.open("wb") as held:
        with pytest.raises(InputError, match="Close any program"):
            write_atomically(path, b"first")
        threading.Timer(0.2, held.close).start()
        write_atomically(path, b"second")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"second"]


@on_windows
@pytest.mark.parametrize(("name", "reason"), BAD_NAMES)
def test_commands_refuse_a_forbidden_name_before_any_work(cli, tmp_path, name, reason):
    out = tmp_path / name
    for command in (("report", tmp_path, "--out"), ("validate", "--out"), ("demo",)):
        code, printed, err = cli(*command, out)
        assert (code, printed, reason in err) == (2, "", True), err
    assert list(tmp_path.iterdir()) == []


@on_windows
def test_a_missing_drive_is_named(cli):
    drive = next(f"{one}:" for one in ascii_uppercase[3:] if not Path(f"{one}:/").exists())
    code, _, err = cli("init", "height-gauge", f"{drive}/job")
    assert (code, f"share {drive} is not there" in err) == (2, True), err


@on_windows
def test_a_job_too_deep_for_its_records_is_refused(cli, example, tmp_path, monkeypatch):
    monkeypatch.setattr("gaugemark.datasets.windows_paths._long_paths_allowed", lambda: False)
    job = example("height-gauge", tmp_path / ("a" * (230 - len(str(tmp_path)))))
    code, _, err = cli("run", job)
    assert (code, "too long for Windows" in err) == (2, True), err
