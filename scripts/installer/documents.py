"""The manual as pages that any browser opens offline, and the icon."""

import html
import math
import re
import shutil
from pathlib import Path

from environment import ROOT
from markdown_it import MarkdownIt
from PIL import Image, ImageDraw

PAGE = """<!doctype html>
<html lang="{language}"><meta charset="utf-8"><title>{title}</title>
<style>
body {{ font: 16px/1.6 "Segoe UI", "Microsoft YaHei", sans-serif; max-width: 60em;
       margin: 2em auto; padding: 0 1em }}
img {{ max-width: 100% }}
table {{ border-collapse: collapse }}
td, th {{ border: 1px solid #ccc; padding: .3em .6em; text-align: left }}
pre {{ background: #f4f4f4; padding: .8em; overflow: auto }}
</style>
{body}</html>
"""
ICON_SIZES_PX = (16, 24, 32, 48, 64, 256)


def write_guides(folder: Path) -> None:
    """Laid out as in the repository, so that the pages' links hold."""
    sources = [*ROOT.glob("*.md"), ROOT / "LICENSE", *(ROOT / "docs").rglob("*.*")]
    for source in sources:
        target = folder / source.relative_to(ROOT)
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.suffix == ".md":
            page = as_page(source.read_text("utf-8"), "zh" if ".zh" in source.suffixes else "en")
            target.with_suffix(".html").write_text(page, "utf-8")
        else:
            shutil.copy(source, target)


def as_page(markdown: str, language: str) -> str:
    body = MarkdownIt().enable("table").render(markdown)
    body = re.sub(r'(href="[^":#]+)\.md(?=["#])', r"\1.html", body)
    body = re.sub(r"<(h\d)>(.*?)</\1>", _with_anchor, body)
    title = html.escape(markdown.partition("\n")[0].lstrip("# "))
    return PAGE.format(language=language, title=title, body=body)


def _with_anchor(heading: re.Match) -> str:
    """Named as GitHub names it."""
    words = re.sub(r"<.*?>|&\w+;|[^\w -]", "", heading[2]).lower()
    return f'<{heading[1]} id="{words.replace(" ", "-")}">{heading[2]}</{heading[1]}>'


def draw_icon(path: Path) -> None:
    """A dial with its pointer."""
    image = Image.new("RGBA", (1024, 1024))
    pen = ImageDraw.Draw(image)

    def at(angle_deg: float, radius_px: float) -> tuple[float, float]:
        angle = math.radians(angle_deg)
        return 512 + radius_px * math.sin(angle), 512 - radius_px * math.cos(angle)

    pen.circle((512, 512), 496, fill="white", outline="#1d4f7c", width=88)
    for angle_deg in range(0, 360, 36):
        pen.line([at(angle_deg, 290), at(angle_deg, 420)], "#1d4f7c", 40)
    pen.polygon([at(54, 390), at(144, 56), at(234, 130), at(324, 56)], "#d1342b")
    pen.circle((512, 512), 72, fill="#d1342b")
    image.save(path, sizes=[(size, size) for size in ICON_SIZES_PX])
