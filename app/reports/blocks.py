"""What a document is made of. The PDF and the workbook are both laid out from these."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from gaugemark.words import Language


@dataclass(frozen=True)
class Number:
    """A number and how it is printed. A workbook holds ``value``, shown to the same digits."""

    value: float
    text: str


Cell = str | Number | None


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1  # 0 is the document's title
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["plain", "note", "alert", "end"] = "plain"


@dataclass(frozen=True)
class Points:
    """A numbered list."""

    points: Sequence[str]


@dataclass(frozen=True)
class Fields:
    """Labelled values."""

    pairs: Sequence[tuple[str, Cell]]
    label_width_mm: float = 56


@dataclass(frozen=True)
class Column:
    title: str
    width: float = 1.0  # relative to the others
    left: bool = False  # for prose; the rest is centred, numbers on their decimal point


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    strong: Sequence[int] = ()  # rows to emphasise
    small: bool = False

    def without_empty_columns(self) -> "Table":
        kept = [x for x in range(len(self.columns)) if any(row[x] for row in self.rows)]
        rows = [[row[x] for x in kept] for row in self.rows]
        return replace(self, columns=[self.columns[x] for x in kept], rows=rows)


@dataclass(frozen=True)
class Label:
    """Text on a drawing, centred vertically on its point."""

    x: float
    y: float
    text: str
    anchor: Literal["start", "middle", "end"] = "middle"
    upright: bool = False


@dataclass(frozen=True)
class Drawing:
    """Shapes and their lettering, apart: SVG text cannot ask for Chinese glyph forms."""

    caption: str
    width: float
    height: float
    shapes: str  # SVG
    labels: Sequence[Label]


@dataclass(frozen=True)
class Picture:
    """An encoded image. Without one, ``caption`` says why."""

    caption: str
    data: bytes | None = None
    suffix: str = ".jpg"


@dataclass(frozen=True)
class Gallery:
    pictures: Sequence[Picture]
    across: int


@dataclass(frozen=True)
class Signatures:
    """Places to sign: a role, and the name printed under the line."""

    places: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Cover:
    """A certificate's first page."""

    issuer: Sequence[str]  # the name, then smaller lines
    logo: Picture | None
    title: Sequence[str]  # the title, then its translation
    identity: Sequence[str]
    fields: Sequence[tuple[str, str, str]]  # label, its translation, value
    signatures: Sequence[tuple[str, str, str]]  # role, its translation, name
    seal: str
    foot: Sequence[str]


Block = Heading | Paragraph | Points | Fields | Table | Drawing | Gallery | Signatures | Cover


@dataclass(frozen=True)
class Document:
    """``issuer``, ``identity``, ``stamps`` and "page x of y" stand on every page."""

    title: str
    language: Language
    issuer: str
    identity: str
    blocks: Sequence[Block]
    stamps: Sequence[str] = ()
