"""Numbers the repeating points of a target by walking from neighbour to neighbour."""

from collections import defaultdict, deque
from itertools import product

import numpy as np

from gaugemark.vision.pixels import Array
from gaugemark.vision.targets.model import Grid
from gaugemark.vision.targets.peaks import Trial, likeness, search
from gaugemark.vision.targets.symmetry import refine

MIN_POINTS = 9
MAX_STEP_ERROR = 0.17  # of a step, from the one before it; no lens or tilt changes it faster
MAX_TRIALS = 4
FINER_SCORE = 0.1  # share of the best score at which a finer grid is the target's true pitch
HEXAGONAL_COSINE = 0.4  # between the two steps: 0.5 in a hexagonal grid, 0 in a square one


def find_grid(grey: Array, drawn: Array | None, corners: bool) -> Grid | None:
    """The grid of blobs, or of a chessboard's corners, in a float image from 0 to 1.

    ``drawn`` is 1 on pixels that are to have no weight, and 0 elsewhere.
    """
    trials = search(grey, corners)
    good = [t for t in trials if t.score >= FINER_SCORE * trials[0].score and len(t.seeds) > 20]
    # Every fifth line may be bold: the pitch is that of the finest grid.
    finer = [trial for trial in good if trial.pitch_px < 0.6 * trials[0].pitch_px]
    for trial in (*finer[:1], *trials[:MAX_TRIALS]):
        grid = _measure(grey, drawn, trial, corners)
        if grid is not None:
            return grid
    return None


def _measure(grey: Array, drawn: Array | None, trial: Trial, corners: bool) -> Grid | None:
    found: dict[complex, complex] = {}
    reached: set[complex] = set()
    cells = _Cells(trial.points_px, trial.pitch_px / 2)
    middle = trial.seeds[:, 0].mean()
    for seed in trial.seeds[np.argsort(np.abs(trial.seeds[:, 0] - middle))]:
        if complex(seed[0]) not in reached:
            walked = _walk(cells, *seed.tolist())
            reached.update(walked.values())
            found = max(found, walked, key=len)
    if len(found) < MIN_POINTS:
        return None
    points, sound = refine(grey, drawn, np.array(list(found.values())), trial.pitch_px)
    points, indices = points[sound], np.array(list(found))[sound]
    if len(points) < max(MIN_POINTS, len(found) / 4) or not _spans_cells(indices):
        return None
    first, second = _mean_steps(points, indices)
    cosine = np.cos(np.angle(second / first))
    is_hexagonal = bool(abs(cosine) > HEXAGONAL_COSINE)
    other_step = complex(np.sign(cosine) / 2, 3**0.5 / 2) if is_hexagonal else 1j
    places = indices.real + indices.imag * other_step
    return Grid(points, places, _chequered(grey, found, corners, trial.pitch_px), is_hexagonal)


def _chequered(grey: Array, found: dict[complex, complex], corners: bool, pitch_px: float) -> float:
    """Only a chessboard turns into its own negative when it is shifted by one square.

    That is one step between its corners, and half a diagonal between its dark squares.
    """
    move, share = (1, 1.0) if corners else (1 + 1j, 0.5)
    pairs = np.array([(point, found[i + move]) for i, point in found.items() if i + move in found])
    return -likeness(grey, pairs[:, 0], share * (pairs[:, 1] - pairs[:, 0]), pitch_px)


class _Cells:
    """Points hashed by position."""

    def __init__(self, points: Array, side_px: float) -> None:
        self._side_px = side_px
        self._cells: dict[tuple[int, int], list[complex]] = defaultdict(list)
        for point in points.tolist():
            self._cells[int(point.real // side_px), int(point.imag // side_px)].append(point)

    def near(self, point: complex, radius_px: float) -> complex | None:
        columns, rows = (
            range(
                int((at - radius_px) // self._side_px), int((at + radius_px) // self._side_px) + 1
            )
            for at in (point.real, point.imag)
        )
        around = [other for key in product(columns, rows) for other in self._cells.get(key, ())]
        nearest = min(around, key=lambda other: abs(other - point), default=None)
        return nearest if nearest is not None and abs(nearest - point) <= radius_px else None


def _walk(cells: _Cells, start: complex, first: complex, second: complex) -> dict[complex, complex]:
    """Points by their index ``i + 1j * j``. The steps follow the lens and the tilt as it goes."""
    found, taken = {0j: start}, {start}
    queue = deque([(0j, first, second)])
    while queue:
        index, first, second = queue.popleft()
        for move in (1, -1, 1j, -1j):
            if index + move in found:
                continue
            step = move.real * first + move.imag * second
            point = cells.near(found[index] + step, MAX_STEP_ERROR * abs(step))
            if point is None or point in taken:
                continue
            found[index + move] = point
            taken.add(point)
            change = (point - found[index] - step) / 2
            queue.append((index + move, first + move.real * change, second + move.imag * change))
    return found


def _spans_cells(indices: Array) -> bool:
    """Whether the points make whole cells, as grain that happens to line up does not."""
    present = set(indices.tolist())
    cells = sum({index + 1, index + 1j, index + 1 + 1j} <= present for index in present)
    is_wide = min(np.ptp(indices.real), np.ptp(indices.imag)) >= 2
    return is_wide and cells >= max(4, 0.3 * len(present))


def _mean_steps(points: Array, indices: Array) -> tuple[complex, complex]:
    design = np.column_stack([indices.real, indices.imag, np.ones(len(indices))])
    first, second, _ = np.linalg.pinv(design) @ points
    return first, second
