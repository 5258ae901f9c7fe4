"""The text of a file, whichever encoding Windows or a spreadsheet saved it in."""

import codecs
import re
from pathlib import Path

from gaugemark.words import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Short GBK text can be valid UTF-8 by chance, and then read as these rare letters.
_GBK_AS_UTF8 = re.compile("[\u0250-\u02ff\u0340-\u0385\u0480-\u07ff]")
_WESTERN_RUN = re.compile(rb"[\x80-\xff]{3}")  # Western words never hold three accents in a row
_SAMPLE_BYTES = 4096


def decode_text(data: bytes, path: Path) -> str:
    """The text, with plain newlines."""
    try:
        text = data.decode(_encoding(data))
    except UnicodeError:
        text = "\0"
    text = text.rstrip("\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise InputError(
            "{path} is not text in UTF-8, UTF-16 or GBK. Check that it is the right file, and "
            "save it again as UTF-8.",
            path=path,
        )
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE_BYTES]
    if head.count(0) > len(head) // 20:  # digits, separators and newlines each hold a zero byte
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if data.isascii():
        return "ascii"
    is_common_chinese = _decoded(data, "gb2312") is not None
    as_utf8 = _decoded(data, "utf-8")
    if as_utf8 is not None and not (is_common_chinese and _GBK_AS_UTF8.search(as_utf8)):
        return "utf-8"
    if is_common_chinese or _WESTERN_RUN.search(data):
        return "gb18030"
    return "cp1252"


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None
