"""A specimen from the marks found in its frames."""

from collections.abc import Sequence
from dataclasses import replace
from math import hypot, radians
from statistics import median

from gaugemark.measure.camera import Camera, assumed_scale_notice
from gaugemark.measure.specimen import notices, refusals
from gaugemark.measure.specimen.agreement import placed_marks
from gaugemark.measure.specimen.camera_check import (
    U_UNTESTED_ROTATION_RAD,
    Correction,
    check_camera,
    rough_camera,
)
from gaugemark.measure.specimen.findings import inspect
from gaugemark.measure.specimen.lengths import Survey
from gaugemark.measure.specimen.model import Frame, Layout, Specimen
from gaugemark.measure.specimen.numbering import number
from gaugemark.measure.specimen.passes import see
from gaugemark.measure.specimen.segments import Segment, split
from gaugemark.measure.specimen.stations import make_track
from gaugemark.words import InputError, Notice, UserError


def locate(frames: Sequence[Frame], camera: Camera, layout: Layout) -> Specimen:
    """Numbers the marks on the pitch, matches them across the runs and inspects them.

    Distances always use ``camera``. Where the stage contradicts it, the camera that fits is used
    to tell the marks apart, and the difference between the two enters the uncertainty.

    Raises InputError if the marks contradict the layout, and MeasurementError if there are not
    two of them.
    """
    counts = [len(frame.marks) for frame in frames if frame.x_mm is None]
    if len(counts) == len(frames) > 1 and median(counts) == 1:
        raise refusals.no_positions()
    segments, fitted, correction = _match_with_best_camera(frames, camera, layout)
    segments, count, assumed = number(segments, layout)
    tracks = tuple(make_track(segment, camera) for segment in segments)
    if len({mark for track in tracks for mark in track.stations}) < 2:
        raise refusals.no_sure_marks(_rival_images(segments))
    u_rotation = correction.u_rotation_rad if correction else U_UNTESTED_ROTATION_RAD
    if camera.u_rotation_deg is not None:
        u_rotation = radians(camera.u_rotation_deg)
    survey = Survey(tracks, hypot(camera.u_scale, camera.u_aspect / 2), u_rotation)
    findings = inspect(segments, tracks, count)
    about_camera = _camera_notices(frames, camera, fitted, tested=correction is not None)
    return Specimen(
        pitch_mm=layout.pitch_mm,
        count=count,
        runs=tuple(sorted({run for t in tracks for runs in t.stations.values() for run in runs})),
        marks=placed_marks(survey, layout.pitch_mm, findings.statuses),
        sightings=tuple(findings.sightings),
        notices=(*about_camera, *findings.notices, *assumed, *assumed_scale_notice(camera)),
        survey=survey,
        fitted_camera=None if fitted is camera else _with_own_u(fitted, correction),
    )


def _match_with_best_camera(
    frames: Sequence[Frame], camera: Camera, layout: Layout
) -> tuple[list[Segment], Camera, Correction | None]:
    passes = see(frames, camera)
    if camera.u_rotation_deg is not None:  # it came from these very frames
        return split(passes, camera, layout), camera, None
    fitted = rough_camera(passes, camera, layout.pitch_mm)
    try:
        segments = split(passes if fitted is camera else see(frames, fitted), fitted, layout)
    except InputError as contradiction:
        # Before the pitch is blamed, any camera that fits it better is worth trying.
        fitted = rough_camera(passes, camera, layout.pitch_mm, better_by=1.5)
        try:
            segments = split(see(frames, fitted), fitted, layout)
        except UserError:
            raise contradiction from None
    correction = check_camera([one for segment in segments for one in segment.passes], fitted)
    if correction is None or (fitted is camera and not correction.significant):
        return segments, fitted, correction
    fitted = correction.of(fitted)
    passes = see(frames, fitted)
    return split(passes, fitted, layout), fitted, check_camera(passes, fitted)


def _with_own_u(fitted: Camera, correction: Correction | None) -> Camera:
    if correction is None:
        return fitted
    return replace(fitted, u_pixel_um=fitted.pixel_um * correction.u, assumed_u=False)


def _camera_notices(
    frames: Sequence[Frame], given: Camera, fitted: Camera, tested: bool
) -> list[Notice]:
    if fitted is not given:
        return [notices.camera_mismatch(given, fitted)]
    for frame in () if tested else sorted(frames, key=lambda frame: frame.image):
        warning = given.size_warning(frame.width_px, frame.height_px)
        if warning is not None:
            return [Notice.of("camera_mismatch", "image_size_differs", warning, image=frame.image)]
    return []


def _rival_images(segments: Sequence[Segment]) -> list[str]:
    places = [place for segment in segments for place in segment.places.values()]
    return sorted({seen.frame.image for place in places for seen in place.rivals})
