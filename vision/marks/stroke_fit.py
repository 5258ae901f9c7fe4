"""Following a stroke from a piece of it to its two ends."""

from dataclasses import replace

import numpy as np

from gaugemark.vision.marks.pyramid import Pyramid, level_for
from gaugemark.vision.marks.stroke_calipers import (
    Span,
    Stroke,
    Survey,
    measure_stroke,
    survey_stroke,
    within_frame,
)
from gaugemark.vision.marks.stroke_profile import Section, lopsidedness, read_section
from gaugemark.vision.marks.stroke_search import Axis, Segment
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import mean, median

MAX_BLUR = 0.29  # of the width: a hairline or a band of glare has no two distinct edges
MAX_SOFT_WIDTH_PX = 16.0  # a stroke this narrow may lose them to the lens, and still be a mark
MAX_GAP_WIDTHS = 2.6  # a crossing stroke or a speck may hide this much
GROWTH = 2.5  # lengths looked past each end; further, and the direction would not hold
FIRST_GROWTH = 0.5  # the same, while the direction is only the search's
MAX_DRIFT = 0.12  # of the width: a stroke that strays further may have left the calipers, not ended
MAX_ROUNDS = 8
GOOD_SUPPORT = 0.35
LOPSIDED = (0.05, 0.14)  # a profile that may hide a groove's second wall, and that likely does
SMOOTH_WALL = 0.75  # of the grain on the other side
_STATIONS = np.linspace(0, 1, 32)[:, None]
_TONE_WIDTHS, _TONE_SIGNS = np.array([-1.2, -0.2, 0.2, 1.2]), np.array([1, -1, -1, 1])


def follow_stroke(pyramid: Pyramid, segment: Segment, low_px: float) -> Stroke | None:
    span = -segment.half_length_px, segment.half_length_px
    axis, step_px, reach_px = segment.axis, 2**segment.level / 3, 4.5 * 2**segment.level
    while True:  # a coarse level widens whatever is thin, so look closer until the width holds
        profile = _mean_profile(pyramid, axis, span, step_px, 3.5 * reach_px)
        section = read_section(profile, step_px, segment.polarity, reach_px)
        if section is None or section.width_px < 0.9 * low_px:
            return None
        axis = axis.moved(section.middle_px)
        if step_px < max(1.0, section.width_px / 7):
            break
        step_px, reach_px = step_px / 2, 0.8 * section.width_px
    if section.width_px > MAX_SOFT_WIDTH_PX and section.blur_px > 1.1 * MAX_BLUR * section.width_px:
        return None
    survey = _grow(pyramid, axis, section, span)
    stroke = _measure(pyramid, survey) if survey else None
    if stroke and _runs_on(pyramid, stroke):  # a poor seed lost it: the stroke is a better one
        survey = _grow(pyramid, stroke.axis, stroke.section, stroke.ends_px)
        if survey and survey.length_px > stroke.length_px + stroke.section.width_px:
            return _measure(pyramid, survey) or stroke
    return stroke


def has_its_tone(pyramid: Pyramid, stroke: Stroke, along_px: Array) -> Array:
    """Whether the stroke shows at each of these places, even if calipers cannot hold it there."""
    width_px, own_px = (
        stroke.section.width_px,
        stroke.ends_px[0] + stroke.length_px * _STATIONS[::3],
    )
    grid = stroke.axis.point(np.vstack([own_px, along_px[:, None]]), width_px * _TONE_WIDTHS)
    depths = pyramid.sample(*grid, level_for(width_px, 6)) @ _TONE_SIGNS
    usual = median(depths[: len(own_px)])
    return depths[len(own_px) :] * usual >= 0.4 * usual**2


def _runs_on(pyramid: Pyramid, stroke: Stroke) -> bool:
    past_px = stroke.section.width_px * np.array([1.5, 2.5, 3.5])
    along_px = np.concatenate([stroke.ends_px[0] - past_px, stroke.ends_px[1] + past_px])
    seen = pyramid.holds(*stroke.axis.point(along_px))
    shows = seen & has_its_tone(pyramid, stroke, along_px) if seen.any() else seen
    return bool(shows[:3].all() or shows[3:].all())


def _grow(pyramid: Pyramid, axis: Axis, section: Section, known: Span) -> Survey | None:
    """Look further along each time, until both ends are in sight and the direction holds."""
    gap_px, growth = MAX_GAP_WIDTHS * section.width_px, FIRST_GROWTH
    for _ in range(MAX_ROUNDS):
        extra_px = growth * (known[1] - known[0]) + gap_px
        span = known[0] - extra_px, known[1] + extra_px
        whole = survey_stroke(pyramid, axis, section, span, known)
        survey = _trimmed(whole, sum(known) / 2) if whole else None
        if survey is None or mean(survey.support) < GOOD_SUPPORT:
            return None
        axis, known, growth = survey.centre_line, survey.ends_px, GROWTH
        first, last = within_frame(pyramid, axis, (known[0] - gap_px, known[1] + gap_px))
        drift_px = abs(axis.turn_rad - survey.axis.turn_rad) * max(-first, last)
        if span[0] < first and last < span[1] and drift_px < MAX_DRIFT * section.width_px:
            break
    return survey


def _trimmed(survey: Survey, about_px: float) -> Survey | None:
    """The unbroken run of good calipers about a place."""
    good = np.flatnonzero(np.convolve(survey.support > GOOD_SUPPORT, np.ones(5), "same") >= 4)
    if not len(good):
        return None
    places, spacing_px = survey.along_px[good], survey.along_px[1] - survey.along_px[0]
    gap_px = MAX_GAP_WIDTHS * survey.section.width_px + 4 * spacing_px
    runs = np.zeros(len(good), int)
    (places[1:] - places[:-1] > gap_px).cumsum(out=runs[1:])
    run = good[runs == runs[np.abs(places - about_px).argmin()]]
    return survey.part(slice(max(run[0] - 1, 0), run[-1] + 2)) if len(run) >= 6 else None


def _measure(pyramid: Pyramid, survey: Survey) -> Stroke | None:
    axis, section, width_px = survey.centre_line, survey.section, survey.section.width_px
    step_px = _step_px(section)
    if section.signs[0] == section.signs[1]:  # a shaded wall beside a lit one
        return measure_stroke(pyramid, axis, replace(section, lopsidedness=1.0), survey, step_px)
    # The whole length gives a truer section than the piece did.
    profile = _mean_profile(pyramid, axis, survey.ends_px, step_px, 2.6 * width_px)
    whole = read_section(profile, step_px, section.signs[1], 0.7 * width_px, 0.3 * width_px)
    if whole is None:
        return None
    axis = axis.moved(whole.middle_px)
    whole = replace(whole, lopsidedness=lopsidedness(profile, step_px, whole))
    whole = replace(whole, wall_lost=_wall_may_be_lost(pyramid, axis, survey.ends_px, whole))
    return measure_stroke(pyramid, axis, whole, survey, _step_px(whole))


def _wall_may_be_lost(pyramid: Pyramid, axis: Axis, span: Span, section: Section) -> bool:
    """A groove's lit wall may be just as bright as the metal, but the tool has left it smoother."""
    if section.two_walls or section.lopsidedness < LOPSIDED[0]:
        return False
    if section.lopsidedness > LOPSIDED[1]:
        return True
    beside = section.width_px * np.array([-1.3, -1.1, -0.9, 0.9, 1.1, 1.3])
    tones = pyramid.sample(*axis.point(np.linspace(*span, 200)[:, None], beside))
    smoother, rougher = sorted(np.abs(tones[8:] - tones[:-8]).reshape(-1, 2, 3).mean(axis=(0, 2)))
    return bool(smoother < SMOOTH_WALL * rougher)


def _step_px(section: Section) -> float:
    return max(0.5, min(section.blur_px / 2.5, section.width_px / 8), section.width_px / 40)


def _mean_profile(
    pyramid: Pyramid, axis: Axis, span: Span, step_px: float, reach_px: float
) -> Array:
    """The interquartile mean along the stroke, which crossings and specks leave alone."""
    reach = round(reach_px / step_px)
    along_px = span[0] + (span[1] - span[0]) * _STATIONS
    x_px, y_px = axis.point(along_px, step_px * np.arange(-reach, reach + 1))
    return (
        np.sort(pyramid.sample(x_px, y_px, level_for(step_px, 0.7)), axis=0)[8:24].sum(axis=0) / 16
    )
