"""The installed folder, packed into one file by NSIS."""

import runpy
from pathlib import Path

from environment import ROOT, run

from installer.stages import BUILD, HERE, step

MOST_DOWNLOAD_MB = 350
MOST_INSTALLED_MB = 900
MAX_PATH_CHARACTERS = 259


def pack(tree: Path, compress: bool) -> Path:
    version = runpy.run_path(str(ROOT / "app" / "version.py"))["__version__"]
    setup = (ROOT / "dist" if compress else BUILD) / f"gaugemark-{version}-setup.exe"
    setup.parent.mkdir(exist_ok=True)
    paths = sorted(tree.rglob("*"), reverse=True)  # a folder after what it holds
    names = [str(path.relative_to(tree)).replace("/", "\\") for path in paths]
    if len({name.lower() for name in names}) < len(names):
        raise SystemExit(f"Two names in {tree} differ only in letter case.")
    installed_mb = size_mb(tree)
    _check("installed", installed_mb, MOST_INSTALLED_MB)

    # Upgrading and uninstalling remove what this lists, and nothing else.
    listing = BUILD / "installed-files.txt"
    lines = (n + ("\\" if p.is_dir() else "") for n, p in zip(names, paths, strict=True))
    listing.write_bytes("".join(f"{line}\r\n" for line in lines).encode("utf-16"))
    settings = {
        "VERSION": version,
        "TREE": tree,
        "LISTING": listing,
        "SETUP": setup,
        "SIZE_KB": round(installed_mb * 10**6 / 1024),
        "MOST_FOLDER_CHARACTERS": MAX_PATH_CHARACTERS - 1 - max(map(len, names)),
    } | ({"COMPRESS": 1} if compress else {})
    step("Packing" + (", which takes some minutes" if compress else ""))
    defined = (f"-D{name}={value}" for name, value in settings.items())
    script = ("-INPUTCHARSET", "UTF8", HERE / "gaugemark.nsi")
    run("env", "LC_ALL=C.UTF-8", "makensis", "-V2", "-WX", *defined, *script)
    download_mb = setup.stat().st_size / 10**6
    print(f"{setup}: {download_mb:.0f} MB, and {installed_mb:.0f} MB installed", flush=True)
    if compress:
        _check("to download", download_mb, MOST_DOWNLOAD_MB)
    return setup


def size_mb(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 10**6


def _check(how: str, found_mb: float, most_mb: int) -> None:
    if found_mb > most_mb:
        raise SystemExit(f"{found_mb:.0f} MB {how}; the limit is {most_mb} MB. See contents.py.")
