"""Finding the marks of one frame of a job."""

from dataclasses import replace

from gaugemark.pipeline.kinds.model import Search
from gaugemark.records.model import ImageEntry
from gaugemark.vision.drawings import find_drawings
from gaugemark.vision.pixels import Array
from gaugemark.vision.usual_mark import find_with
from gaugemark.words import InputError


def detect_marks(entry: ImageEntry, pixels: Array, search: Search) -> ImageEntry:
    from gaugemark.vision.marks import find_marks

    drawings = find_drawings(pixels)
    try:
        if search.usual:
            marks = find_with(search.usual, pixels, search.size_px, drawings)
        else:
            marks = find_marks(pixels, search.kind, search.size_px, drawings=drawings)
    except ValueError as error:
        raise InputError(
            "{name}: {error}. Check [marks] size_mm and [camera] pixel_um.",
            name=entry.image,
            error=error,
        ) from error
    outlines = drawings.outlines_px if drawings else ()
    return replace(entry, detected_marks=marks, drawings_px=outlines)
