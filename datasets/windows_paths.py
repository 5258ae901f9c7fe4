"""Paths that Windows cannot use, refused with the real reason.

Windows itself reports most of them as a missing file, takes CON.pdf for the console, and hides
what is written to a:b.pdf inside a file named a.
"""

import os
import re
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path, PureWindowsPath

from gaugemark.words import InputError

MAX_PATH_CHARACTERS = 259
MAX_FOLDER_CHARACTERS = 235  # leaves room for the temporary name that a file is written under
MAX_NAME_CHARACTERS = 255  # even where long paths are allowed
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]) *(\..*)?", re.I)
_LONG_FORM = "\\\\?\\"


def check_path(path: Path) -> None:
    """Raises InputError for a path that cannot work. Other systems have no such traps."""
    if sys.platform == "win32":
        check_names(PureWindowsPath(path))
        whole = PureWindowsPath(os.path.abspath(path))  # noqa: PTH100  (as Windows counts it)
        check_length(whole, _long_paths_allowed())
        if not os.path.exists(whole.anchor):  # noqa: PTH110  (pathlib raises for a lost share)
            raise InputError(
                "{path}: the drive or share {drive} is not there. Plug it in or connect it, or "
                "choose another place.",
                path=path,
                drive=whole.drive,
            )


def check_names(path: PureWindowsPath) -> None:
    for name in path.parts[1:] if path.anchor else path.parts:
        if found := _FORBIDDEN.search(name):
            raise InputError(
                "{path}: Windows does not allow {character!r} in a name. Choose a name without "
                'any of < > : " | ? *',
                path=path,
                character=found[0],
            )
        if found := _DEVICE.fullmatch(name):
            raise InputError(
                "{path}: Windows keeps the name {device} for a device. Choose another name.",
                path=path,
                device=found[1].upper(),
            )
        if name != ".." and name.endswith((" ", ".")):
            raise InputError(
                "{path}: on Windows a name cannot end in a space or a full stop. Leave it out.",
                path=path,
            )


def check_length(path: PureWindowsPath, long_paths_allowed: bool) -> None:
    excesses = [_length(name) - MAX_NAME_CHARACTERS for name in path.parts]
    if not long_paths_allowed and not str(path).startswith(_LONG_FORM):
        excesses.append(_length(path) - MAX_PATH_CHARACTERS)
        excesses.append(_length(path.parent) - MAX_FOLDER_CHARACTERS)
    if (excess := max(excesses)) > 0:
        raise InputError(
            "{path} is too long for Windows, by {excess} character(s). Use shorter names, or a "
            "folder nearer the top of the drive.",
            path=path,
            excess=excess,
        )


def _length(path: object) -> int:
    return len(str(path).encode("utf-16-le", "surrogatepass")) // 2


@cache
def _long_paths_allowed() -> bool:
    """Only an administrator can allow them."""
    if sys.platform == "win32":
        import winreg

        place = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, place) as key:
            return winreg.QueryValueEx(key, "LongPathsEnabled")[0] == 1
    return False
