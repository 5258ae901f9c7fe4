"""Setting up what the scripts need, on a machine that has only Python."""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PINS = ROOT / "constraints.txt"
SOURCE_FOLDERS = ("app", "datasets", "measure", "plugins", "specs", "vision")
# What Qt and OpenGL need on Debian and Ubuntu.
WINDOW_PACKAGES = (
    *("libgl1", "libegl1", "libgl1-mesa-dri", "libglib2.0-0", "libdbus-1-3", "libfontconfig1"),
    *("libxkbcommon-x11-0", "libxcb-cursor0", "libxcb-icccm4", "libxcb-keysyms1"),
    *("libxcb-shape0", "libxcb-image0", "libxcb-render-util0", "libxcb-xinerama0"),
)
TEST_PACKAGES = ("poppler-utils",)  # pdfsig, a second opinion on our signatures
VIRTUAL_SCREEN = ("xvfb-run", "--auto-servernum", "--server-args=-screen 0 1600x1000x24")


def run(*command: object, cwd: Path = ROOT) -> None:
    """Run a command, and stop with its exit code if it fails."""
    if code := subprocess.call([str(part) for part in command], cwd=cwd):
        sys.exit(code)


def tool(name: str, venv: Path = VENV) -> Path:
    return venv / "Scripts" / f"{name}.exe" if os.name == "nt" else venv / "bin" / name


def make_venv(venv: Path) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036  (this script is what an old Python runs)
        sys.exit("gaugemark needs Python 3.11 or later.")
    if not tool("pip", venv).exists():
        run(sys.executable, "-m", "venv", venv)


def pip_install(*arguments: object, venv: Path = VENV) -> None:
    quiet = ("--quiet", "--disable-pip-version-check")
    run(tool("python", venv), "-m", "pip", "install", *quiet, "-c", PINS, *arguments)


def install(extras: Sequence[str] = ()) -> None:
    """Install the checkout into ``.venv``, unless it is there as it stands."""
    make_venv(VENV)
    stamp = VENV / "installed.txt"
    state, *installed = stamp.read_text().split() if stamp.exists() else [""]
    if state == _source_state() and set(extras) <= set(installed) and (ROOT / "build").is_dir():
        return
    wanted = sorted({*extras, *installed})
    print(f"Installing gaugemark into {VENV}; the first time takes a few minutes.", flush=True)
    target = f".[{','.join(wanted)}]" if wanted else "."
    # Strict: a tree of links in which mypy and import-linter see one package.
    pip_install("--editable", target, "--config-settings", "editable_mode=strict")
    stamp.write_text(" ".join([_source_state(), *wanted]))


def prepare_display() -> tuple[str, ...]:
    """Install what a window needs. Returns what to put before a command that opens one."""
    if sys.platform != "linux":
        return ()
    has_screen = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    install_debian(WINDOW_PACKAGES if has_screen else (*WINDOW_PACKAGES, "xvfb", "xauth"))
    if not has_screen and not shutil.which("xvfb-run"):
        sys.exit("There is no display. Install Xvfb (xvfb-run) with your system's package manager.")
    return () if has_screen else VIRTUAL_SCREEN


def prepare_tests() -> None:
    if sys.platform == "linux":
        install_debian(TEST_PACKAGES)


def install_debian(packages: Sequence[str]) -> None:
    if not shutil.which("apt-get"):
        return
    plan = ["apt-get", "install", "--simulate", "--no-upgrade", *packages]
    planned = subprocess.run(plan, capture_output=True, text=True, check=False)
    if planned.returncode == 0 and "\nInst " not in planned.stdout:
        return
    print("Installing system packages:", *packages, flush=True)
    as_root = () if os.geteuid() == 0 else ("sudo",)
    apt = (*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq")
    subprocess.call([*apt, "update"])  # one unreachable source must not stop the rest
    run(*apt, "install", "--yes", "--no-install-recommends", *packages)


def _source_state() -> str:
    files = [ROOT / "pyproject.toml", ROOT / "setup.py", PINS]
    files += [path for folder in SOURCE_FOLDERS for path in (ROOT / folder).rglob("*.*")]
    listed = sorted((str(f), f.stat().st_mtime_ns) for f in files if _is_source(f))
    return hashlib.sha256(ascii(listed).encode()).hexdigest()


def _is_source(path: Path) -> bool:
    return "__pycache__" not in path.parts and path.suffix != ".mo"
