"""A validation as a PDF, for the laboratory's software-validation file."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from gaugemark.reports import blocks
from gaugemark.reports.pdf import render_pdf
from gaugemark.validation import wording as words
from gaugemark.validation.model import Cell, Group, Part, conclusion, mismatches
from gaugemark.version import __version__
from gaugemark.words import Language, tr

PROSE_WIDTH = 2.2  # of a column of names, against one of numbers


def validation_pdf(parts: Sequence[Part], versions: Mapping[str, str], language: Language) -> bytes:
    title, today = tr("Software validation record").to(language), date.today().isoformat()
    software = ", ".join(f"{name} {version}" for name, version in versions.items())
    content: list[blocks.Block] = [
        blocks.Heading(title, level=0),
        blocks.Fields([(tr("Date").to(language), today), (words.SOFTWARE.to(language), software)]),
        blocks.Paragraph(conclusion(parts, language), "alert" if mismatches(parts) else "plain"),
    ]
    for part in parts:
        content += [
            blocks.Heading(part.title.to(language)),
            blocks.Paragraph(part.method.to(language)),
        ]
        for group in part.groups:
            content += _group(group, language)
    content.append(blocks.Signatures([(role.to(language), "") for role in words.SIGNERS]))
    return render_pdf(blocks.Document(title, language, f"gaugemark {__version__}", today, content))


def _group(group: Group, language: Language) -> Iterator[blocks.Block]:
    first: Sequence[Cell] = (*group.checks[0].cells, "")
    columns = [
        blocks.Column(head)
        if isinstance(cell, str)
        else blocks.Column(head, PROSE_WIDTH, left=True)
        for head, cell in zip(group.heads(language), first, strict=True)
    ]
    wrong = [row for row, check in enumerate(group.checks) if not check.agrees]
    yield blocks.Table(group.title.to(language), columns, group.rows(language), wrong, small=True)
    for number, note in enumerate(group.notes(), start=1):
        yield blocks.Paragraph(f"({number}) {note.to(language)}", "note")
