"""Set everything up, then check lint, types, layers, the tests and the wheel.

Arguments go to pytest, which then runs alone: python scripts/test.py tests/specs
With --lowest first, it runs at the lowest versions that pyproject.toml allows.
"""

import os
import sys
import tempfile
import time
import tomllib
from pathlib import Path

from environment import (
    ROOT,
    VENV,
    install,
    make_venv,
    pip_install,
    prepare_display,
    prepare_tests,
    run,
    tool,
)

EXTRAS = ("dev", "review", "cluster", "sign")
ALL_TESTS = ["--quiet", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
STARTED = time.monotonic()


def step(title: str) -> None:
    print(f"\n== {title} (at {time.monotonic() - STARTED:.0f} s)", flush=True)


def check_wheel() -> None:
    """Installed alone, away from the checkout and without any extra, the demo must work."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(tool("python"), "-m", "build", "--quiet", "--outdir", folder)
        make_venv(folder / "venv")
        pip_install("--no-compile", next(folder.glob("*.whl")), venv=folder / "venv")
        run(tool("gaugemark", folder / "venv"), "demo", "demo", cwd=folder)
        if not list(folder.glob("demo/*/reports/*.pdf")):
            sys.exit("The wheel's demo made no certificate.")


def install_lowest() -> Path:
    """Each dependency at its stated bound, in an environment of its own."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    stated = [*project["dependencies"], *(one for name in EXTRAS[1:] for one in extras[name])]
    venv = ROOT / ".venv-lowest"
    make_venv(venv)
    lowest = (requirement.replace(">=", "==") for requirement in stated)
    run(tool("python", venv), "-m", "pip", "install", "--quiet", *lowest, *extras["dev"], ROOT)
    return venv


def main() -> None:
    arguments, venv = sys.argv[1:], VENV
    if arguments[:1] == ["--lowest"]:
        arguments, venv = arguments[1:] or ALL_TESTS, install_lowest()
    else:
        install(EXTRAS)
    prepare_tests()
    pytest = (*prepare_display(), tool("python", venv), "-m", "pytest")
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"):
        os.environ.setdefault(name, "1")  # the tests already fill every core
    if arguments:
        run(*pytest, *arguments)
        return
    step("Lint")
    run(tool("ruff"), "check", ".")
    run(tool("ruff"), "format", "--check", ".")
    step("Types")
    run(tool("mypy"))
    step("Layers")
    run(tool("lint-imports"))
    step("Tests")
    run(*pytest, *ALL_TESTS)
    step("Wheel")
    check_wheel()
    step("All passed")


if __name__ == "__main__":
    main()
