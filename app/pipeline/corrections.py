"""Applying the trail of amendments to what was detected."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from math import cos, hypot, radians, sin
from typing import Any

from gaugemark.datasets.images import split_page
from gaugemark.job.model import Job
from gaugemark.measure.specimen.model import BY_HAND, CHOSEN
from gaugemark.pipeline.kinds.model import Search
from gaugemark.records.model import Amendment, ImageEntry, Record, SignOff
from gaugemark.storage.sealing import from_plain
from gaugemark.vision.marks.model import DRAGGED, Mark
from gaugemark.words import Notice, tr

HAND_U_PX = 1.0  # a crosshair aimed by eye is no better than a pixel,
HAND_U_OF_SIZE = 0.02  # nor than this share of the mark's size
UNKNOWN_SIZE_PX = 20.0  # the smallest that the finder looks for
_DEEDS = {
    "place": tr("a position was placed by hand"),
    "fit": tr("a mark was fitted where the operator pointed"),
    "zero": tr("the zero was moved"),
    "axis": tr("the spindle's axis was moved"),
    "position": tr("the position was typed from the screenshot"),
    "exclude": tr("the image was excluded"),
}


def active(amendments: Sequence[Amendment]) -> tuple[Amendment, ...]:
    """The amendments that no undo or restore has cancelled, in order."""
    cancelled: set[int | None] = set()
    restored: set[str | None] = set()
    standing = []
    for one in reversed(amendments):
        if one.number in cancelled:
            continue
        if one.action == "undo":
            cancelled.add(one.cancels)
        elif one.action == "restore":
            restored.add(one.image)
        elif one.image is None or one.image not in restored:
            standing.append(one)
    return tuple(reversed(standing))


def apply(
    job: Job, entries: Sequence[ImageEntry], amendments: Sequence[Amendment]
) -> tuple[tuple[ImageEntry, ...], tuple[Notice, ...]]:
    """The entries as amended, and an ``amended`` warning for each correction."""
    amended = [entry.as_detected() for entry in entries]
    notices = []
    for one in active([_under_present_name(one, entries) for one in amendments]):
        targets = [
            index
            for index, entry in enumerate(entries)
            if (entry.image, entry.sha256) == (one.image, one.image_sha256)
        ]
        for index in targets:
            amended[index] = _amend(amended[index], one, entries, job)
        if one.action in _DEEDS:
            notices.append(_applied(one) if targets else _not_applied(one))
    return tuple(amended), tuple(notices)


def mark_at(marks: Sequence[Mark], x_px: float, y_px: float) -> Mark | None:
    """The mark that covers a point."""
    nearest = min(marks, key=lambda mark: gap_px(mark, x_px, y_px), default=None)
    if nearest and gap_px(nearest, x_px, y_px) <= nearest.size_px / 2:
        return nearest
    return None


def results_fingerprint(record: Record) -> str:
    signed = [(r.item, r.at_mm, r.place, r.reported.value, r.reported.U) for r in record.results]
    images = sorted(entry.sha256 for entry in record.images)
    return hashlib.sha256(ascii((signed, images)).encode()).hexdigest()


def standing_sign_off(record: Record) -> SignOff | None:
    """The last sign-off, unless a correction or other results have come since."""
    deeds = [one for one in active(record.amendments) if one.action not in ("accept", "confirm")]
    last = deeds[-1] if deeds else None
    if last and (last.after or {}).get("results_sha256") == results_fingerprint(record):
        return SignOff(last.by, last.at)
    return None


def _under_present_name(amendment: Amendment, entries: Sequence[ImageEntry]) -> Amendment:
    """An amendment follows its image's hash, so a renamed file is still that image."""
    if amendment.image is None or any(entry.image == amendment.image for entry in entries):
        return amendment
    content = amendment.image_sha256, split_page(amendment.image)[1]
    names = {one.image for one in entries if (one.sha256, split_page(one.image)[1]) == content}
    return replace(amendment, image=names.pop()) if len(names) == 1 else amendment


def _amend(
    entry: ImageEntry, amendment: Amendment, entries: Sequence[ImageEntry], job: Job
) -> ImageEntry:
    after: Any = amendment.after
    if amendment.action == "exclude":
        return replace(entry, excluded=True)
    if amendment.action == "accept":
        return replace(entry, accepted=True)
    if amendment.action == "axis":
        return replace(entry, axis_deg=after["axis_deg"])
    if amendment.action == "position":
        return replace(entry.at(after), excluded=False) if entry.readouts else entry
    if entry.role == "frame":
        return replace(entry, excluded=False, amended_marks=_marks(entry, amendment, entries, job))
    if entry.dial is None:
        return entry
    from gaugemark.vision.dial import with_tip, with_zero

    try:
        if amendment.action == "zero":
            return replace(entry, amended_dial=with_zero(entry.dial, after["zero_deg"]))
        dial = with_tip(entry.dial, after["x_px"], after["y_px"])
    except ValueError:  # the scale is no longer found, which the dial's own error tells
        return entry
    return replace(entry, excluded=False, amended_dial=dial)


def _marks(
    entry: ImageEntry, amendment: Amendment, entries: Sequence[ImageEntry], job: Job
) -> tuple[Mark, ...]:
    """Marks are matched by position, which outlasts a change of the finder."""
    after: Any = amendment.after
    spots = [spot for spot in (amendment.before, after) if spot]
    covered = (mark_at(entry.marks, spot["x_px"], spot["y_px"]) for spot in spots)
    replaced = [mark for mark in covered if mark]
    if amendment.action == "fit":
        fitted = from_plain(Mark, after)
        new = replace(fitted, flags=(*fitted.flags, CHOSEN))
    else:
        new = _by_hand(after["x_px"], after["y_px"], replaced, entries, job)
    if not replaced:
        return (*entry.marks, new)
    kept = (mark for mark in entry.marks if mark is replaced[0] or mark not in replaced)
    return tuple(new if mark is replaced[0] else mark for mark in kept)


def _by_hand(
    x_px: float, y_px: float, replaced: list[Mark], entries: Sequence[ImageEntry], job: Job
) -> Mark:
    """It takes its shape from the mark that it replaces, else from the job's typical one."""
    others = [entry.detected_marks[0] for entry in entries if entry.detected_marks]
    models = replaced[:1] or sorted(others, key=lambda mark: mark.size_px)
    search = Search.of_job(job)
    unseen = Mark(search.kind.replace("auto", "punch"), 0, 0, 0, search.size_px or UNKNOWN_SIZE_PX)
    like = models[len(models) // 2] if models else unseen
    # Placing it says where the mark is; it does not make a dragged mark sound.
    is_dragged = bool(replaced) and DRAGGED in like.flags
    return Mark(
        like.kind,
        x_px,
        y_px,
        u_px=max(HAND_U_PX, HAND_U_OF_SIZE * like.size_px),
        size_px=like.size_px,
        angle_deg=like.angle_deg,
        flags=(DRAGGED, BY_HAND) if is_dragged else (BY_HAND,),
        contrast=like.contrast,
    )


def gap_px(mark: Mark, x_px: float, y_px: float) -> float:
    if mark.kind != "line" or mark.angle_deg is None:
        return hypot(x_px - mark.x_px, y_px - mark.y_px)
    angle = radians(mark.angle_deg)
    return abs((x_px - mark.x_px) * cos(angle) + (y_px - mark.y_px) * sin(angle))


def _applied(amendment: Amendment) -> Notice:
    deed, by, reason = _DEEDS[amendment.action], amendment.by, amendment.reason
    text = tr("{image}: {deed} ({by}: {reason}).").fill(
        image=amendment.image, deed=deed, by=by, reason=reason
    )
    return Notice.of("amended", "amended", text, image=amendment.image)


def _not_applied(amendment: Amendment) -> Notice:
    text = tr(
        "Amendment {number} was not applied: {image} has changed, or has left the job, since "
        "it was made. Check the image, and amend or restore it."
    ).fill(number=amendment.number, image=amendment.image)
    return Notice.of("amended", "amendment_lapsed", text, image=amendment.image)
