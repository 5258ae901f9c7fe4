"""The installer's own logic. `python scripts/windows.py --test` tries the whole of it."""

from importlib import import_module
from pathlib import Path

import pytest

SCRIPTS = Path(__file__).resolve().parents[1] / "scripts"
OURS = r"C:\计量 软件\gaugemark\bin"


@pytest.fixture
def installer(monkeypatch):
    monkeypatch.syspath_prepend(SCRIPTS)
    return lambda name: import_module(f"installer.{name}")


@pytest.mark.parametrize("path", ["", r"%A%\b", r'"C:\x y";;D:\z;', rf"{OURS}2;C:\计量 软件"])
def test_the_path_gains_one_entry_and_comes_back_as_it_was(installer, path):
    changed = installer("user_path").changed
    added = changed(path, OURS, True)
    assert added.split(";")[-1] == OURS
    assert changed(added, OURS, True) == added
    assert changed(added, OURS, False) == path


def test_our_entry_is_known_however_it_is_written(installer):
    assert installer("user_path").changed(f'a;"{OURS.upper()}\\";b', OURS, False) == "a;b"


def test_a_page_keeps_its_links_tables_and_anchors(installer):
    markdown = "# A & B\n\n## The `run` job\n\n[a](a.md#the-run-job) [b](https://x.example/b.md)"
    page = installer("documents").as_page(markdown + "\n\n| h |\n|---|\n| 1 |\n", "zh")
    assert "<title>A &amp; B</title>" in page
    assert '<h2 id="the-run-job">' in page
    assert 'href="a.html#the-run-job"' in page
    assert 'href="https://x.example/b.md"' in page
    assert "<td>1</td>" in page
