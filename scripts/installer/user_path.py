"""``user_path.py add|remove FOLDER``: the installer's change to the user's PATH.

NSIS cuts strings at 1,024 characters, and would destroy a long PATH.
"""

import ntpath
import sys


def changed(path: str, folder: str, wanted: bool) -> str:
    """Every other entry stays as it was written."""
    entries = path.split(";") if path else []
    others = [entry for entry in entries if _plain(entry) != _plain(folder)]
    if not wanted:
        return ";".join(others)
    return path if others != entries else ";".join([*entries, folder])


def _plain(entry: str) -> str:
    return ntpath.normcase(ntpath.normpath(entry.strip('" ')))


def main(action: str, folder: str) -> None:
    import winreg

    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            path, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            path, kind = "", winreg.REG_EXPAND_SZ
        if (new := changed(path, folder, action == "add")) != path:
            winreg.SetValueEx(key, "Path", 0, kind, new)


if __name__ == "__main__":
    main(*sys.argv[1:])
