"""Set everything up, then check lint, types, layers, the tests and the wheel.

Arguments go to pytest, which then runs alone: python scripts/test.py tests/specs
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from environment import install, make_venv, pip_install, prepare_display, run, tool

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


def main() -> None:
    install(["dev", "review", "cluster"])
    pytest = (*prepare_display(), tool("python"), "-m", "pytest")
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"):
        os.environ.setdefault(name, "1")  # the tests already fill every core
    if sys.argv[1:]:
        run(*pytest, *sys.argv[1:])
        return
    step("Lint")
    run(tool("ruff"), "check", ".")
    run(tool("ruff"), "format", "--check", ".")
    step("Types")
    run(tool("mypy"))
    step("Layers")
    run(tool("lint-imports"))
    step("Tests")
    run(*pytest, "--quiet", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile")
    step("Wheel")
    check_wheel()
    step("All passed")


if __name__ == "__main__":
    main()
