"""Calibrates a camera on images of a target."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import exp, hypot, isfinite, sqrt

import cv2
import numpy as np

from gaugemark.measure.camera import ASSUMED_U_SCALE, Calibration, Camera, View
from gaugemark.measure.camera_lens import Points, fit_lens
from gaugemark.measure.camera_rows import in_stated_pitches, refuse_uneven_rows, row_warning
from gaugemark.measure.camera_views import Estimate, grid_estimate, scale_estimate
from gaugemark.vision.pixels import Array, image_centre
from gaugemark.vision.targets import TARGETS, Grid, Scale, find_target
from gaugemark.words import InputError, MeasurementError, Text, lines, tr

MAX_U_SCALE = 0.05  # a larger one was surely typed in per cent or in µm
SURELY_CHEQUERED, SURELY_NOT = 0.93, 0.7  # between them the user's word for the target stands
MAX_STRETCH = 0.2  # a tilt of 34°, or a grid that is not square
MAX_SPREAD = 0.01  # between the images' scales, beyond their uncertainties
MAX_RESIDUAL = 0.06  # of the pitch: such points are no grid
MAX_U_FIT = 0.02  # relative: a scale known no better is no calibration
POOR_RESIDUAL_PX = 0.5
MIN_COVERAGE = 0.5  # of the image's area; the lens correction is extrapolated over the rest
OUTLIER_FLOOR_PX = 0.05
_TARGETS = {
    "dots": tr("grid of dots"),
    "staggered": tr("grid of dots"),
    "chessboard": tr("chessboard"),
    "lines": tr("line grid or line scale"),
}
NO_IMAGE = tr("No image of the target was given.")
SCALE_ALONE = tr(
    "A line scale gives the scale alone, from its finest lines. It cannot show the pixels' aspect, "
    "the lens's distortion or every tilt: make sure that it lies flat."
)


@dataclass
class _Fitted:
    estimates: list[Estimate]
    residuals: list[Array]  # in half diagonals, y up
    used: list[Array]
    lens: Camera = field(default_factory=lambda: Camera(1.0, 0.0))


def calibrate_camera(
    images: Sequence[Array],
    target: str,
    pitch_mm: float,
    u_scale: float | None = None,
    names: Sequence[str] | None = None,
) -> Calibration:
    """Scale, aspect and distortion from a grid, or the scale alone from a stage micrometer.

    ``u_scale`` is the relative standard uncertainty of the target's pitch. ``names`` are the
    images' names, for messages. An image without the target is left out, and its view says why.
    """
    _check_arguments(target, pitch_mm, u_scale)
    names = names or [f"#{number}" for number in range(1, len(images) + 1)]
    found, sizes = [], []
    for image, name in zip(images, names, strict=True):
        found.append(_find(image, target, name))
        sizes.append((image.shape[1], image.shape[0]))
    chosen = _choose(found, sizes, names)
    width_px, height_px = sizes[min(chosen)]
    centre, radius_px = complex(*image_centre(width_px, height_px)), hypot(width_px, height_px) / 2
    targets = list(chosen.values())
    seen = [(one.points_px - centre).conj() / radius_px for one in targets]
    scales = [one for one in targets if isinstance(one, Scale)]
    is_grid = not scales
    if is_grid:
        fitted = _fit_grids(seen, [one.places for one in targets], complex(width_px, height_px) / 2)
    else:
        fitted = _fit_scales(seen, scales, radius_px)
    views = [View(error=one) if isinstance(one, Text) else View() for one in found]
    for index, residuals, used in zip(chosen, fitted.residuals, fitted.used, strict=True):
        views[index] = View(chosen[index].points_px, residuals.conj() * radius_px, used)
    left = np.concatenate([view.residuals_px[view.used] for view in views])
    residual_px = float(np.sqrt(np.mean(np.abs(left) ** 2)))
    estimates = dict(zip((names[index] for index in chosen), fitted.estimates, strict=True))
    row_warnings = []
    for index, one, estimate in zip(chosen, targets, fitted.estimates, strict=True):
        if isinstance(one, Grid):
            refuse_uneven_rows(one, target, estimate.stretch, names[index])
            row_warnings += row_warning(one, target, names[index])
    _refuse_the_unsound(estimates, residual_px)
    camera = _camera(fitted, pitch_mm, u_scale)
    camera = replace(camera, width_px=width_px, height_px=height_px)
    warnings = [view.error for view in views if view.error] + row_warnings
    warnings += _tilt_warnings(estimates)
    warnings += _fit_warnings(views, camera, residual_px) if is_grid else [SCALE_ALONE]
    kind = target if is_grid else "scale"
    return Calibration(
        camera, kind, pitch_mm, u_scale, residual_px, len(left), tuple(warnings), tuple(views)
    )


def _check_arguments(target: str, pitch_mm: float, u_scale: float | None) -> None:
    if target not in TARGETS:
        raise InputError(
            "The target must be dots, staggered, chessboard or lines, not {target!r}.",
            target=target,
        )
    if not (isfinite(pitch_mm) and 1e-5 <= pitch_mm <= 1e4):
        raise InputError(
            "The target's pitch (--pitch-mm) must be a length in mm above 0, not {pitch_mm:g}.",
            pitch_mm=pitch_mm,
        )
    if u_scale is not None and not 0 <= u_scale <= MAX_U_SCALE:
        raise InputError(
            "--u-scale is a relative uncertainty from 0 to 0.05, not {u_scale:g}. For 0.5 µm in 5 "
            "mm, give 0.0001.",
            u_scale=u_scale,
        )


def _find(image: Array, target: str, name: str) -> Grid | Scale | Text:
    """The target, or why the image gives none."""
    found = find_target(image, target)
    if found is None:
        return _not_found(name, target)
    if isinstance(found, Grid):
        # Either taken for the other gives a pitch that is wrong by the root of two.
        if target == "chessboard" and found.chequered < SURELY_NOT:
            return _not_found(name, target)
        if target != "chessboard" and found.chequered > SURELY_CHEQUERED:
            return tr(
                "{name}: this looks like a chessboard. Choose that target, with the side of one "
                "square as the pitch; if it is not one, focus it better.",
                name=name,
            )
        return in_stated_pitches(found, target, name)
    return found


def _choose(
    found: list[Grid | Scale | Text], sizes: Sequence[tuple[int, int]], names: Sequence[str]
) -> dict[int, Grid | Scale]:
    """The images to fit, by index: those with a grid if any has one, else those with a scale."""
    grids = {index: one for index, one in enumerate(found) if isinstance(one, Grid)}
    for index, one in enumerate(found):
        if grids and isinstance(one, Scale):
            found[index] = _not_found(names[index], "lines")
    chosen = {index: one for index, one in enumerate(found) if not isinstance(one, Text)}
    if not chosen:
        reasons = [one for one in found if isinstance(one, Text)][:5] or [NO_IMAGE]
        raise MeasurementError(lines(reasons))
    first = min(chosen)
    for index in chosen:
        if sizes[index] != sizes[first]:
            raise InputError(
                "{one} and {other} differ in size. Calibrate on images from one camera setting.",
                one=names[first],
                other=names[index],
            )
    return chosen


def _fit_grids(seen: Sequence[Array], places: Sequence[Array], corner_px: complex) -> _Fitted:
    radius_px, corner = abs(corner_px), corner_px / abs(corner_px)
    spreads = [float(np.std(one)) for one in places]
    views = [
        Points(points, (own - own.mean()) / spread, np.ones(len(points), bool))
        for points, own, spread in zip(seen, places, spreads, strict=True)
    ]
    fit, richer, views = fit_lens(views, OUTLIER_FLOOR_PX / radius_px)
    corners = np.array([corner, -corner, corner.conjugate(), -corner.conjugate()])
    other, u_other = richer.shift(corners)
    u_corner = np.hypot(u_other, np.abs(other - fit.shift(corners)[0])).max()
    lens = Camera(
        1.0,
        0.0,
        distortion=fit.distortion,
        u_distortion=tuple(np.sqrt(np.diag(fit.covariance)[: fit.radial_terms]).tolist()),
        decentring=fit.decentring,
        u_corner_px=float(u_corner) * radius_px,
    )
    estimates = [grid_estimate(fit, richer, i, s, radius_px) for i, s in enumerate(spreads)]
    return _Fitted(estimates, list(fit.residuals), [view.used for view in views], lens)


def _fit_scales(seen: Sequence[Array], scales: Sequence[Scale], radius_px: float) -> _Fitted:
    fits = [
        scale_estimate(points, scale.places, scale.leans_rad, radius_px)
        for points, scale in zip(seen, scales, strict=True)
    ]
    return _Fitted([fit[0] for fit in fits], [fit[1] for fit in fits], [fit[2] for fit in fits])


def _refuse_the_unsound(estimates: dict[str, Estimate], residual_px: float) -> None:
    for name, estimate in estimates.items():
        if estimate.stretch > MAX_STRETCH:
            raise MeasurementError(
                "{name}: the pitch is {percent:.0f} % longer one way than the other. The target is "
                "tilted, or its grid is not square. Lay a square grid flat on the stage.",
                name=name,
                percent=100 * estimate.stretch,
            )
        is_vague = estimate.u_fit > MAX_U_FIT or estimate.u_tilt > MAX_STRETCH / 2
        if is_vague or residual_px > MAX_RESIDUAL * estimate.pitch_px:
            raise MeasurementError(
                "{name}: the pattern found is too uneven or too tilted to give a scale. Photograph "
                "a clean target, flat and in focus.",
                name=name,
            )
    ordered = sorted(estimates, key=lambda name: estimates[name].pitch_px)
    finest, coarsest = estimates[ordered[0]], estimates[ordered[-1]]
    spread = coarsest.pitch_px / finest.pitch_px - 1
    if spread > MAX_SPREAD + 3 * hypot(finest.u, coarsest.u):
        raise MeasurementError(
            "{one} and {other} differ in scale by {percent:.1f} %. Calibrate on images of one "
            "target, at one zoom and height.",
            one=ordered[0],
            other=ordered[-1],
            percent=100 * spread,
        )


def _camera(fitted: _Fitted, pitch_mm: float, u_scale: float | None) -> Camera:
    estimates = fitted.estimates
    pitch_px, u_px = _combine([(e.pitch_px, e.u * e.pitch_px) for e in estimates])
    log_aspect, u_aspect = _combine([(e.log_aspect, e.u_aspect) for e in estimates])
    pixel_um = 1000 * pitch_mm / pitch_px
    u_target = ASSUMED_U_SCALE if u_scale is None else u_scale
    return replace(
        fitted.lens,
        pixel_um=pixel_um,
        u_pixel_um=pixel_um * hypot(u_px / pitch_px, u_target),
        assumed_u=u_scale is None,
        aspect=exp(log_aspect),
        u_aspect=u_aspect,
    )


def _combine(estimates: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The weighted mean. The images share their faults, so more of them do not shrink its u."""
    values, us = np.array(estimates).T
    weights = 1 / np.maximum(us, 1e-9) ** 2
    mean = float(np.average(values, weights=weights))
    scatter = sqrt(np.average((values - mean) ** 2, weights=weights))
    return mean, hypot(us.min(), scatter)


def _tilt_warnings(estimates: dict[str, Estimate]) -> list[Text]:
    return [
        tr(
            "{name}: the target is tilted: its pitch differs by {percent:.1f} % with direction and "
            "by {to_corner:.1f} % from centre to corner. The scale's uncertainty is widened for "
            "it. Lay the target flat for a better one."
        ).fill(name=name, percent=100 * e.stretch, to_corner=100 * e.perspective)
        if e.tilted
        else tr(
            "{name}: the pitch differs by {percent:.2f} % between the image's axes. This is taken "
            "as the pixels' aspect, but a tilted target looks the same, so the scale's uncertainty "
            "is widened. Check that the target lies flat."
        ).fill(name=name, percent=100 * e.stretch)
        for name, e in estimates.items()
        if e.tilted or e.stretch
    ]


def _fit_warnings(views: Sequence[View], camera: Camera, residual_px: float) -> list[Text]:
    points = np.concatenate([view.points_px[view.used] for view in views])
    hull = cv2.convexHull(np.column_stack([points.real, points.imag]).astype(np.float32))
    coverage = cv2.contourArea(hull) / ((camera.width_px or 1) * (camera.height_px or 1))
    is_partial = coverage < MIN_COVERAGE or (coverage < 0.8 and camera.u_corner_px > 1)
    warnings = (
        [
            tr(
                "The points found cover {percent:.0f} % of the image, so the lens correction is "
                "extrapolated over the rest. Fill the image with the target and light all of it, "
                "or add images with the target elsewhere.",
                percent=100 * coverage,
            )
        ]
        if is_partial
        else []
    )
    return warnings + (
        [
            tr(
                "The points lie {residual_px:.2f} px from the fitted grid. The target may be bent, "
                "dirty or out of focus.",
                residual_px=residual_px,
            )
        ]
        if residual_px > POOR_RESIDUAL_PX
        else []
    )


def _not_found(name: str, target: str) -> Text:
    return tr(
        "{name}: no {targets} was found. Check the kind of target, the focus and the light; at "
        "least 3 × 3 points or 5 lines must show."
    ).fill(name=name, targets=_TARGETS[target])
