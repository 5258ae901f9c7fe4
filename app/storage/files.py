"""Writing that a kill, a full disk or a second writer cannot leave half done."""

import errno
import hashlib
import os
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from gaugemark.datasets.windows_paths import check_path
from gaugemark.words import InputError

TEMPORARY_PREFIX = ".writing-"
ABANDONED_AFTER_S = 3600  # no live writer holds a temporary file this long
WINDOWS_LOCK_OFFSET = 2**31 - 2  # Windows locks bar reading too, so lock a byte past any content
RETRY_AFTER_S = 0.05
RENAME_TRIES = 30  # a virus scanner or a reader holds a file for a moment, and Windows minds


def sha256_of_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_atomically(path: Path, data: bytes) -> None:
    """Replace ``path`` with ``data``, whole or not at all."""
    with _staged(path, data) as staged:
        _patiently(staged.replace, path)


def create_atomically(path: Path, data: bytes) -> bool:
    """Create ``path`` whole. False, with nothing changed, if another writer was first."""
    with _staged(path, data) as staged:
        try:
            _name_without_replacing(staged, path)
        except FileExistsError:
            return False
    return True


@contextmanager
def explaining_write_errors(path: Path) -> Iterator[None]:
    check_path(path)
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise InputError(
                "Cannot write {path}: the disk is full. Nothing was lost; free some space and "
                "try again.",
                path=path,
            ) from error
        if error.errno in (errno.ENOENT, errno.ENOTDIR, errno.EEXIST, errno.ENAMETOOLONG):
            raise InputError(
                "Cannot write {path}: {strerror}. Check the path, or choose another place.",
                path=path,
                strerror=error.strerror or error,
            ) from error
        raise InputError(
            "Cannot write {path}: {strerror}. Close any program that holds it, or, if the "
            "folder is read-only, write elsewhere (--out) or work on a copy.",
            path=path,
            strerror=error.strerror or error,
        ) from error


@contextmanager
def locked(file: BinaryIO) -> Iterator[None]:
    """Keep other writers of an open file waiting. The system frees the lock of a killed process."""
    if sys.platform == "win32":
        import msvcrt

        file.seek(WINDOWS_LOCK_OFFSET)
        while True:  # LK_LOCK would try once a second, and give up after ten
            with suppress(PermissionError):
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                break
            time.sleep(RETRY_AFTER_S)
        try:
            yield
        finally:
            file.seek(WINDOWS_LOCK_OFFSET)
            msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX)
        try:
            yield
        finally:
            fcntl.flock(file, fcntl.LOCK_UN)


@contextmanager
def _staged(path: Path, data: bytes) -> Iterator[Path]:
    """A temporary file beside ``path`` that holds ``data``, safely on the disk."""
    staged = path.with_name(f"{TEMPORARY_PREFIX}{uuid.uuid4().hex[:10]}.tmp")
    with explaining_write_errors(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        _sweep(path.parent)
        try:
            with staged.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            yield staged
            _sync_folder(path.parent)
        finally:
            with suppress(OSError):
                staged.unlink()


def _patiently(rename: Callable[[Path], object], path: Path) -> None:
    for _ in range(RENAME_TRIES - 1 if sys.platform == "win32" else 0):
        with suppress(PermissionError):
            rename(path)
            return
        time.sleep(RETRY_AFTER_S)
    rename(path)


def _name_without_replacing(staged: Path, path: Path) -> None:
    if sys.platform == "win32":
        _patiently(staged.rename, path)  # never replaces there
        return
    try:
        os.link(staged, path)
    except FileExistsError:
        raise
    except OSError:  # a file system without hard links, as on a memory stick
        import fcntl

        folder = os.open(path.parent, os.O_RDONLY)
        try:
            fcntl.flock(folder, fcntl.LOCK_EX)
            if path.exists():
                raise FileExistsError(path) from None
            staged.rename(path)
        finally:
            os.close(folder)


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some shares cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _sweep(folder: Path) -> None:
    """Remove what killed writers left."""
    for leftover in folder.glob(f"{TEMPORARY_PREFIX}*.tmp"):
        with suppress(OSError):
            if time.time() - leftover.stat().st_mtime > ABANDONED_AFTER_S:
                leftover.unlink()
