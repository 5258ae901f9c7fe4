"""The two simulated jobs that show the product at work."""

import tempfile
from itertools import count
from pathlib import Path
from typing import Any

from gaugemark.datasets.simulate.dial_job import write_dial_job
from gaugemark.datasets.simulate.marker_job import write_marker_job
from gaugemark.storage.files import explaining_write_errors


def make_marker_demo(folder: Path) -> tuple[Path, Any]:
    """The job's folder, and the simulator's truth."""
    job = _unused(folder, "marker")
    with explaining_write_errors(job):
        return job, write_marker_job(job, defects=("extra", "dragged", "shallow"))


def make_dial_demo(folder: Path) -> tuple[Path, Any]:
    job = _unused(folder, "dial")
    with explaining_write_errors(job):
        return job, write_dial_job(job)


def _unused(folder: Path, name: str) -> Path:
    """An earlier demo may have become the user's own job, so it is never written over."""
    paths = (folder / (name if copy == 1 else f"{name}-{copy}") for copy in count(1))
    return next(path for path in paths if not path.exists())


def write_sample(kind: str) -> Path:
    """A "marker" or "dial" job of its own, written afresh to be corrected freely."""
    folder = Path(tempfile.mkdtemp(prefix="gaugemark-")) / f"simulated-{kind}-job"
    (write_marker_job if kind == "marker" else write_dial_job)(folder)
    return folder
