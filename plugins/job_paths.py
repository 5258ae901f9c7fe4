"""Telling a job from other paths, with no heavy import: napari asks for every file."""

from pathlib import Path
from typing import Any

JOB_FILES = ("job.toml", "job.toml.txt")  # the second as Notepad saves it


def is_job(path: Path) -> bool:
    try:
        names = [one.name for one in path.iterdir()] if path.is_dir() else [path.name]
    except OSError:
        return False
    return path.exists() and any(name.casefold() in JOB_FILES for name in names)


def dropped_folder(event: Any) -> Path | None:
    """The one job or folder that a drag holds."""
    paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
    return paths[0] if len(paths) == 1 and (paths[0].is_dir() or is_job(paths[0])) else None
