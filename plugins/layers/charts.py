"""What the panel plots: the marks' deviations, a focus stack's sharpness, a dial's errors."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaugemark.plugins.wording import AMBER, BLUE, GREY, status_colour
from gaugemark.review.session import Review
from gaugemark.review.stops import FLAGGED, Stop
from gaugemark.words import Language, tr

DEVIATION = tr("Deviation from the pitch / µm, by mark")
TIP, FACE = tr("tip"), tr("face")


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    colour: str
    shape: str = "disc"  # or "triangle", "cross"
    stop: Stop | None = None  # what picking it selects
    U: float = 0.0  # drawn as a bar


@dataclass(frozen=True)
class Curve:
    points: Sequence[tuple[float, float]]
    colour: str
    name: str = ""  # for the legend
    dashed: bool = False


@dataclass(frozen=True)
class Chart:
    title: str
    dots: Sequence[Dot] = ()
    curves: Sequence[Curve] = ()
    whole_x: bool = False  # x counts things


def chart_of(review: Review, language: Language) -> Chart:
    return {"marker": _deviations, "dial": _sharpness}[review.kind](review, language)


def _deviations(review: Review, language: Language) -> Chart:
    if not (marks := review.record and review.record.marks):
        return Chart("")
    means_um = {mark.mark: 1000 * mark.deviation_mm for mark in marks}
    dots = []
    for stop in review.stops:
        if stop.number is not None and stop.deviation_mm is not None:
            shape = "triangle" if stop.status in FLAGGED else "disc"
            dots.append(
                Dot(stop.number, 1000 * stop.deviation_mm, status_colour(stop), shape, stop)
            )
        elif stop.number is not None and stop.status in FLAGGED:
            level = means_um.get(stop.number, 0.0)
            dots.append(Dot(stop.number, level, status_colour(stop), "cross", stop))
    mean = Curve(list(means_um.items()), GREY, tr("mean").to(language))
    return Chart(DEVIATION.to(language), dots, [mean], whole_x=True)


def _sharpness(review: Review, language: Language) -> Chart:
    """Each curve as a share of its own peak, with a line at the height found for it."""
    focus = (review.record and review.record.focus) or review.detections.focus
    if focus is None:
        return Chart("")
    stops = {review.height_mm(s.entry): s for s in review.stops if s.entry.role == "focus"}
    dots, curves = [], []
    for name, sharpness, peak, colour, dashed in (
        (TIP, focus.tip_sharpness, focus.tip_peak, AMBER, False),
        (FACE, focus.face_sharpness, focus.face_peak, BLUE, True),
    ):
        if not any(sharpness):
            continue
        points = [(z, s / max(sharpness)) for z, s in zip(focus.heights, sharpness, strict=True)]
        curves.append(Curve(points, colour, name.to(language), dashed))
        dots += [Dot(z, share, colour, stop=stops.get(z)) for z, share in points]
        if peak is not None:
            curves.append(Curve([(peak, 0.0), (peak, 1.0)], colour, dashed=dashed))
    return Chart(tr("Sharpness against height / mm").to(language), dots, curves)
