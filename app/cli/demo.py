"""``gaugemark demo``: two simulated jobs, from their images to their certificates."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gaugemark.cli.common import print_table, progress_bar, say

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

    say("Simulating a 31-mark specimen with three faulty marks, photographed three times...")
    marker, specimen_truth = make_marker_demo(folder)
    record = _run(marker)
    _print_marks(record, specimen_truth)
    plot = write_plot(marker, record)

    say("Simulating a thickness gauge's dial...")
    dial, dial_truth = make_dial_demo(folder)
    _print_dial(_run(dial), dial_truth)

    print(f"Copy either job as the start of your own: {marker}, {dial}")
    print(f"Each mark's deviation: {plot}")
    print("Certificates (simulated):")
    for job in (dial, marker):
        for language in ("en", "zh"):
            print(export(job, lang=language))
    if review:
        from gaugemark.cli.review import command as open_window

        open_window(marker)


def _run(job: Path) -> "Record":
    from gaugemark.cli.results import print_results, say_warnings
    from gaugemark.pipeline.running import run_job

    with progress_bar("Measuring") as advance:
        record = run_job(job, workers=None, progress=advance)
    print_results(record)
    say_warnings(record)
    return record


def _print_marks(record: "Record", truth: Any) -> None:
    found = {mark.mark: mark for mark in record.marks}
    rows = []
    for number in sorted({*found, *truth.distances_mm, *truth.defects}):
        mark, true_mm = found.get(number), truth.distances_mm.get(number)
        row = [str(number), "", "" if true_mm is None else f"{true_mm:.4f}", "", "missed"]
        if mark:
            row[1], row[4] = f"{mark.distance_mm:.4f}", mark.status
            row[3] = "" if true_mm is None else f"{(mark.distance_mm - true_mm) * 1000:+.1f}"
        rows.append([*row, truth.defects.get(number, "")])
    headers = ["Mark", "Found (mm)", "True (mm)", "Difference (µm)", "Status", "True defect"]
    print_table("Found against true: distance from mark 1 (simulated)", headers, rows)


def _print_dial(record: "Record", truth: Any) -> None:
    true_values = {
        "zero_offset": truth.zero_offset_div,
        "tip_cover": truth.tip_cover_percent,
        "tip_height": truth.tip_height_mm,
    }
    rows = [
        [one.item, f"{one.value:.3f}", f"{true_values[one.item]:.3f}", f"{one.U:.3f}", one.unit]
        for one in record.results
        if one.item in true_values
    ]
    headers = ["Item", "Found", "True", "U (k = 2)", "Unit"]
    print_table("Found against true: dial position (simulated)", headers, rows)
