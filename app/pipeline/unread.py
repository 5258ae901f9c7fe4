"""The warnings about positions that were read from a screen, and were refused or doubted."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from gaugemark.records.model import ImageEntry, ReadAxis
from gaugemark.words import Notice, Text, at_place, joined, listed, tr

if TYPE_CHECKING:
    from gaugemark.measure.specimen.position_doubts import PositionDoubt

FAULTS = {
    "empty": tr("The {axis} readout is blank or covered."),
    "cut": tr("The {axis} readout is cut by the edge of its box, or partly covered."),
    "covered": tr("Something covers part of the {axis} readout."),
    "doubtful": tr("A character of the {axis} readout cannot be read surely."),
    "format": tr(
        "The {axis} readout is not a decimal number in the format of the others; it may be "
        "covered, or switched between millimetres and inches."
    ),
}
_RETAKE = tr("Left out. Take it again.")
_CORRECT = tr("Left out. Check the number against the screenshot and correct it, or take it again.")
_DOUBTS = {
    "inches": (
        "unread_position",
        tr("The readouts are in inches, and the job's others in millimetres."),
        _RETAKE,
    ),
    "zeroed": (
        "unread_position",
        tr("The counter was zeroed in the middle of run {run}."),
        tr("Left out. Take the whole run again with one zero."),
    ),
    "off_pitch": (
        "unread_position",
        tr("The position as read is not on the marks' pitch; a digit may be misread."),
        _CORRECT,
    ),
    "disagrees": (
        "unread_position",
        tr(
            "The position as read is {amount:.3f} mm from that of the other runs; a digit may be "
            "misread, or the stage was still moving."
        ),
        _CORRECT,
    ),
    "slipped": (
        "run_disagrees",
        tr(
            "This part of run {run} is {amount:.3f} mm from the other runs: the specimen slipped, "
            "or the counter was zeroed or preset."
        ),
        tr("Left out. Take the whole run again with one zero."),
    ),
    "zoom": (
        "camera_mismatch",
        tr("The zoom was changed: the marks are {amount:.2f} times as large as in the others."),
        tr("Left out. Keep one zoom for the whole job."),
    ),
    "new_zero": (
        "assumed_input",
        tr("The counter was zeroed before run {run}, or the specimen was moved."),
        tr("Each run has its own zero, so the distances stand."),
    ),
}


def unread_notices(entries: Sequence[ImageEntry]) -> Iterator[Notice]:
    """For the screenshots that have no position, and for a screen that shows inches."""
    used = [one for one in entries if one.readouts and not one.excluded]
    for entry in used:
        if entry.moved_px:
            text = tr(
                "The window was moved by {right} px across and {down} px down from its place in "
                "the other screenshots."
            ).fill(right=entry.moved_px[0], down=entry.moved_px[1])
            yield _notice("unread_position", "moved_window", [entry.image], text, _RETAKE)
        elif entry.position_fault == "out_of_step":
            text = tr(
                "The height as read is out of step with the stack; a digit may be misread, or the "
                "counter was zeroed."
            )
            yield _notice("unread_position", "out_of_step", [entry.image], text, _CORRECT)
        elif entry.position_fault == "inches":
            code, *sentences = _DOUBTS["inches"]
            yield _notice(code, "inches", [entry.image], *sentences)
        elif entry.position_fault:
            faults = (_fault(one) for one in entry.readouts if one.fault)
            yield _notice("unread_position", entry.position_fault, [entry.image], *faults, _CORRECT)


def inch_notices(entries: Sequence[ImageEntry], declared_unit: str | None) -> Iterator[Notice]:
    shown = [e.image for e in entries for one in e.readouts if one.unit == "inch" and not one.fault]
    if shown and declared_unit != "inch":
        text = tr("The readouts show inches; they were converted at 25.4 mm to the inch.")
        yield _notice("assumed_input", "shown_in_inches", shown[:1], text)


def doubt_notice(doubt: "PositionDoubt") -> Notice:
    code, what, remedy = _DOUBTS[doubt.cause]
    text = what.fill(run=doubt.frames[0].run, amount=doubt.amount)
    return _notice(code, doubt.cause, [frame.image for frame in doubt.frames], text, remedy)


def _fault(readout: ReadAxis) -> Text:
    return FAULTS[readout.fault or "format"].fill(axis=readout.axis.upper())


def _notice(code: str, cause: str, images: Sequence[str], *sentences: Text) -> Notice:
    text = at_place(listed(images), joined(Text(" ", ""), sentences))
    return Notice.of(code, cause, text, image=images[0])
