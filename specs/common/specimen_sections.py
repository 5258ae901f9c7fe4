"""The sections that describe a marked specimen and how it was measured."""

from dataclasses import replace

from gaugemark.specs.common.columns import IMAGE, PLACE, READING
from gaugemark.specs.common.screen_keys import POSITION_UNIT, VIDEO, screen_box
from gaugemark.specs.common.sections import MAX_LENGTH_MM
from gaugemark.specs.common.worksheet import setting
from gaugemark.specs.declarations import Field, Section, Settings
from gaugemark.vision.marks.model import KINDS
from gaugemark.words import tr, tr_as, verbatim

PITCH = Field("pitch_mm", tr("Pitch"), required=True, example=10, positive=True, high=1000)


def count_of(settings: Settings) -> int:
    """As given, or as many marks as the marker's range holds."""
    pitch_mm = setting(settings, "marks", PITCH.name, PITCH.example)
    range_mm = setting(settings, "instrument", "range_mm", 30 * pitch_mm)
    return setting(settings, "marks", "count", max(2, int(round(range_mm / pitch_mm, 6)) + 1))


COUNT = Field(
    "count", tr("Number of marks"), "integer", example=31, suggest=count_of, low=2, high=100_000
)

MARKS = Section(
    "marks",
    tr("Marks"),
    (
        Field("kind", tr("Kind of mark"), "choice", example="auto", choices=("auto", *KINDS)),
        PITCH,
        COUNT,
        Field(
            "size_mm", tr("A mark's diameter, or a line's width"), positive=True, high=20, hint=0.4
        ),
        Field(
            "any_pairs",
            tr("Pairs of marks for any gauge length"),
            "pairs",
            hint=[[1, 3], [1, 5], [1, 7], [1, 9], [1, 11]],
        ),
        Field(
            "adjacent_pairs",
            tr("Pairs of marks for adjacent gauge length"),
            "pairs",
            hint=[[2, 3], [5, 6], [9, 10]],
        ),
        Field("seed", tr("Seed of the draw of pairs"), "integer", hint=1),
        Field("reverse", tr("Mark 1 is at the far end"), "bool", hint=False),
    ),
)

_RUN = Field("run", tr("Run"), "integer")
_X = Field("x_mm", verbatim("X"))
_Y = Field("y_mm", verbatim("Y"))

FRAMES = Section(
    "frames",
    tr("Images and their stage positions"),
    (
        Field(
            "pattern",
            tr("File names that hold the positions, in place of a table"),
            "text",
            hint="run{run}_X{x_mm}_Y{y_mm}.bmp",
        ),
        Field(
            "tiles",
            tr("ImageJ's tiles, one file a run, in place of a table"),
            "paths",
            hint=["TileConfiguration.txt"],
        ),
        Field(
            "screenshots",
            tr("Screenshots that show the positions, in place of a table"),
            "text",
            hint="shots/run{run}_*.png",
            seldom=True,
        ),
        VIDEO,
        screen_box("x_readout_px", tr("Box of the X readout")),
        screen_box("y_readout_px", tr("Box of the Y readout")),
        Field("positions_in_files", tr("Positions are in the image files"), "bool", seldom=True),
        POSITION_UNIT,
    ),
    (replace(IMAGE, required=True), _RUN, _X, _Y, Field("segment", tr("Segment"), "text")),
)

POINTS = Section(
    "points",
    tr("Centres from the machine's own software"),
    columns=(
        Field("mark", tr_as("its number", "Mark"), "integer", low=1),
        _RUN,
        replace(_X, required=True),
        replace(_Y, required=True),
    ),
    alternative=True,
)

DISTANCES = Section(
    "distances",
    tr("Typed distances"),
    columns=(
        Field("item", tr("Item"), "choice", required=True, choices=("any", "adjacent", "max")),
        PLACE,
        Field("nominal_mm", tr("Nominal length"), required=True, positive=True, high=MAX_LENGTH_MM),
        READING,
    ),
    alternative=True,
)
