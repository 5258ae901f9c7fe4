"""The cells of a web page or of Excel 2003's XML, both of which programs save as ``.xls``."""

import email
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

_MARKUP = re.compile(r"\s*(<[!?a-z].*?)??<(table|(ss:)?workbook)\b", re.IGNORECASE | re.DOTALL)
_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_CAPTIONS = ("caption", "p", "div", "h1", "h2", "h3", "h4", "h5", "h6")
_UNSHOWN = ("style", "script", "title", "comment")
MOST_SPANNED = 500


@dataclass
class Page:
    name: str | None = None
    rows: dict[int, list[str]] = field(default_factory=dict)  # by number, from 1
    hidden: set[int] = field(default_factory=set)


def read_markup(text: str) -> list[Page] | None:
    """None for any other text. A web page is one sheet, whatever tables it holds."""
    if text.startswith("MIME-Version:"):  # a web page in a single file
        parts = (part.get_payload(decode=True) for part in email.message_from_string(text).walk())
        pages = (part.decode("utf-8", "replace") for part in parts if isinstance(part, bytes))
        text = "".join(page for page in pages if _MARKUP.match(page))
    if not _MARKUP.match(text):
        return None
    parser = _Parser()
    parser.feed(text)
    parser.close()
    parser.end_cell()
    return [page for page in parser.pages if page.rows] or [Page()]


class _Parser(HTMLParser):
    """It expands no entity of the file's own, and fetches nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.pages = [Page()]
        self._number = self._column = 0
        self._open: dict[str, str] | None = None  # the attributes of the cell being read
        self._text: list[str] = []
        self._from_above: dict[int, tuple[int, str]] = {}  # by column: the last row, and the text
        self._is_unshown = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.split(":")[-1], {key.split(":")[-1]: value or "" for key, value in attrs}
        self._is_unshown |= tag in _UNSHOWN
        if tag in (*_ROWS, *_CELLS, "table", "worksheet"):
            self.end_cell()  # HTML may leave a cell unclosed
        if tag == "worksheet":
            self.pages.append(Page(given.get("name")))
            self._number, self._from_above = 0, {}
        elif tag in _ROWS:
            self._start_row(given)
        elif tag in _CELLS:
            self._column = max(self._column, min(_whole(given, "index") - 1, MOST_SPANNED))
            while self._from_above.get(self._column, (0, ""))[0] >= self._number > 0:
                self._column += 1
            self._open = given
        elif tag == "br" and self._open is not None:
            self._text.append(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.split(":")[-1]
        self._is_unshown &= tag not in _UNSHOWN
        if tag in (*_ROWS, *_CELLS, "table") or (tag in _CAPTIONS and self._open is None):
            self.end_cell()

    def handle_data(self, data: str) -> None:
        if not self._is_unshown:
            self._text.append(data)

    def end_cell(self) -> None:
        text, given = " ".join("".join(self._text).split()), self._open
        self._text, self._open = [], None
        if given is None:
            if text and self.pages[-1].name is None:  # a title or a run's caption
                self._start_row({})
                self._put(0, text)
            return
        self._put(self._column, text := given.get("num") or text)  # Excel's unrounded number
        down = max(_whole(given, "rowspan") - 1, _whole(given, "mergedown"))
        self._from_above[self._column] = self._number + down, text
        across = max(_whole(given, "colspan"), _whole(given, "mergeacross") + 1)
        self._column += min(across, MOST_SPANNED)

    def _start_row(self, given: dict[str, str]) -> None:
        self._number, self._column = max(self._number + 1, _whole(given, "index")), 0
        if given.get("hidden", "0") != "0" or re.search(r"display:\s*none", given.get("style", "")):
            self.pages[-1].hidden.add(self._number)
        for column, (last, text) in self._from_above.items():
            if last >= self._number:
                self._put(column, text)

    def _put(self, column: int, text: str) -> None:
        row = self.pages[-1].rows.setdefault(self._number, [])
        row += [""] * (column + 1 - len(row))
        row[column] = text


def _whole(given: dict[str, str], key: str) -> int:
    return int(given[key]) if re.fullmatch("[0-9]{1,7}", given.get(key, "")) else 0
