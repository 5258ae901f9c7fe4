"""``gaugemark validate``: evidence that this installation's sums are right."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from gaugemark.cli.common import print_table, progress_bar, say
from gaugemark.words import tr, user_language


def command(
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the validation as a PDF.")
    ] = None,
    lang: Annotated[
        Literal["zh", "en"] | None,
        typer.Option(help="Language. Without it: the system's here, and Chinese in the PDF."),
    ] = None,
) -> None:
    """Recompute the worked examples, measure simulated images, and cross-check each budget."""
    from gaugemark.validation.model import conclusion, mismatches
    from gaugemark.validation.running import validate

    with progress_bar(tr("Validating")) as advance:
        parts = validate(advance)
    language = lang or user_language()
    for part in parts:
        print(f"\n== {part.title.to(language)} ==\n{part.method.to(language)}\n")
        for group in part.groups:
            print_table(group.title.to(language), group.heads(language), group.rows(language))
            for number, note in enumerate(group.notes(), start=1):
                print(f"({number}) {note.to(language)}\n")
    print(conclusion(parts, language))
    if out:
        from gaugemark.storage.files import write_atomically
        from gaugemark.validation.document import validation_pdf
        from gaugemark.version import versions

        write_atomically(out, validation_pdf(parts, versions(), lang or "zh"))
        say(tr("Written: {out}", out=out))
    if mismatches(parts):
        raise typer.Exit(1)
