"""What each kind of job adds to the documents."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from gaugemark.pipeline.kinds import kind_of
from gaugemark.reports import detections, pictures, plots
from gaugemark.reports.blocks import Block, Drawing, Table
from gaugemark.reports.particulars import Report
from gaugemark.words import Text, tr, tr_as


@dataclass(frozen=True)
class Parts:
    tables: Mapping[Text, Callable[[Report], Table]]  # by the name of their sheet
    plots: Callable[[Report], list[Drawing]]
    pictures: Callable[[Report, Path], list[Block]]


_PARTS = {
    "marker": Parts(
        {tr_as("sheet", "Marks"): detections.marks_table, tr("Centres"): detections.centres_table},
        plots.deviation_plots,
        pictures.frame_blocks,
    ),
    "dial": Parts({tr("Dials"): detections.dials_table}, plots.focus_plots, pictures.dial_blocks),
}


def parts_of(report: Report) -> Parts:
    return _PARTS[kind_of(report.spec).name]
