"""Calibration of gauge-length markers and dial gauges from images.

The names in ``__all__`` are the whole public Python interface; see docs/python.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gaugemark.version import __version__

if TYPE_CHECKING:
    from gaugemark.api import InputError, MeasurementError, find_marks, read_dial, run

__all__ = ["InputError", "MeasurementError", "__version__", "find_marks", "read_dial", "run"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `gaugemark --help` does not wait for numpy.
    if name in __all__:
        return getattr(import_module("gaugemark.api"), name)
    raise AttributeError(f"module 'gaugemark' has no attribute {name!r}")
