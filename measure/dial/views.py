"""Choosing among a job's dial images, and what is said about each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gaugemark.measure.camera import Camera
from gaugemark.measure.dial.model import DialView
from gaugemark.measure.dial.wording import flag_text
from gaugemark.vision.dial import model
from gaugemark.words import Notice, Text, at_place

# These do not touch a reading; where they matter, the result that is missing says so.
COVER_FLAGS = (model.TIP_HIDDEN, model.NO_POINTER, model.NO_SHORT_MARK)


def read_views(views: Sequence[DialView], role: str, camera: Camera | None) -> list[DialView]:
    """Those of one role that could be read, with the scale that holds for them."""
    return [replace(one, camera=camera) for one in views if one.role == role and not one.dial.error]


def image_notices(views: Sequence[DialView], roles: Sequence[str]) -> Iterator[Notice]:
    for view in (view for view in views if view.role in roles):
        if error := model.error_text(view.dial):
            yield notice_on("no_dial", "no_dial", error, view.image)
        elif not view.accepted:
            flags = [flag for flag in view.dial.flags if flag not in COVER_FLAGS]
            yield from flag_notices([view], flags, "dial_flag")


def flag_notices(views: list[DialView], flags: Sequence[str], code: str) -> list[Notice]:
    return [
        notice_on(code, flag, flag_text(flag), view.image)
        for view in views
        for flag in view.dial.flags
        if flag in flags
    ]


def notice_on(code: str, cause: str, text: Text, image: str) -> Notice:
    return Notice.of(code, cause, at_place(image, text), image=image)
