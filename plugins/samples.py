"""Simulated jobs as napari's sample data. Each is written afresh, to be corrected freely."""

import tempfile
from pathlib import Path
from typing import Any

from gaugemark.plugins.reader import layers_of


def write_sample(kind: str) -> Path:
    from gaugemark.datasets.simulate.dial_job import write_dial_job
    from gaugemark.datasets.simulate.marker_job import write_marker_job

    folder = Path(tempfile.mkdtemp(prefix="gaugemark-")) / f"simulated-{kind}-job"
    (write_marker_job if kind == "marker" else write_dial_job)(folder)
    return folder


def marker_job() -> list[Any]:
    return layers_of(lambda: write_sample("marker"))


def dial_job() -> list[Any]:
    return layers_of(lambda: write_sample("dial"))
