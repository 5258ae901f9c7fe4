"""The versions of what a result depends on."""

import platform
from functools import cache
from importlib.metadata import version

import cv2

from gaugemark import __version__


@cache
def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numpy", "scipy", "GTC", "Pillow", "tifffile")}
    return {
        "gaugemark": __version__,
        "python": platform.python_version(),
        "opencv": cv2.__version__,
        **libraries,
    }
