"""The coarse search: pairs of straight edges with ink between them, on a reduced picture."""

from dataclasses import dataclass

import cv2
import numpy as np

from gaugemark.vision.pixels import Array

MIN_EDGE_PX = 10  # on the reduced picture; shorter segments are texture or curves
MAX_EDGES = 300  # a close-up has a few dozen, so more only cost time
SNAP_PX = 5
MIN_STEP_SHARE = 0.22  # of a strong edge's step: shadows and texture stay below it
COLLINEAR_PX = 1.2
MAX_WEDGE_DEG = 14.0  # between the two edges of a pointer
MIN_SLENDERNESS = 2.0  # length over width
MAX_BARS = 60


@dataclass(frozen=True, eq=False)
class Bar:
    """A straight stroke. Places along it are distances from ``origin`` towards ``axis``."""

    origin: Array
    axis: Array
    start_px: float
    end_px: float
    width_px: float  # at the origin
    taper: float  # change of width for each pixel along

    @property
    def normal(self) -> Array:
        return np.array([-self.axis[1], self.axis[0]])

    @property
    def length_px(self) -> float:
        return self.end_px - self.start_px

    @property
    def ends(self) -> Array:
        return self.at(np.array([self.start_px, self.end_px]))

    def at(self, along_px: Array | float, across_px: Array | float = 0.0) -> Array:
        along, across = np.asarray(along_px)[..., None], np.asarray(across_px)[..., None]
        return self.origin + along * self.axis + across * self.normal

    def width_at(self, along_px: Array | float) -> Array:
        return np.maximum(self.width_px + self.taper * along_px, 1.0)

    def covers(self, point: Array, margin_px: float = 0.0) -> bool:
        along, across = (point - self.origin) @ self.axis, (point - self.origin) @ self.normal
        within = self.start_px - margin_px <= along <= self.end_px + margin_px
        return bool(within and abs(across) <= self.width_at(along) / 2 + margin_px)


def find_edges(grey: Array, side_px: int) -> Array:
    """Straight edges as (count, 2 ends, xy). The normal of each points to its darker side."""
    shrink = max(1.0, max(grey.shape) / side_px)
    size = (max(1, round(grey.shape[1] / shrink)), max(1, round(grey.shape[0] / shrink)))
    small = cv2.resize(grey, size, interpolation=cv2.INTER_AREA)
    small = cv2.normalize(cv2.blur(small, (2, 2)), None, 0, 255, cv2.NORM_MINMAX, cv2.CV_8U)
    found = cv2.createLineSegmentDetector(cv2.LSD_REFINE_STD, 1.0).detect(small)[0]
    if found is None:
        return np.empty((0, 2, 2))
    edges = found.reshape(-1, 2, 2).astype(float)
    lengths = np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1)
    longest = np.argsort(-lengths)[: min(MAX_EDGES, np.sum(lengths >= MIN_EDGE_PX))]
    if not longest.size:
        return np.empty((0, 2, 2))
    edges = _join_collinear(_strong_edges(small, edges[longest]))
    return edges * np.divide(grey.shape[::-1], size) - 0.5  # the 2 × 2 blur moved them by a half


def pair_edges(edges: Array, dark: bool) -> list[Bar]:
    """Bars of dark or of light ink, from edges that are each other's nearest across the ink."""
    if len(edges) < 2:
        return []
    edges = edges if dark else edges[:, ::-1]
    axes, normals, lengths = _frames(edges)
    offsets = edges[None] - edges[:, None, None, 0]
    along = np.einsum("ijkx,ix->ijk", offsets, axes)
    across = np.einsum("ijkx,ix->ijk", offsets, normals)
    low, high = np.maximum(along[..., 1], 0), np.minimum(along[..., 0], lengths[:, None])
    share = ((low + high) / 2 - along[..., 1]) / np.maximum(along[..., 0] - along[..., 1], 1e-9)
    gaps = across[..., 1] + share * (across[..., 0] - across[..., 1])
    facing = (
        (axes @ axes.T < -np.cos(np.radians(MAX_WEDGE_DEG)))
        & (gaps > 0)
        & (high - low > MIN_SLENDERNESS * gaps)
        & (high - low > 0.3 * np.minimum(lengths, lengths[:, None]))
    )
    # Where a pointer touches a mark, its edge also faces the mark's far edge, but less closely.
    costs = np.where(facing & facing.T, gaps / np.maximum(high - low, 1) ** 0.25, np.inf)
    nearest = costs.argmin(axis=1)
    pairs = {(min(i, j), max(i, j)) for i, j in enumerate(nearest) if np.isfinite(costs[i, j])}
    bars = [_between(edges[i], edges[j, ::-1]) for i, j in sorted(pairs)]
    return sorted(bars, key=lambda bar: -bar.length_px / bar.width_px)[:MAX_BARS]


def _frames(edges: Array) -> tuple[Array, Array, Array]:
    spans = edges[:, 1] - edges[:, 0]
    lengths = np.linalg.norm(spans, axis=1)
    axes = spans / lengths[:, None]
    return axes, axes[:, ::-1] * (-1, 1), lengths


def _strong_edges(small: Array, edges: Array) -> Array:
    """Moves each edge to its steepest place, which a shadow beside it may have drawn it from."""
    _, normals, lengths = _frames(edges)
    shares = np.linspace(0.15, 0.85, 7)[:, None]
    across = np.arange(-SNAP_PX - 2, SNAP_PX + 3)
    points = edges[:, None, 0] * (1 - shares) + edges[:, None, 1] * shares
    points = points[:, :, None] + across[:, None] * normals[:, None, None]
    where = points.reshape(len(edges), -1, 2).astype(np.float32)
    seen = cv2.remap(small, where, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    levels = seen.reshape(points.shape[:3]).mean(axis=1)
    falls = levels[:, 1:-3] - levels[:, 3:-1]
    signs = np.sign(falls[:, SNAP_PX])
    best = np.argmax(signs[:, None] * falls * (1 - 0.05 * np.abs(across[2:-2])), axis=1)
    steps = np.abs(levels[:, :-4] - levels[:, 4:])[np.arange(len(edges)), best]
    edges = edges + ((best - SNAP_PX)[:, None] * normals)[:, None]
    edges = np.where(signs[:, None, None] > 0, edges, edges[:, ::-1])
    strong = np.percentile(np.repeat(steps, lengths.astype(int)), 70)
    return edges[steps >= MIN_STEP_SHARE * strong]


def _join_collinear(edges: Array) -> Array:
    """Mends edges that something crosses. The longest comes first and lends its direction."""
    axes, normals, lengths = _frames(edges)
    free = np.ones(len(edges), bool)
    joined = []
    for index, (start, _) in enumerate(edges):
        if not free[index]:
            continue
        along, across = (edges - start) @ axes[index], (edges - start) @ normals[index]
        gaps = np.maximum(along[:, 0] - lengths[index], -along[:, 1])
        same = free & (axes @ axes[index] > 0.995) & (gaps < 1.5 * lengths[index])
        same &= np.abs(across).max(axis=1) < COLLINEAR_PX
        free &= ~same
        joined.append(start + np.outer([along[same].min(), along[same].max()], axes[index]))
    return np.array(joined)


def _between(first: Array, second: Array) -> Bar:
    """The bar along the stretch that two edges, drawn the same way, have in common."""
    axes, _, _ = _frames(np.array([first, second]))
    axis = axes.sum(axis=0) / np.linalg.norm(axes.sum(axis=0))
    normal = np.array([-axis[1], axis[0]])
    common = [max(first[0] @ axis, second[0] @ axis), min(first[1] @ axis, second[1] @ axis)]
    left, right = (np.interp(common, edge @ axis, edge @ normal) for edge in (first, second))
    origin = np.mean(common) * axis + np.mean(left + right) / 2 * normal
    widths, length = np.abs(right - left), max(common[1] - common[0], 1.0)
    taper = (widths[1] - widths[0]) / length
    return Bar(origin, axis, -length / 2, length / 2, max(widths.mean(), 1.0), taper)
