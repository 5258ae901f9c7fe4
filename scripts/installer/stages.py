"""The build's folders. Each is made again only when what it depends on has changed."""

import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path

from environment import PINS, ROOT, run

HERE = Path(__file__).parent
BUILD = ROOT / "build" / "windows"
TOOLS = BUILD / "tools"
PYTHON_VERSION = "3.11.16"
TOOL_LIBRARIES = ("distlib", "markdown-it-py", "pillow", "uv")
FOR_WINDOWS = ("--python-platform", "x86_64-pc-windows-msvc", "--python-version", PYTHON_VERSION)
UV = (TOOLS / "bin" / "python", "-m", "uv", "--quiet")
_STARTED = time.monotonic()


def step(title: str) -> None:
    print(f"== {title} (at {time.monotonic() - _STARTED:.0f} s)", flush=True)


def cached(name: str, depends_on: object, make: Callable[[Path], None]) -> Path:
    folder, stamp = BUILD / name, BUILD / f"{name}.made"
    if not (folder.is_dir() and stamp.exists() and stamp.read_text() == ascii(depends_on)):
        step(f"Making {folder.relative_to(ROOT)}")
        stamp.unlink(missing_ok=True)
        make(cleared(folder))
        stamp.write_text(ascii(depends_on))
    return folder


def cleared(folder: Path) -> Path:
    if folder.exists():
        shutil.rmtree(folder)
    folder.parent.mkdir(parents=True, exist_ok=True)
    return folder


def link_tree(source: Path, target: Path) -> None:
    """A copy that costs no space. Replace its files; never write into them."""
    shutil.copytree(source, target, copy_function=os.link, dirs_exist_ok=True)


def conda_create(folder: Path, *arguments: str) -> None:
    place = ("--root-prefix", BUILD / "conda", "--prefix", folder)
    channel = ("--override-channels", "--channel", "conda-forge")
    run("micromamba", "create", "--quiet", "--yes", *place, *channel, *arguments)


def conda_for_windows(name: str, packages: tuple[str, ...]) -> Path:
    def make(folder: Path) -> None:
        conda_create(folder, "--platform", "win-64", "--no-deps", *packages)

    return cached(name, packages, make)


def pip_for_windows(target: Path, *arguments: object) -> None:
    wheels = ("--only-binary", ":all:", "--link-mode", "copy", "--constraint", PINS)
    python = ("--python", UV[0], *FOR_WINDOWS)
    run(*UV, "pip", "install", *python, *wheels, "--target", target, *arguments)


def tools() -> Path:
    """A Python of the shipped version, whose compiled modules the shipped one can load."""

    def make(folder: Path) -> None:
        conda_create(folder, f"python={PYTHON_VERSION}", "pip")
        run(UV[0], "-m", "pip", "install", "--quiet", "--constraint", PINS, *TOOL_LIBRARIES)

    pins = [pin for pin in PINS.read_text().split() if pin.split("==")[0] in TOOL_LIBRARIES]
    return cached(TOOLS.name, (PYTHON_VERSION, pins), make) / "bin" / "python"
