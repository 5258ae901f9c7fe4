"""The installed folder, put together: Python, the libraries, gaugemark and its documents."""

import compileall
import io
import shutil
import subprocess
import tomllib
import warnings
import zipfile
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from py_compile import PycInvalidationMode

from environment import PINS, ROOT, run

from installer import contents, documents, licences, stages
from installer.stages import BUILD, HERE, UV

SITE = Path("Lib", "site-packages")
SEARCH_PATH_FILE = "python311._pth"


def assemble() -> Path:
    python = stages.conda_for_windows("python", contents.PYTHON_PACKAGES)
    libraries = _pinned_libraries()
    recipe = [(HERE / name).read_bytes() for name in ("contents.py", "program.py")]
    base = stages.cached("base", (libraries, recipe), lambda to: _make_base(to, python, libraries))
    stages.step("Adding gaugemark, the guides and the licences")
    tree = stages.cleared(BUILD / "tree")
    stages.link_tree(base, tree / "python")
    _add_gaugemark(tree / "python" / SITE)
    _write_command(tree / "bin" / "gaugemark.exe")
    shutil.copy(HERE / "user_path.py", tree / "python")
    documents.write_guides(tree)
    documents.draw_icon(tree / "gaugemark.ico")
    licences.gather(tree / "licences", python, tree / "python" / SITE)
    return tree


def project() -> dict:
    return tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def _pinned_libraries() -> list[str]:
    unused = BUILD / "unused.txt"
    unused.write_text("\n".join(contents.UNUSED_LIBRARIES))
    command = [
        *(*UV, "pip", "compile", "pyproject.toml", "--python", UV[0], *stages.FOR_WINDOWS),
        *("--constraint", PINS, "--excludes", unused, "--no-header", "--no-annotate"),
        *(f"--extra={extra}" for extra in contents.EXTRAS),
    ]
    libraries = subprocess.check_output(command, cwd=ROOT, text=True).split()
    if unpinned := sorted(set(libraries) - set(PINS.read_text().split())):
        raise SystemExit(f"Add these to {PINS.name}: {' '.join(unpinned)}")
    return libraries


def _make_base(folder: Path, python: Path, libraries: list[str]) -> None:
    for name in ("DLLs", "Lib"):
        shutil.copytree(python / name, folder / name)
    _remove(folder, contents.UNUSED_IN_PYTHON)
    site = folder / SITE
    stages.pip_for_windows(site, "--no-deps", *libraries)
    _remove(site, contents.UNUSED_IN_LIBRARIES)
    for file in list((site / "PySide6" / "translations").iterdir()):
        if file.name not in contents.QT_TRANSLATIONS:
            file.unlink()
    # Beside python.exe, Windows finds a DLL with no help from the path.
    for pattern in ("python*.exe", "*.dll", "Library/bin/*.dll"):
        for file in python.glob(pattern):
            shutil.copy(file, folder)
    for file in site.glob("pywin32_system32/pywintypes*.dll"):
        shutil.copy(file, folder)
    (folder / SEARCH_PATH_FILE).write_text("\n".join(contents.SEARCH_PATH))
    _compile(folder, folder)


def _add_gaugemark(site: Path) -> None:
    wheels = stages.cleared(BUILD / "wheel")
    run(*UV, "build", "--python", UV[0], "--build-constraint", PINS, "--out-dir", wheels)
    with zipfile.ZipFile(next(wheels.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    _compile(site / "gaugemark", site.parents[1])


def _remove(folder: Path, patterns: Iterable[str]) -> None:
    for pattern in patterns:
        for path in sorted(folder.glob(pattern), reverse=True):
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()


def _compile(folder: Path, top: Path) -> None:
    """For a quick first start. Checked by hash, since installing changes the files' times."""
    by_hash = PycInvalidationMode.CHECKED_HASH
    with warnings.catch_warnings(action="ignore"):
        compileall.compile_dir(folder, quiet=2, invalidation_mode=by_hash, stripdir=top)


def _write_command(path: Path) -> None:
    """The launcher that pip would make, but finding Python from its own place."""
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", (ROOT / "app" / "__main__.py").read_bytes())
    launcher = (files("distlib") / "t64.exe").read_bytes()
    path.parent.mkdir()
    path.write_bytes(launcher + b"#!<launcher_dir>\\..\\python\\python.exe\n" + script.getvalue())
