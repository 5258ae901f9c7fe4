"""What a result depends on: the release, the measuring code and the libraries."""

import platform
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from importlib.resources.abc import Traversable

__version__ = "0.2.0"

MEASURING_PACKAGES = ("datasets", "job", "measure", "pipeline", "specs", "vision")
_TEXT, _MODELS = (".py",), (".npz",)


@cache
def versions() -> dict[str, str]:
    from importlib.metadata import version

    import cv2

    ours = {"gaugemark": __version__, "code": measuring_code()}
    libraries = {name: version(name) for name in ("numpy", "scipy", "GTC", "Pillow", "tifffile")}
    return ours | {"python": platform.python_version(), "opencv": cv2.__version__} | libraries


@cache
def measuring_code() -> str:
    """A digest of all that turns files into results: the same from a wheel, git or a checkout."""
    import hashlib  # only here, so that --help does not wait for them
    from importlib.resources import files

    digest = hashlib.sha256()
    for package in MEASURING_PACKAGES:
        for name, data in _sources(files(f"gaugemark.{package}"), package):
            digest.update(f"{name} {len(data)} ".encode() + data)
    return digest.hexdigest()[:16]


def _sources(folder: "Traversable", path: str) -> Iterator[tuple[str, bytes]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        name = f"{path}/{entry.name}"
        if entry.name.endswith(_TEXT):
            yield name, entry.read_bytes().replace(b"\r\n", b"\n")  # as git on Windows writes it
        elif entry.name.endswith(_MODELS):
            yield name, entry.read_bytes()
        elif entry.is_dir() and entry.name != "simulate":
            yield from _sources(entry, name)
