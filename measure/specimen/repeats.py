"""What the repeated sightings of each mark say of the camera and of each other.

Stage position plus image offset is the same point whenever a mark is seen. That is linear in a
factor on the offsets, in each mark's position and in how each run lies; what it leaves over shows
the frames, alone or in a stretch, whose positions do not belong.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import sqrt

import numpy as np

from gaugemark.measure.specimen.agreement import MAX_AGREEMENT_MM, MIN_DISAGREEMENT_MM
from gaugemark.measure.specimen.camera_check import Correction
from gaugemark.measure.specimen.passes import Pass, Seen, stage_mm, usual_normal
from gaugemark.vision.pixels import Array

MIN_SCATTER_MM = 0.0005  # no stage repeats better, whatever a few sightings suggest
LIMIT_SIGMAS = 7.0
MAX_STRETCHES = 40
MAX_SIGHTINGS = 1000  # the work grows with their cube
U_ROUGH_FACTOR = 0.3  # how well the factor is known before the fit
# What a model pays, in variances, for one more unknown and for one more stretch set apart.
COST_OF_UNKNOWN, COST_OF_STRETCH = 6.0, 25.0
STILL, SHIFTED, TURNED = range(3)  # how the specimen may lie from one run to the next


@dataclass(frozen=True)
class Stretch:
    """Sightings, one after another in a run, that are all off by the same amount."""

    seen: tuple[Seen, ...]
    by_mm: complex
    to_the_end: bool  # of their run


@dataclass(frozen=True)
class Fit:
    correction: Correction
    stretches: tuple[Stretch, ...]
    freedom: int
    cost: float
    u_if_moved: float  # of the factor, had the specimen been shifted between the runs
    lever_mm: float  # the furthest that a mark was seen from its usual place in the frame
    reach: float  # how far out in the frame the evidence lies, as a share of the corner's radius


def fit_repeats(passes: Sequence[Pass], order: Callable[[Seen], int]) -> list[Fit]:
    """The fit without a mirror and that with one, the better first; none with too few repeats."""
    rows = _Rows.of(passes, order)
    if rows is None:
        return []
    fits = [
        [rows.fit(mirror, lie) for lie in (STILL, SHIFTED, TURNED)]
        for mirror in ((False,) if rows.normal else (False, True))
    ]
    scatters = [fit.correction.scatter_mm for own in fits for fit in own if fit.freedom >= 2]
    if not scatters:
        return []
    variance = max(min(scatters), 2 * MIN_SCATTER_MM) ** 2
    best = []
    for own in fits:
        costs = [
            replace(
                fit,
                cost=fit.cost + rows.axes * fit.freedom * fit.correction.scatter_mm**2 / variance,
            )
            for fit in own
        ]
        best.append(min(costs, key=lambda fit: (fit.freedom < 2, fit.cost)))
    return sorted(best, key=lambda fit: fit.cost)


def unexplained(columns: Array) -> Array:
    """The matrix that takes out of a vector all that these columns explain."""
    basis, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    basis = basis[:, sizes > 1e-9 * sizes.max()]
    return np.eye(len(columns)) - basis @ basis.conj().T


def stretch_gains(left: Array, values: Array) -> tuple[Array, Array]:
    """For a shift of rows i up to j, at [i, j]: the squares that it explains, and its size.

    ``left`` comes from ``unexplained``.
    """
    sums = np.r_[0, np.cumsum(left @ values)]
    blocks = np.pad(left.real.cumsum(axis=0).cumsum(axis=1), (1, 0))
    free = np.diag(blocks) + np.diag(blocks)[:, None] - 2 * blocks
    free = np.where(np.triu(free > 0.02, 1), free, np.inf)
    total = sums - sums[:, None]
    return np.abs(total) ** 2 / free, total / free


def set_apart(left: Array, start: int, end: int) -> Array:
    """``left``, once rows ``start`` up to ``end`` may have a shift of their own."""
    column = left[:, start:end].sum(axis=1)
    free = column[start:end].sum().real
    return left - np.outer(column, column.conj()) / free if free > 1e-6 else left


def indicators(ids: Sequence[object] | Array) -> Array:
    numbers = {name: number for number, name in enumerate(dict.fromkeys(ids))}
    return np.eye(len(numbers))[[numbers[name] for name in ids]]


@dataclass(frozen=True)
class _Rows:
    """One row a sighting, run by run in the order of capture. Lines give real numbers."""

    seen: list[Seen]
    runs: Array
    normal: complex | None
    stage_mm: Array
    offsets_mm: Array

    @classmethod
    def of(cls, passes: Sequence[Pass], order: Callable[[Seen], int]) -> "_Rows | None":
        used = [(run, s) for run, one in enumerate(passes) for s in one.seen if s.used and s.whole]
        used = sorted(used, key=lambda row: row[1].place)[:MAX_SIGHTINGS]
        used.sort(key=lambda row: (row[0], order(row[1])))
        seen = [one for _, one in used]
        if len(seen) < 4:
            return None
        stage = np.array([stage_mm(one.frame) for one in seen])
        offsets = np.array([one.offset_mm for one in seen])
        return cls(seen, np.array([run for run, _ in used]), usual_normal(seen), stage, offsets)

    @property
    def axes(self) -> int:
        return 1 if self.normal else 2

    def fit(self, mirror: bool, lie: int) -> Fit:
        points, levers = self._points_and_levers(mirror)
        nuisance = self._nuisance(lie)
        # The factor is held loosely at 1, so that alike runs cannot explain a slip by it.
        prior = MIN_DISAGREEMENT_MM / LIMIT_SIGMAS / U_ROUGH_FACTOR * np.eye(levers.shape[1])
        design = np.block([[nuisance, levers], [np.zeros((len(prior), nuisance.shape[1])), prior]])
        spans = self._spans(unexplained(design)[: len(points), : len(points)], points)
        apart = np.zeros((len(points), len(spans)))
        for index, (start, end, _) in enumerate(spans):
            apart[start:end, index] = 1
        left = unexplained(np.hstack([nuisance, apart]))
        lever = left @ levers
        change = -np.linalg.lstsq(lever, left @ points, rcond=1e-6)[0]
        freedom = round(np.trace(left).real) - levers.shape[1]
        squares = float(np.linalg.norm(left @ points + lever @ change) ** 2)
        scatter_mm = sqrt(squares / self.axes / max(freedom, 1))
        moved = unexplained(np.hstack([self._nuisance(max(lie, SHIFTED)), apart])) @ levers
        u, u_if_moved = (self._u(one, scatter_mm) for one in (lever, moved))
        factor = complex((1 + change[0]) / (1 - 1j * change[1:].sum()))
        unknowns = self.axes * (nuisance.shape[1] - self._nuisance(STILL).shape[1])
        stretches = tuple(
            Stretch(tuple(self.seen[start:end]), by_mm, self._ends_run(end))
            for start, end, by_mm in spans
        )
        cost = COST_OF_UNKNOWN * unknowns + COST_OF_STRETCH * len(spans)
        correction = Correction(factor, mirror, scatter_mm, u)
        lever_mm, reach = float(np.abs(factor * lever[:, 0]).max()), self._reach(lever[:, 0])
        return Fit(correction, stretches, freedom, cost, u_if_moved, lever_mm, reach)

    def _points_and_levers(self, mirror: bool) -> tuple[Array, Array]:
        offsets = self.offsets_mm.conj() if mirror else self.offsets_mm
        if not self.normal:
            return self.stage_mm + offsets, offsets[:, None]
        stage, across = self.stage_mm / self.normal, (offsets / self.normal).real
        along = unexplained(self._nuisance(TURNED)) @ stage.imag
        moved_along = np.abs(along).max() > MIN_DISAGREEMENT_MM
        return stage.real + across, np.column_stack([across, stage.imag][: 1 + moved_along])

    def _nuisance(self, lie: int) -> Array:
        marks = indicators([(one.frame.segment, one.place) for one in self.seen])
        runs = indicators(self.runs)[:, 1:]
        places = np.array([one.place for one in self.seen], float)[:, None]
        return np.hstack([marks, runs, runs * places][: 1 + lie])

    def _spans(self, left: Array, points: Array) -> list[tuple[int, int, complex]]:
        """The stretches that are too far off, worst first. Where two runs tie, both are named."""
        frames = [id(one.frame) for one in self.seen]
        is_cut = np.array([True, *(a != b for a, b in pairwise(frames)), True])
        first, last = np.r_[self.runs, -1], np.r_[-2, self.runs]
        allowed = is_cut & is_cut[:, None] & (first[:, None] == last)
        allowed &= ~((first != last) & (first != last)[:, None])  # a whole run is its lie
        u_mm = np.array([one.u_mm for one in self.seen])
        spans: list[tuple[int, int, complex]] = []
        while len(spans) < min(MAX_STRETCHES, len(points) / 2):
            gains, shifts = stretch_gains(left, points)
            gains = gains * allowed
            if gains.max() < MIN_DISAGREEMENT_MM**2 / 2:
                break
            start, end = divmod(int(gains.argmax()), len(gains))
            after = set_apart(left, start, end)
            limit_mm = max(self._limit_mm(after, points), 5 * u_mm[start:end].mean())
            if abs(shifts[start, end]) < limit_mm or gains.max() < limit_mm**2 / 2:
                break
            tied = np.argwhere(gains > gains.max() - limit_mm**2 / 4).tolist()
            tied.sort(key=lambda span: (span[0] - span[1], span[0]))
            for start, end in {self.runs[span[0]]: span for span in tied}.values():
                spans.append((start, end, complex(shifts[start, end]) * (self.normal or 1)))
                left = set_apart(left, start, end)
        return spans

    def _limit_mm(self, left: Array, points: Array) -> float:
        free = np.diag(left).real
        sizes = np.abs(left @ points)[free > 0.05] / np.sqrt(free[free > 0.05])
        sigma_mm = np.median(sizes) / (0.67 if self.normal else 1.18) if len(sizes) else 0
        return float(np.clip(LIMIT_SIGMAS * sigma_mm, MIN_DISAGREEMENT_MM, MAX_AGREEMENT_MM))

    def _u(self, lever: Array, scatter_mm: float) -> float:
        own = unexplained(lever[:, 1:]) @ lever[:, 0] if lever[:, 1:].any() else lever[:, 0]
        return max(scatter_mm, MIN_SCATTER_MM) / max(float(np.linalg.norm(own)), 1e-12)

    def _ends_run(self, end: int) -> bool:
        return bool(end == len(self.runs) or self.runs[end] != self.runs[end - 1])

    def _reach(self, lever: Array) -> float:
        shares = [
            abs(
                complex(
                    2 * one.mark.x_px - one.frame.width_px, 2 * one.mark.y_px - one.frame.height_px
                )
            )
            / abs(complex(one.frame.width_px, one.frame.height_px))
            for one in self.seen
        ]
        return sqrt(np.average(np.square(shares), weights=np.abs(lever) ** 2 + 1e-18))
