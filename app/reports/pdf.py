"""A ``Document`` as a PDF/A."""

from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

from gaugemark.reports.blocks import Document, Number, Picture
from gaugemark.reports.figures import MINUS
from gaugemark.reports.typesetting import outline, typeset, typeset_pages
from gaugemark.words import tr

TEMPLATES = Path(__file__).parent


def render_pdf(document: Document) -> bytes:
    return typeset(TEMPLATES / "document.typ", *_laid_out(document))


def render_pages(document: Document, ppi: float) -> list[bytes]:
    """The same pages, each as a PNG."""
    return typeset_pages(TEMPLATES / "document.typ", *_laid_out(document), ppi=ppi)


def _laid_out(document: Document) -> tuple[Any, dict[str, bytes]]:
    files: dict[str, bytes] = {}
    data = _plain(document, files)
    data["page_words"] = tr("Page {this} of {last}").to(document.language)
    if document.stamps:
        # As shapes, so that it does not mix with the text that readers search and copy.
        files["watermark.svg"] = outline(TEMPLATES / "watermark.typ", list(document.stamps))
    return data, files


def _plain(value: Any, files: dict[str, bytes]) -> Any:
    """JSON's own types, with each picture moved into ``files``."""
    if isinstance(value, Picture):
        name = None
        if value.data is not None:
            name = f"picture-{len(files)}{value.suffix}"
            files[name] = value.data
        return {"caption": value.caption, "file": name}
    if isinstance(value, Number):
        return {"text": value.text.replace("-", MINUS)}
    if is_dataclass(value):
        parts = {field.name: _plain(getattr(value, field.name), files) for field in fields(value)}
        return {"kind": type(value).__name__, **parts}
    if isinstance(value, list | tuple):
        return [_plain(entry, files) for entry in value]
    return value
