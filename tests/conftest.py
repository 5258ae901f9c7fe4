import os
from pathlib import Path

import pytest
from hypothesis import settings

from gaugemark.cli import main

os.environ["GAUGEMARK_LANG"] = "en"  # on a Chinese system too; a test of Chinese asks for it

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def shared():
    """The reference material beside the checkout, read in place."""
    if not SHARED.is_dir():
        if os.environ.get("CI"):
            pytest.fail("../shared is missing, and CI must not skip the tests that read it")
        pytest.skip("the reference material in ../shared is not beside this checkout")
    return SHARED


@pytest.fixture
def example(shared, tmp_path):
    """Makes a writable copy of an example job."""

    def copy(name, to=None):
        folder = to or tmp_path / name
        folder.mkdir(parents=True)
        for file in (shared / "examples" / name).iterdir():
            (folder / file.name).write_bytes(file.read_bytes())
        return folder

    return copy


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs a command in this process, and gives (exit code, standard output, standard error)."""

    def run(*arguments):
        capsys.readouterr()
        monkeypatch.setattr("sys.argv", ["gaugemark", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return (stop.value.code or 0, *capsys.readouterr())

    return run
