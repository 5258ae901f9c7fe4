"""The licence of everything that the installer holds, in one folder with an index."""

import json
import re
import shutil
from collections.abc import Iterator
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path
from typing import NamedTuple

from environment import ROOT

from installer.documents import as_page
from installer.stages import HERE

SYSTEM_TEXTS = Path("/usr/share/common-licenses")
_NOTICE = re.compile(r"licen[cs]e|copying|notice|\bofl\b", re.IGNORECASE)
_CODE = (".py", ".pyc", ".pyi", ".pyd")


class Part(NamedTuple):
    name: str
    version: str
    licence: str
    texts: list[Path]


def gather(folder: Path, python: Path, site: Path) -> None:
    libraries = [*distributions(path=[str(site)]), distribution("distlib")]  # its launcher
    parts = [
        *_conda_parts(python),
        *map(_library_part, libraries),
        Part("NSIS", "3", "Zlib", [Path("/usr/share/doc/nsis/copyright")]),
    ]
    rows = [_row(part, folder) for part in sorted(parts, key=lambda part: part.name.lower())]
    for name in ("LGPL-3", "GPL-3"):  # Qt's wheels lack them, and the first builds on the second
        shutil.copy(SYSTEM_TEXTS / name, folder / f"{name}.txt")
    shutil.copy(ROOT / "LICENSE", folder / "gaugemark.txt")
    index = (HERE / "licences.md").read_text("utf-8") + "\n".join(rows)
    (folder / "index.html").write_text(as_page(index, "en"), "utf-8")


def _conda_parts(python: Path) -> Iterator[Part]:
    for record in (python / "conda-meta").glob("*.json"):
        package = json.loads(record.read_text("utf-8"))
        texts = Path(package["extracted_package_dir"], "info", "licenses").rglob("*")
        plain = [text for text in texts if text.is_file() and text.suffix not in (".DOCX", ".RTF")]
        yield Part(package["name"], package["version"], package["license"], plain)


def _library_part(library: Distribution) -> Part:
    about = library.metadata
    classes = (one for one in about.get_all("Classifier", []) if one.startswith("License ::"))
    stated = about["License-Expression"] or ", ".join(one.split(" :: ")[-1] for one in classes)
    notices = [one for one in library.files or () if _NOTICE.search(str(one))]
    texts = [Path(one.locate()) for one in notices if one.suffix not in _CODE]
    licence = stated or (about["License"] or "").strip().partition("\n")[0]
    return Part(about["Name"], library.version, licence, [one for one in texts if one.is_file()])


def _row(part: Part, folder: Path) -> str:
    link = "in its files"
    if part.texts:
        folder.mkdir(exist_ok=True)
        texts = (b"==== %s\n\n%s" % (one.name.encode(), one.read_bytes()) for one in part.texts)
        (folder / f"{part.name}.txt").write_bytes(b"\n\n".join(texts))
        link = f"[text]({part.name}.txt)"
    return f"| {part.name} | {part.version} | {part.licence} | {link} |"
