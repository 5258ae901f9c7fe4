"""Telling a job from other paths, with no heavy import: napari asks for every file."""

from pathlib import Path

JOB_FILES = ("job.toml", "job.toml.txt")  # the second as Notepad saves it


def is_job(path: Path) -> bool:
    try:
        names = [one.name for one in path.iterdir()] if path.is_dir() else [path.name]
    except OSError:
        return False
    return path.exists() and any(name.casefold() in JOB_FILES for name in names)
