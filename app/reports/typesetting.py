"""Typst templates to PDF/A, with bundled fonts only. Users' text goes in as data, never markup."""

import json
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst
from noto_cjk_sans_jp_regular import FONT_PATH

from gaugemark.storage.characters import code_point, printable
from gaugemark.storage.files import explaining_write_errors

_NO_GLYPH = re.compile(r'the text `"(.*?)"` could not be displayed')
_RUST_ESCAPE = re.compile(r"\\u\{([0-9a-f]+)\}")


def typeset(template: Path, data: Any, files: Mapping[str, bytes] | None = None) -> bytes:
    """A PDF/A-2b. The template reads ``json("data.json")``, and ``files`` by their names."""
    return _typeset(template, data, files or {})[1]


def typeset_pages(template: Path, data: Any, files: Mapping[str, bytes], ppi: float) -> list[bytes]:
    """What ``typeset`` would print, a PNG to a page."""
    return _compile(_typeset(template, data, files)[0], format="png", ppi=ppi)


def _typeset(
    template: Path, data: Any, files: Mapping[str, bytes]
) -> tuple[dict[str, bytes], bytes]:
    spelt_out: dict[int, str] = {}
    while True:
        try:
            sources = _sources(template, _cleaned(data, spelt_out)) | dict(files)
            return sources, _compile(sources, pdf_standards="a-2b")[0]
        except typst.TypstError as error:
            # PDF/A allows no empty box in place of a character that the fonts lack.
            lacking = _lacking_glyphs(error.diagnostic) - spelt_out.keys()
            if not lacking:
                raise
            spelt_out |= {code: code_point(chr(code)) for code in lacking}


def outline(template: Path, data: Any) -> bytes:
    """A one-page template as an SVG whose letters are shapes."""
    return _compile(_sources(template, data), format="svg")[0]


def can_show(name: str, picture: bytes) -> bool:
    """Whether a picture from a user can go into a PDF/A."""
    source = f'#image("{name}", width: 1cm)'.encode()
    try:
        _compile({"main.typ": source, name: picture}, pdf_standards="a-2b")
    except typst.TypstError:
        return False
    return True


def _sources(template: Path, data: Any) -> dict[str, bytes]:
    return {"main.typ": template.read_bytes(), "data.json": json.dumps(data).encode()}


def _compile(sources: Mapping[str, bytes], **options: Any) -> list[bytes]:
    """In a folder of its own, which is all that a template or an SVG can read."""
    with TemporaryDirectory(prefix="gaugemark-", ignore_cleanup_errors=True) as name:
        root = Path(name)
        for file, data in sources.items():
            with explaining_write_errors(root / file):
                (root / file).write_bytes(data)
        compiled = typst.compile(root / "main.typ", root=root, font_paths=_fonts(), **options)
    assert compiled is not None
    return compiled if isinstance(compiled, list) else [compiled]


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, font_paths=[Path(str(FONT_PATH)).parent])


def _cleaned(data: Any, spelt_out: Mapping[int, str]) -> Any:
    if isinstance(data, str):
        return printable(data).translate(spelt_out)
    if isinstance(data, Mapping):
        return {key: _cleaned(value, spelt_out) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_cleaned(value, spelt_out) for value in data]
    return data


def _lacking_glyphs(diagnostic: str) -> set[int]:
    text = _RUST_ESCAPE.sub(
        lambda found: chr(int(found[1], 16)), "".join(_NO_GLYPH.findall(diagnostic))
    )
    return {ord(character) for character in text if not character.isascii()}
