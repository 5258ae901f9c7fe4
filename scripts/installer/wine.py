"""A fresh Wine prefix that acts as Chinese Windows 10, on a screen of its own."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from environment import run

from installer import stages

SCREEN = "1366x768x24"
LOCALE = "zh_CN.UTF-8"  # from which Wine takes code page 936
OVERRIDES = "mscoree,mshtml=;winedbg.exe,winemenubuilder.exe=d;ucrtbase=n,b;mscms=n"
WINDOWS_PARTS = ("icu=78.3", "ucrt=10.0.26100.0")
PATIENCE_S = 1800


@dataclass(frozen=True)
class Wine:
    drive_c: Path
    environment: dict[str, str]

    def start(self, *command: object, cwd: Path | None = None) -> subprocess.Popen:
        """Its output is a pipe: under Wine 8, Python cannot start with a file there."""
        return subprocess.Popen(
            ["wine", *map(self.named, command)],
            cwd=cwd or self.drive_c,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="gbk",
            errors="replace",
        )

    def run(self, *command: object, expect: int = 0, cwd: Path | None = None) -> str:
        return self.finish(self.start(*command, cwd=cwd), expect)

    def finish(self, process: subprocess.Popen, expect: int = 0) -> str:
        """All that it printed. Another exit code than ``expect`` stops the script."""
        printed = process.communicate(timeout=PATIENCE_S)[0]
        if process.returncode != expect:
            raise SystemExit(f"{printed}\n{process.args} ended with {process.returncode}.")
        return printed

    def named(self, argument: object) -> str:
        """A path as Windows programs know it."""
        if not isinstance(argument, Path):
            return str(argument)
        if argument.is_relative_to(self.drive_c):
            return f"C:/{argument.relative_to(self.drive_c)}".replace("/", "\\")
        return f"Z:{argument}".replace("/", "\\")


@contextmanager
def fresh_wine(folder: Path) -> Iterator[Wine]:
    stages.step(f"Making a Wine prefix in {folder}")
    stages.cleared(folder).mkdir()
    stand_ins = stages.cached("stand-ins", Path(__file__).read_bytes(), _make_stand_ins)
    with _screen() as display:
        environment = {
            **{name: os.environ[name] for name in os.environ if name.endswith("_THREADS")},
            **{"PATH": os.environ["PATH"], "DISPLAY": display},
            "HOME": str(folder),
            **{"LOCPATH": str(stand_ins), "LC_ALL": LOCALE},
            **{"WINEPREFIX": str(folder / "prefix"), "WINEDEBUG": "-all"},
            "WINEDLLOVERRIDES": OVERRIDES,
        }
        wine = Wine(folder / "prefix" / "drive_c", environment)

        def manage(*command: str) -> None:
            nothing = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
            subprocess.run(command, env=environment, check=True, **nothing)

        try:
            manage("wine", "winecfg", "-v", "win10")
            manage("wineserver", "--wait")
            for link in filter(Path.is_symlink, list(wine.drive_c.glob("users/*/*"))):
                link.unlink()  # the desktop and the documents become the prefix's own
                link.mkdir()
            for dll in stand_ins.glob("*.dll"):
                shutil.copy(dll, wine.drive_c / "windows" / "system32")
            manage("wineserver", "--persistent")
            manage("wine", "wineboot")  # its services would keep a later command's pipe open
            yield wine
        finally:
            subprocess.run(["wineserver", "--kill"], env=environment, check=False)


@contextmanager
def _screen() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", SCREEN]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


def _make_stand_ins(folder: Path) -> None:
    """What Windows 10 has and Wine 8 lacks. None of it goes into the installer."""
    folder.mkdir()
    run("localedef", "--inputfile=zh_CN", "--charmap=UTF-8", folder / LOCALE)
    parts = stages.conda_for_windows("windows-parts", WINDOWS_PARTS) / "Library" / "bin"
    icu = next(parts.glob("icuuc[0-9]*.dll"))
    number = icu.stem.removeprefix("icuuc")
    for name in ("ucrtbase.dll", icu.name, f"icudt{number}.dll"):
        shutil.copy(parts / name, folder)
    exported = subprocess.check_output(["objdump", "-p", icu], text=True)
    converters = re.findall(rf"\] (ucnv_\w+)_{number}$", exported, re.IGNORECASE | re.MULTILINE)
    forwards = {
        "icuuc": {name: f"{icu.stem}.{name}_{number}" for name in converters},
        "bcryptprimitives": {"ProcessPrng": "advapi32.SystemFunction036"},
        # Qt asks for the screen's colour profile, and is content with none.
        "mscms": dict.fromkeys(
            (
                *("OpenColorProfileW", "CloseColorProfile"),
                *("GetColorProfileFromHandle", "WcsCreateIccProfile"),
            ),
            "kernel32.IsDebuggerPresent",  # returns 0
        ),
    }
    for dll, names in forwards.items():
        exports = folder / f"{dll}.def"
        exports.write_text("EXPORTS\n" + "".join(f"{a} = {b}\n" for a, b in names.items()))
        run("ld", "-m", "i386pep", "--shared", "-e", "0", exports, "-o", folder / f"{dll}.dll")
