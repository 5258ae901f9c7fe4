"""Finding and opening a file from its name as a person wrote it."""

import os
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path, PureWindowsPath

from gaugemark.datasets.windows_paths import check_path
from gaugemark.words import InputError, LimitError, joined, tr


def resolve(folder: Path, written: str) -> Path:
    """The file that ``written`` names under ``folder``, with either slash and in any case."""
    wanted = Path(written.strip().strip('"').replace("\\", "/"))
    path = Path(wanted.anchor) if wanted.anchor else folder
    for part in wanted.parts[1:] if wanted.anchor else wanted.parts:
        found = _child(path, part, written)
        if found is None:
            raise _missing(folder, written)
        path = found
    if not path.is_file():
        raise _missing(folder, written)
    return path


def name_in_job(folder: Path, path: Path) -> str:
    """How a record names a file: from the job's folder, so that the folder can be moved."""
    try:
        return path.relative_to(folder).as_posix()
    except ValueError:
        return path.as_posix()


@contextmanager
def explaining_read_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        raise _missing(path.parent, path.name) from error
    except OSError as error:
        raise InputError(
            "Cannot read {path}: {strerror}. Close any program that holds it, and check its "
            "permissions.",
            path=path,
            strerror=error.strerror or error,
        ) from error


def read_limited(path: Path, limit_mb: int) -> bytes:
    with explaining_read_errors(path):
        if path.stat().st_size > limit_mb * 10**6:
            raise LimitError(
                "{path} is larger than the limit of {limit_mb} MB for such a file. Check that "
                "it is the right file.",
                path=path,
                limit_mb=limit_mb,
            )
        return path.read_bytes()


def _child(folder: Path, name: str, written: str) -> Path | None:
    try:
        if (folder / name).exists():
            return folder / name
        matches = _listing(folder, folder.stat().st_mtime_ns).get(_folded(name), [])
    except (OSError, ValueError):
        return None
    if len(matches) > 1:
        names = joined(tr(" or "), matches)
        raise InputError(
            "{written} could be {names}, which differ only in letter case. Write the name exactly.",
            written=written,
            names=names,
        )
    return folder / matches[0] if matches else None


@lru_cache(maxsize=16)
def _listing(folder: Path, _changed_ns: int) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for name in sorted(entry.name for entry in os.scandir(folder)):
        names.setdefault(_folded(name), []).append(name)
    return names


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _missing(folder: Path, written: str) -> InputError:
    if PureWindowsPath(written).drive:
        return InputError(
            "{written} was not found. Write the path from the job's folder, such as "
            "frames/001.png, so that it holds on any computer.",
            written=written,
        )
    try:
        check_path(folder / written.strip().strip('"'))
    except InputError as reason:
        return reason
    return InputError(
        "{written} was not found in {folder}. Correct the name, or put the file there.",
        written=written,
        folder=folder,
    )
