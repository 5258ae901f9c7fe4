"""The test suite under Wine, with the Python and the libraries that the installer holds."""

from pathlib import Path

from environment import PINS, ROOT

from installer import stages
from installer.program import SEARCH_PATH_FILE, SITE, project
from installer.wine import fresh_wine

# Windows' clock ticks 64 times a second. Dask waits to see one tick, and on Wine's waits for ever.
WINDOWS_CLOCK = "import time; time.time = lambda fine=time.time: int(fine() * 64) / 64"
ONLY_FOR_CHECKS = ("build", "import-linter", "mypy", "ruff")


def run_pytest(tree: Path, arguments: list[str]) -> int:
    stated = project()["optional-dependencies"]["dev"]
    wanted = [one for one in stated if not one.startswith(ONLY_FOR_CHECKS)]
    libraries = stages.cached(
        "test-libraries",
        (wanted, PINS.read_bytes()),
        lambda folder: stages.pip_for_windows(folder, *wanted),
    )
    with fresh_wine(stages.BUILD / "suite") as wine:
        python = wine.drive_c / "python"
        stages.link_tree(tree / "python", python)
        (python / SEARCH_PATH_FILE).unlink()  # tests steer Python by its environment
        lines = (wine.named(libraries), "win32", r"win32\lib", WINDOWS_CLOCK)
        (python / SITE / "tests.pth").write_text("\n".join(lines))
        stages.step("Testing")
        process = wine.start(python / "python.exe", "-m", "pytest", *arguments, cwd=ROOT)
        for line in process.stdout:
            print(line, end="", flush=True)
        return process.wait()
