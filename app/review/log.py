"""Failures of a window that was started with no console: a log file, and a message box."""

import ctypes
import faulthandler
import logging
import os
import platform
import sys
from contextlib import suppress
from pathlib import Path

from gaugemark.version import __version__
from gaugemark.words import Text, UserError, tr, user_language

MOST_BYTES = 1_000_000  # then it becomes the older of two logs
_ERROR_ICON = 0x10

_log = logging.getLogger("gaugemark")


def log_path() -> Path:
    state = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(state or Path.home() / ".local/state", "gaugemark", "window.log")


def start_log() -> None:
    """From here on, what would go to a missing console goes to the log, and so does a crash."""
    path = log_path()
    with suppress(OSError):  # another window may hold it
        if path.stat().st_size > MOST_BYTES:
            path.replace(path.with_suffix(".old.log"))
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a", buffering=1, encoding="utf-8", errors="backslashreplace")
    except OSError:
        file = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    sys.stdout, sys.stderr = sys.stdout or file, sys.stderr or file
    faulthandler.enable(file)
    logging.basicConfig(stream=file, format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    logging.captureWarnings(True)
    _log.setLevel(logging.INFO)
    _log.info("%s on Python %s, %s", __version__, platform.python_version(), sys.platform)


def explain(error: BaseException) -> Text:
    """Any failure in plain words. One that we did not foresee goes to the log as well."""
    if isinstance(error, UserError):
        return error.text
    _log.error("Unexpected failure", exc_info=error)
    return tr(
        "This could not be done ({error!r}). What was entered is safe on the disk. If it happens "
        "again, send this file to whoever looks after gaugemark: {log}",
        error=error,
        log=log_path(),
    )


def show_without_window(text: Text) -> None:
    """Windows' own box, which needs no Qt."""
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text.to(user_language()), "gaugemark", _ERROR_ICON)
