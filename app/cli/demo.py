"""``gaugemark demo``: two simulated jobs, from their images to their certificates."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gaugemark.cli.common import MEASURING, Cells, named, print_table, progress_bar, say, worded
from gaugemark.words import Text, tr

if TYPE_CHECKING:
    from gaugemark.records.model import Record


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="Where to leave the jobs.")
    ] = Path("gaugemark-demo"),
    review: Annotated[bool, typer.Option("--review", help="Then open the window.")] = False,
) -> None:
    """Make a simulated marker job and dial job, run them, and show found against true."""
    from gaugemark.cli.run import write_plot
    from gaugemark.demo import make_dial_demo, make_marker_demo
    from gaugemark.reports import export

    say(tr("Simulating a 31-mark specimen with three faulty marks, photographed three times..."))
    marker, specimen_truth = make_marker_demo(folder)
    record = _run(marker)
    _print_marks(record, specimen_truth)
    plot = write_plot(marker, record)

    say(tr("Simulating a thickness gauge's dial..."))
    dial, dial_truth = make_dial_demo(folder)
    _print_dial(_run(dial), dial_truth)

    print(
        worded(
            tr("Copy either job as the start of your own: {marker}, {dial}").fill(
                marker=marker, dial=dial
            )
        )
    )
    print(worded(tr("Each mark's deviation: {plot}", plot=plot)))
    print(worded(tr("Certificates (simulated):")))
    for job in (dial, marker):
        for language in ("en", "zh"):
            print(export(job, lang=language))
    if review:
        from gaugemark.cli.review import command as open_window

        open_window(marker)


def _run(job: Path) -> "Record":
    from gaugemark.cli.results import print_results, say_warnings
    from gaugemark.pipeline.running import run_job

    with progress_bar(MEASURING) as advance:
        record = run_job(job, workers=None, progress=advance)
    print_results(record)
    say_warnings(record)
    return record


def _print_marks(record: "Record", truth: Any) -> None:
    from gaugemark.records.vocabulary import STATUSES

    found = {mark.mark: mark for mark in record.marks}
    rows = []
    for number in sorted({*found, *truth.distances_mm, *truth.defects}):
        mark, true_mm = found.get(number), truth.distances_mm.get(number)
        row: list[Text | str] = [
            str(number),
            "",
            "" if true_mm is None else f"{true_mm:.4f}",
            "",
            named(STATUSES, "missed"),
        ]
        if mark:
            row[1], row[4] = f"{mark.distance_mm:.4f}", named(STATUSES, mark.status)
            row[3] = "" if true_mm is None else f"{(mark.distance_mm - true_mm) * 1000:+.1f}"
        rows.append([*row, named(STATUSES, truth.defects.get(number, ""))])
    headers = [
        tr("Mark"),
        tr("Found (mm)"),
        tr("True (mm)"),
        tr("Difference (µm)"),
        tr("Status"),
        tr("True defect"),
    ]
    print_table(tr("Found against true: distance from mark 1 (simulated)"), headers, rows)


def _print_dial(record: "Record", truth: Any) -> None:
    from gaugemark.specs import get_spec

    labels = {item.name: item.label for item in get_spec(record.spec).items}
    true_values = {
        "zero_offset": truth.zero_offset_div,
        "tip_cover": truth.tip_cover_percent,
        "tip_height": truth.tip_height_mm,
    }
    rows: list[Cells] = [
        [named(labels, r.item), *(f"{v:.3f}" for v in (r.value, true_values[r.item], r.U)), r.unit]
        for r in record.results
        if r.item in true_values
    ]
    headers: Cells = [tr("Item"), tr("Found"), tr("True"), "U (k = 2)", tr("Unit")]
    print_table(tr("Found against true: dial position (simulated)"), headers, rows)
