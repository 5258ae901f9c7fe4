"""The public Python interface. Attributes of what it returns are the commands' JSON keys."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from gaugemark.words import InputError, MeasurementError

if TYPE_CHECKING:
    from gaugemark.pipeline.dial_reading import DialReading
    from gaugemark.pipeline.mark_reading import MarkReading
    from gaugemark.pipeline.run_result import RunResult

__all__ = ["InputError", "MeasurementError", "find_marks", "read_dial", "run"]


def find_marks(
    array: ArrayLike, kind: str = "auto", size_px: float | None = None
) -> "tuple[MarkReading, ...]":
    """Every gauge mark in a grey or RGB image, the best first.

    ``kind`` is "auto", "punch", "dot", "line" or "cross"; ``size_px`` is a mark's diameter or a
    stroke's width, if known. Raises ValueError for an array that is no image.
    """
    from gaugemark.pipeline.mark_reading import describe_mark
    from gaugemark.vision import marks
    from gaugemark.vision.pixels import as_image

    return tuple(map(describe_mark, marks.find_marks(as_image(array), kind, size_px)))


def read_dial(
    array: ArrayLike, divisions: int | None = None, zero_deg: float | None = None
) -> "DialReading":
    """Read a dial's face, or a close-up of its tip. A picture without one has ``error`` set.

    Zero is the mark printed 0 or, given ``zero_deg``, the numbered mark nearest that angle.
    """
    from gaugemark.pipeline.dial_reading import describe_dial
    from gaugemark.vision import dial
    from gaugemark.vision.pixels import as_image

    return describe_dial(dial.read_dial(as_image(array), divisions, zero_deg), None)


def run(job_path: str | os.PathLike[str], out: str | os.PathLike[str] | None = None) -> "RunResult":
    """Measure a job and store its record, in ``out`` if that is given.

    Raises InputError for bad input, and MeasurementError where no result can be trusted.
    """
    from gaugemark.pipeline.run_result import describe_run
    from gaugemark.pipeline.running import run_job

    return describe_run(run_job(Path(job_path), Path(out) if out else None))
