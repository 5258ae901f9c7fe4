"""Simulated jobs as napari's sample data. Each is written afresh, to be corrected freely."""

from typing import Any

from gaugemark.demo import write_sample
from gaugemark.plugins.reader import layers_of


def marker_job() -> list[Any]:
    return layers_of(lambda: write_sample("marker"))


def dial_job() -> list[Any]:
    return layers_of(lambda: write_sample("dial"))
