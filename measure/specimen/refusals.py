"""Why a specimen's marks cannot be numbered."""

from collections.abc import Sequence

from gaugemark.words import InputError, MeasurementError, tr


def too_few_marks(segment: str | None) -> MeasurementError:
    where = tr(" in segment {segment}", segment=segment) if segment else ""
    return MeasurementError(
        "No run shows two marks{where}, so there is no distance to measure. Check [marks] kind "
        "and size_mm, and look at the frames with `gaugemark marks --overlay`.",
        where=where,
    )


def no_positions() -> InputError:
    return InputError(
        "[frames] has no stage positions, and its images show one mark each. Enter x_mm and y_mm "
        "for each image, or set [frames] positions_in_files if the files hold them."
    )


def wrong_pitch(pitch_mm: float, spacing_mm: float | None, on_stage: bool) -> InputError:
    if spacing_mm is None or abs(spacing_mm / pitch_mm - 1) < 0.03:
        found = tr("do not lie on that pitch")
    else:
        found = tr("are about {spacing_mm:.4g} mm apart", spacing_mm=spacing_mm)
    other = tr("the positions' unit and [camera]") if on_stage else tr("the camera's scale")
    return InputError(
        "[marks] pitch_mm is {pitch_mm:g}, but the marks {found}. Correct the pitch, or check "
        "{other}.",
        pitch_mm=pitch_mm,
        found=found,
        other=other,
    )


def wrong_count(count: int, span: int, first: str, last: str) -> InputError:
    advice = tr("or check those two positions")
    if count > span:
        advice = tr("or add the missing frames (a missed end mark needs a frame of its bare place)")
    return InputError(
        "[marks] count is {count}, but the marks span {span} places on the pitch, from {first} "
        "to {last}. Correct the count, {advice}.",
        count=count,
        span=span,
        first=first,
        last=last,
        advice=advice,
    )


def unclear_joints(names: Sequence[str], count: int | None) -> InputError:
    return InputError(
        "Segments {listed} cannot be joined into [marks] count = {count} marks. Check the "
        "count, and that neighbours share a mark: one ends with it, and the next begins with "
        "it.",
        listed=", ".join(names),
        count=count,
    )


def no_sure_marks(images: Sequence[str]) -> MeasurementError:
    return MeasurementError(
        "The frames hold two equally likely marks at nearly every place ({listed}, …). Choose "
        "the marks in the review, or with `gaugemark amend --at`.",
        listed=", ".join(images[:3]),
    )
