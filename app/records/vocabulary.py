"""The codes that a record stores, in words."""

from collections.abc import Mapping

from gaugemark.words import Language, Text, tr, tr_as

STATUSES = {
    "sound": tr("sound"),
    "flagged": tr("flagged"),
    "missed": tr("missed"),
    "extra": tr("extra"),
    "dragged": tr("dragged"),
    "uneven": tr("uneven"),
    "disagrees": tr("run disagrees"),
    "unused": tr("not used"),
    "no_mark": tr("no mark"),
    "no_position": tr("position not used"),
    "excluded": tr("excluded"),
    "accepted": tr("accepted"),
}
FLAGS = {
    "cut_by_frame": tr("cut by the frame"),
    "out_of_focus": tr("out of focus"),
    "dragged": STATUSES["dragged"],
    "rim_lost": tr("part of the rim is lost"),
    "doubtful": tr("may not be a mark"),
    "by_hand": tr("placed by hand"),
    "chosen": tr("fitted where the operator pointed"),
    "pointer_uncertain": tr("the pointer is uncertain"),
    "zero_uncertain": tr("the zero is uncertain"),
    "zero_differs": tr("the zero is not the printed 0"),
    "divisions_differ": tr("the divisions differ from the job's"),
    "divisions_uncertain": tr("the count of divisions is uncertain"),
    "marks_hidden": tr("scale marks are hidden"),
    "steep_tilt": tr("steeply tilted"),
    "tip_hidden": tr("the tip's end cannot be seen"),
    "coarse_pixels": tr("pixels too coarse for a width"),
    "no_pointer": tr("no pointer"),
    "no_short_mark": tr("no whole short mark"),
    "blurred": tr("blurred"),
    "overexposed": tr("levels clipped"),
}
ROLES = {
    "frame": tr("Frame"),
    "face": tr("Face"),
    "close_up": tr("Close-up"),
    "focus": tr("Focus"),
    "reading": tr_as("kind of image", "Reading"),
    "job": tr("Job file"),
    "table": tr("Table"),
    "camera": tr("Camera file"),
    "laboratory": tr("Laboratory file"),
    "image": tr("Image"),
}
ACTIONS = {
    "place": tr("Placed by hand"),
    "fit": tr("Fitted where pointed"),
    "zero": tr("Zero moved"),
    "axis": tr("Spindle's axis set"),
    "position": tr("Position corrected"),
    "exclude": tr("Excluded"),
    "restore": tr("Restored as detected"),
    "accept": tr("Looked at and accepted"),
    "confirm": tr("Doubted input confirmed"),
    "undo": tr("Undid"),
    "sign_off": tr("Review signed off"),
}
CAMERA = {
    "pixel_um": tr("Pixel size"),
    "u_pixel_um": tr("Its standard uncertainty"),
    "assumed_u": tr("Uncertainty assumed"),
    "aspect": tr("Pixel's height over width"),
    "distortion": tr("Radial distortion"),
    "rotation_deg": tr("Rotation"),
    "u_rotation_deg": tr("Standard uncertainty of the rotation"),
    "flip_x": tr("Mirrored left to right"),
    "flip_y": tr("Mirrored top to bottom"),
}


def in_words(words: Mapping[str, Text], code: str, language: Language) -> str:
    """A record may hold a code that this version has no words for."""
    return words[code].to(language) if code in words else code
