"""What is said about a dial's images."""

from gaugemark.vision.dial import model
from gaugemark.words import Text, tr, verbatim

FLAG_TEXT = {
    model.POINTER_UNCERTAIN: tr(
        "The pointer cannot be told for sure. Check it in the overlay or the review."
    ),
    model.ZERO_UNCERTAIN: tr(
        "Another mark could as well be the zero. Check it in the overlay or the review."
    ),
    model.ZERO_DIFFERS: tr(
        "The zero that was given is not the mark printed 0. Leave it out to count from the 0."
    ),
    model.DIVISIONS_DIFFER: tr("The number of divisions found is not the one that was given."),
    model.DIVISIONS_UNCERTAIN: tr(
        "The count of divisions does not suit the numerals, or blur could hide finer marks. Take a "
        "sharper picture, or give the number of divisions."
    ),
    model.MARKS_HIDDEN: tr("Part of the scale is not seen. Remove the glare, or what covers it."),
    model.STEEP_TILT: tr("The dial is steeply tilted. Photograph it square on."),
    model.TIP_HIDDEN: tr(
        "The pointer's end cannot be seen, as when it lies over a mark. For the tip cover, take a "
        "picture with the pointer between two marks."
    ),
    model.COARSE_PIXELS: tr(
        "The pixels are too coarse to judge a mark width of 0.10 to 0.20 mm. Take a close-up."
    ),
    model.NO_POINTER: tr("No pointer is in view, so this close-up gives widths alone."),
    model.NO_SHORT_MARK: tr(
        "No short mark is seen from end to end, so there is no tip cover. Widen the view."
    ),
    model.BLURRED: tr("The marks are blurred. Focus on the dial's face."),
    model.OVEREXPOSED: tr(
        "The grey levels at the marks are clipped, which changes their width. Set the exposure so "
        "that neither the face nor the marks are pure white or black."
    ),
}

FAR_FROM_AXIS = tr(
    "The pointer stands far from the spindle's axis. Check that the measuring faces are closed, "
    "and [dial] axis_deg."
)
FACE_TURNED = tr(
    "The face is turned by {turn_deg:.0f}°, so the spindle cannot be taken to point up, and there "
    "is no zero offset. Set the spindle's axis in the review, or give [dial] axis_deg."
)
IMPOSSIBLE_WIDTH = tr(
    "At this scale the marks have a width that no dial has. Check the size of a pixel."
)
NO_SCALE = tr("Mark widths need a scale. Give [camera] pixel_um, or [dial] close_up_pixel_um.")
SCALES_DISAGREE = tr(
    "A short mark comes out of another length than on the whole face. Check [camera] pixel_um and "
    "[dial] close_up_pixel_um."
)
NO_READING = tr("A reading needs the whole face and its pointer, so this row is left out.")
COUNTS_DISAGREE = tr("The number of divisions found differs from that in the other images.")


def flag_text(flag: str) -> Text:
    """A record may hold a flag that this version has no wording for."""
    return FLAG_TEXT.get(flag, verbatim(flag))
