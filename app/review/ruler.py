"""A ruler between two marks, or between two points of the images. Nothing is stored."""

from dataclasses import dataclass, replace
from statistics import fmean

from gaugemark.measure.camera import Camera, typed_camera
from gaugemark.measure.rounding import round_result
from gaugemark.measure.ruler import Aim, distance_between
from gaugemark.measure.uncertainty import COVERAGE_FACTOR
from gaugemark.pipeline.corrections import HAND_U_PX
from gaugemark.records.model import ImageEntry
from gaugemark.review.session import Review
from gaugemark.vision.pixels import Point
from gaugemark.words import InputError, Text, tr


@dataclass(frozen=True)
class End:
    entry: ImageEntry
    at_px: Point
    u_px: float = HAND_U_PX
    mark: int | None = None


@dataclass(frozen=True)
class Span:
    length_mm: float
    U_mm: float
    marks: tuple[int, int] | None = None

    @property
    def text(self) -> Text:
        length, expanded = round_result(self.length_mm, self.U_mm, None)
        if self.marks:
            words = tr("Marks {first}–{last}, mean of the runs: {length} mm, U = {U} mm (k = 2)")
            return words.fill(first=self.marks[0], last=self.marks[1], length=length, U=expanded)
        return tr("Between the two points: {length} mm, U = {U} mm (k = 2)").fill(
            length=length, U=expanded
        )


def measure_span(review: Review, start: End, end: End) -> Span:
    if start.mark and end.mark and start.mark != end.mark:
        first, last = sorted((start.mark, end.mark))
        if span := _between_marks(review, first, last):
            return span
    one, other = start.entry, end.entry
    together = one.x_mm is not None and (one.run, one.segment) == (other.run, other.segment)
    if one.image != other.image and not together:
        raise InputError("Choose both points in one image, or in one run on the stage.")
    camera = _camera_of(review, one)
    aims = _aim(start, camera), _aim(end, camera)
    mpe_mm = _machine_mpe_mm(review, abs(aims[1].stage_mm - aims[0].stage_mm))
    length_mm, u_mm = distance_between(*aims, camera, mpe_mm)
    return Span(length_mm, COVERAGE_FACTOR * u_mm)


def _between_marks(review: Review, first: int, last: int) -> Span | None:
    """With the very budget that the certificate would give this pair."""
    readings = review.readings() if review.record else None
    if not (readings and readings.specimen and (length := readings.specimen.length(first, last))):
        return None
    marks = {**readings.settings["marks"], "any_pairs": [[first, last]]}
    asked = replace(readings, settings={**readings.settings, "marks": marks})
    results = review.job.spec.evaluate(asked).results
    expanded = next((one.U for one in results if one.item == "any_error"), None)
    return Span(fmean(length.readings_mm), expanded, (first, last)) if expanded else None


def _camera_of(review: Review, entry: ImageEntry) -> Camera:
    close_up_um = review.job.setting("dial", "close_up_pixel_um")
    if entry.role == "close_up" and close_up_um:
        return typed_camera(close_up_um)
    if review.camera is None or entry.role not in ("frame", "face", "close_up"):
        raise InputError("The job gives no scale for this image, so it has no millimetres.")
    return review.camera


def _aim(end: End, camera: Camera) -> Aim:
    entry = end.entry
    offset_mm = camera.offset_mm(*end.at_px, entry.width_px, entry.height_px)
    return Aim(complex(entry.x_mm or 0, entry.y_mm or 0), complex(*offset_mm), end.u_px)


def _machine_mpe_mm(review: Review, length_mm: float) -> float:
    section = review.job.spec.section("uncertainty")
    examples = {field.name: field.example for field in section.keys} if section else {}
    inputs = examples | review.job.settings.get("uncertainty", {})
    return (inputs["machine_um"] + length_mm / inputs.get("machine_divisor", float("inf"))) / 1000
