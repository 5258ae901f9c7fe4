import re
import subprocess
import sys
from pathlib import Path

import gaugemark

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]


def test_the_public_names_are_the_documented_ones():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\| `gaugemark\.(\w+)", page, re.MULTILINE)) == set(gaugemark.__all__)
    assert all(getattr(gaugemark, name) for name in gaugemark.__all__)


def test_help_loads_nothing_heavy():
    probe = "import sys; from gaugemark.cli import build_app; build_app(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", probe], text=True).split()
    assert not {"numpy", "cv2", "pydantic", "GTC", "napari"} & set(loaded)


def test_links_in_the_docs_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
