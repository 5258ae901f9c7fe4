"""Drafting an operator's corrections. ``records.trail.append_amendment`` puts one on the disk."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from gaugemark.datasets.stage_tags import MM_PER
from gaugemark.job.model import Job
from gaugemark.pipeline.corrections import active, apply, mark_at, results_fingerprint
from gaugemark.pipeline.kinds.model import Search
from gaugemark.pipeline.screens import read_entry
from gaugemark.records.model import Action, Amendment, ImageEntry, Record
from gaugemark.storage.sealing import to_plain
from gaugemark.vision.dial.model import Dial
from gaugemark.vision.marks.model import Mark
from gaugemark.words import InputError, MeasurementError

__all__ = [
    "accept",
    "active",
    "apply",
    "axis",
    "exclude",
    "fit",
    "place",
    "position",
    "restore",
    "sign_off",
    "undo",
    "zero",
]

MAX_READING = 1e7  # 10 m in µm


def place(
    job: Job, entry: ImageEntry, x_px: float, y_px: float, index: int | None = None
) -> Amendment:
    """Put a mark by hand, in place of mark ``index`` if given; on a dial, put its tip."""
    _check_inside(entry, x_px, y_px)
    after = {"x_px": float(x_px), "y_px": float(y_px)}
    if entry.role == "frame":
        return _replacing("place", entry, None if index is None else entry.marks[index], after)
    from gaugemark.vision.dial import with_tip

    moved = _moved(entry, with_tip, x_px, y_px)
    before, detected = _tip(entry.dial), _tip(entry.detected_dial)
    return _draft("place", entry, before, _tip(moved) | after, detected)


def fit(job: Job, entry: ImageEntry, x_px: float, y_px: float) -> Amendment:
    """Fit the mark that lies near a point."""
    from gaugemark.vision.marks import fit_near

    _check_inside(entry, x_px, y_px)
    search = Search.of_job(job)
    mark = fit_near(read_entry(job.folder, entry), x_px, y_px, search.kind, search.size_px)
    if mark is None:
        raise MeasurementError(
            "{image}: no mark can be fitted there. Place it by hand, or leave it as missed.",
            image=entry.image,
        )
    after = to_plain(replace(mark, used_px=(), rejected_px=()))
    return _replacing("fit", entry, mark_at(entry.marks, mark.x_px, mark.y_px), after)


def zero(job: Job, entry: ImageEntry, zero_deg: float) -> Amendment:
    from gaugemark.vision.dial import with_zero

    moved = _moved(entry, with_zero, zero_deg)
    return _draft("zero", entry, _zero(entry.dial), _zero(moved), _zero(entry.detected_dial))


def axis(entry: ImageEntry, axis_deg: float) -> Amendment:
    return _draft("axis", entry, {"axis_deg": entry.axis_deg}, {"axis_deg": float(axis_deg)})


def position(entry: ImageEntry, shown: Sequence[float]) -> Amendment:
    """Type a screenshot's readouts, one number for each, in the unit that the screen shows."""
    if len(shown) != len(entry.readouts):
        raise InputError(
            "{image} has no such readout. A position that stands in a table or in a file's name "
            "is corrected there.",
            image=entry.image,
        )
    if entry.moved_px:
        raise InputError(
            "{image}: the window was moved, so its video is not where the job's box is, and a "
            "position cannot mend that. Take it again, or exclude it.",
            image=entry.image,
        )
    if not all(abs(value) < MAX_READING for value in shown):
        raise InputError("{image}: type each number as the screen shows it.", image=entry.image)
    after = {
        f"{one.axis}_mm": round(value * MM_PER[one.unit], 9)
        for one, value in zip(entry.readouts, shown, strict=True)
    }
    detected = {f"{one.axis}_mm": one.value_mm for one in entry.readouts}
    return _draft("position", entry, entry.amended_position_mm or detected, after, detected)


def exclude(entry: ImageEntry) -> Amendment:
    return _draft("exclude", entry, _state(entry), {"excluded": True}, _state(entry.as_detected()))


def restore(entry: ImageEntry) -> Amendment:
    detected = _state(entry.as_detected())
    return _draft("restore", entry, _state(entry), detected, detected)


def accept(entry: ImageEntry) -> Amendment:
    return _draft("accept", entry, None, None)


def undo(amendment: Amendment) -> Amendment:
    return replace(
        amendment,
        action="undo",
        before=amendment.after,
        after=amendment.before,
        cancels=amendment.number,
    )


def sign_off(record: Record) -> Amendment:
    """It holds until the results, or the images behind them, change."""
    after = {"results_sha256": results_fingerprint(record)}
    return Amendment(0, "", "", "", "sign_off", after=after)


def _draft(
    action: Action, entry: ImageEntry, before: Any, after: Any, detected: Any = None
) -> Amendment:
    return Amendment(0, "", "", "", action, entry.image, entry.sha256, before, after, detected)


def _replacing(action: Action, entry: ImageEntry, old: Mark | None, after: Any) -> Amendment:
    x_px, y_px = (old.x_px, old.y_px) if old else (after["x_px"], after["y_px"])
    moved_away = [mark for mark in entry.detected_marks if mark not in entry.marks]
    detected = old if old in entry.detected_marks else None
    if old and not detected and moved_away:
        detected = min(moved_away, key=lambda m: (m.x_px - x_px) ** 2 + (m.y_px - y_px) ** 2)
    return _draft(action, entry, _position(old), after, _position(detected))


def _position(mark: Mark | None) -> dict[str, float] | None:
    return {"x_px": mark.x_px, "y_px": mark.y_px} if mark else None


def _tip(dial: Dial | None) -> dict[str, Any]:
    if dial is None or dial.tip_px is None:
        return {}
    x_px, y_px = dial.tip_px
    cover = dial.tip_cover_percent
    return {"x_px": x_px, "y_px": y_px, "reading_div": dial.reading_div, "tip_cover_percent": cover}


def _zero(dial: Dial | None) -> dict[str, Any] | None:
    return {"zero_deg": dial.zero_deg, "reading_div": dial.reading_div} if dial else None


def _state(entry: ImageEntry) -> dict[str, Any]:
    if entry.role != "frame":
        return {"excluded": entry.excluded, **_tip(entry.dial)}
    if len(entry.marks) == 1:
        return {"excluded": entry.excluded, **(_position(entry.marks[0]) or {})}
    return {"excluded": entry.excluded, "marks": [_position(mark) for mark in entry.marks]}


def _check_inside(entry: ImageEntry, x_px: float, y_px: float) -> None:
    if not (-0.5 <= x_px <= entry.width_px - 0.5 and -0.5 <= y_px <= entry.height_px - 0.5):
        size = f"{entry.width_px} × {entry.height_px}"
        raise InputError(
            "({x_px:g}, {y_px:g}) lies outside {image}, which is {size} px. Give pixels from "
            "the top-left corner.",
            x_px=x_px,
            y_px=y_px,
            image=entry.image,
            size=size,
        )


def _moved(entry: ImageEntry, move: Callable[..., Dial], *where: float) -> Dial:
    if entry.dial is None:
        raise InputError(
            "{image} is a focus frame, or cannot be read: it can only be excluded.",
            image=entry.image,
        )
    try:
        return move(entry.dial, *where)
    except ValueError as error:
        raise InputError(
            "{image}: no whole scale was found, or that point cannot be used. Choose another "
            "point, or exclude the image.",
            image=entry.image,
        ) from error
