import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


def test_capture_on_a_virtual_screen_at_125_per_cent():
    """Apart from the other tests, whose windows would cover the machine's."""
    if not shutil.which("xvfb-run"):
        if os.environ.get("CI") and sys.platform == "linux":
            pytest.fail("CI must have Xvfb")
        pytest.skip("there is no Xvfb; run on_screen.py itself, on a clear desktop")
    screen = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1366x768x24"]
    tests = [sys.executable, "-m", "pytest", "-q", Path(__file__).with_name("on_screen.py")]
    plugins = ["-p", "pytestqt.plugin", "-p", "no:cacheprovider"]
    settings = {"QT_SCALE_FACTOR": "1.25", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    environment = os.environ | settings | {"QT_QPA_PLATFORM": "xcb"}
    done = subprocess.run([*screen, *tests, *plugins], env=environment, capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")
