"""What the fast workbook reader cannot tell: failed and uncomputed formulas, and hidden rows.

It gives such a formula as empty, and an empty reading would be skipped without a word.
"""

import html
import io
import re
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field

UNCOMPUTED = "#UNCOMPUTED!"
_ERROR_TYPE = re.compile(rb"(<(?:\w+:)?c\s(?:[^<>]{0,200}?\s)?t=)[\"']e[\"']")
_FORMULA = re.compile(
    rb"<((?:\w+:)?)c(\s[^<>]*)>\s*<\1f\b[^<>]*?(?:/>|>[^<>]*</\1f>)\s*"
    rb"(?:<\1v\s*/>|<\1v>([^<>]*)</\1v>)?\s*</\1c>"
)
_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row\s[^<>]*?\bhidden=[\"'](?:1|true)[^<>]*>")


@dataclass(frozen=True)
class Unseen:
    """Of one sheet."""

    hidden: frozenset[int] = frozenset()  # rows, from 1
    errors: Mapping[tuple[int, int], str] = field(default_factory=dict)  # by row and column, from 0


def xlsx_with_failures_as_text(members: Mapping[str, bytes]) -> bytes | None:
    """The workbook with each failed or uncomputed formula as text, if it has any."""
    asks_to_compute = b'fullCalcOnLoad="1"' in members.get("xl/workbook.xml", b"")
    mended = {
        name: _ERROR_TYPE.sub(rb'\1"str"', _with_uncomputed_named(content, asks_to_compute))
        for name, content in members.items()
    }
    if mended == members:
        return None
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        for name, content in mended.items():
            archive.writestr(name, content)
    return copy.getvalue()


def xlsx_unseen(members: Mapping[str, bytes]) -> dict[str, Unseen]:
    links = _tags(members.get("xl/_rels/workbook.xml.rels", b""), b"Relationship")
    parts = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
    found = {}
    for sheet in _tags(members.get("xl/workbook.xml", b""), b"sheet"):
        rows = b"".join(_HIDDEN_ROW.findall(members.get(f"xl/{parts.get(sheet.get('id'))}", b"")))
        hidden = frozenset(int(row["r"]) for row in _tags(rows, b"row") if "r" in row)
        found[sheet.get("name", "")] = Unseen(hidden)
    return found


def xls_unseen(data: bytes) -> dict[str, Unseen]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        ragged_rows=True,
        formatting_info=True,
        ignore_workbook_corruption=True,
    )
    return {
        sheet.name: Unseen(
            frozenset(row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden),
            {
                (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#N/A")
                for row in range(sheet.nrows)
                for column, kind in enumerate(sheet.row_types(row))
                if kind == xlrd.XL_CELL_ERROR
            },
        )
        for sheet in book.sheets()
    }


def _with_uncomputed_named(sheet: bytes, asks_to_compute: bool) -> bytes:
    """Some writers store 0 for every formula, and ask Excel to compute them as it opens."""
    stored = {value for _, _, value in _FORMULA.findall(sheet)}
    stand_ins = (b"", b"0") if asks_to_compute and stored <= {b"", b"0"} else (b"",)

    def named(cell: re.Match[bytes]) -> bytes:
        prefix, attributes, value = cell[1], cell[2], cell[3] or b""
        is_empty_text = re.search(rb"\st=.str", attributes) and b"v" in cell[0].rsplit(b"<", 2)[1]
        if value not in stand_ins or is_empty_text:
            return cell[0]
        attributes = re.sub(rb"\st=[\"']\w*[\"']", b"", attributes)
        body = b"<%sv>%s</%sv>" % (prefix, UNCOMPUTED.encode(), prefix)
        return b'<%sc%s t="str">%s</%sc>' % (prefix, attributes, body, prefix)

    return _FORMULA.sub(named, sheet) if stored.intersection(stand_ins) else sheet


def _tags(xml: bytes, name: bytes) -> list[dict[str, str]]:
    tags = (tag.decode(errors="replace") for tag in re.findall(rb"<(?:\w+:)?%s\s[^<]*" % name, xml))
    pairs = (re.findall(r"(\w+)=([\"'])(.*?)\2", tag) for tag in tags)
    return [{key: html.unescape(value) for key, _, value in found} for found in pairs]
