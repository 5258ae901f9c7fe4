"""Real stand-ins for gauge marks: is the right thing found, and does it stay put when turned?"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from benchmarks.common import Cell, Table
from benchmarks.marks_scoring import ROUND, labelled, same_family
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.marks import MarkTruth
from gaugemark.vision.marks import Mark, find_marks
from gaugemark.vision.pixels import Array, Point, to_grey

Peer = Callable[[Array, float], list[Point]]

STROKE_TOLERANCE_PX = 2.0

# Each takes an image, and a point with the image's last column and row.
TURNS: list[tuple[Callable[[Array], Array], Callable[..., Point]]] = [
    (np.fliplr, lambda x, y, right, bottom: (right - x, y)),
    (np.flipud, lambda x, y, right, bottom: (x, bottom - y)),
    (np.rot90, lambda x, y, right, bottom: (y, right - x)),
    (lambda image: np.rot90(image, 2), lambda x, y, right, bottom: (right - x, bottom - y)),
]


def real_tables(folder: Path, peers: Mapping[str, Peer]) -> list[Table]:
    found: dict[str, list[tuple[float, float]]] = defaultdict(list)
    by_peer = dict.fromkeys(peers, 0)
    for row, label in labelled(folder / "marks.csv"):
        image = to_grey(read_image(folder / row["file"]))
        found[label.kind].append(against_label(image, label))
        for name, peer in peers.items() if label.kind in ROUND else ():
            offs = [math.dist(at, (label.x_px, label.y_px)) for at in peer(image, label.size_px)]
            by_peer[name] += min(offs, default=math.inf) <= tolerance_px(label)
    rows: list[list[Cell]] = []
    for kind, pairs in found.items():
        offs, moves = np.transpose(pairs)
        rows.append([kind, len(pairs), int(sum(offs <= 1)), offs.max(), moves.max()])
    headers = ["Kind", "Labels", "Found", "Largest miss over tolerance", "Moved by turning, over u"]
    rounds = sum(len(found[kind]) for kind in ROUND)
    blanks = [find_marks(read_image(path)) for path in sorted((folder / "blank").iterdir())]
    is_round = [mark.kind in ROUND for marks in blanks for mark in marks]
    return [
        Table("Marks: real stand-ins, against model labels", headers, rows),
        Table(
            f"Marks: of the {rounds} real round ones, found by peers that are told the size",
            ["Method", "Found"],
            list(by_peer.items()),
        ),
        Table(
            "Marks: real blank steel",
            ["Images", "Round marks", "Lines and crosses"],
            [[len(blanks), is_round.count(True), is_round.count(False)]],
        ),
    ]


def against_label(image: Array, label: MarkTruth) -> tuple[float, float]:
    """The mark's miss over the tolerance, and the most that turning moves it, over its u."""
    kind = "auto" if label.kind in ROUND else label.kind
    mark = _nearest(find_marks(image, kind), label.kind, (label.x_px, label.y_px))
    if mark is None:
        return math.inf, math.inf
    off_px = _distance_px(mark, (label.x_px, label.y_px))
    return off_px / tolerance_px(label), _turned_over_u(image, kind, mark, label)


def tolerance_px(label: MarkTruth) -> float:
    return max(0.04 * label.size_px, 2.5) if label.kind in ROUND else STROKE_TOLERANCE_PX


def _distance_px(mark: Mark, point: Point) -> float:
    dx, dy = point[0] - mark.x_px, point[1] - mark.y_px
    if mark.kind != "line":
        return math.hypot(dx, dy)
    angle = math.radians(mark.angle_deg or 0.0)
    return abs(dx * math.cos(angle) + dy * math.sin(angle))


def _nearest(marks: tuple[Mark, ...], kind: str, point: Point) -> Mark | None:
    """Of lines on one axis, the one that reaches nearest the point."""

    def remoteness(mark: Mark) -> float:
        if mark.kind != "line":
            return _distance_px(mark, point)
        start, end = mark.strokes_px[0]
        detour_px = math.dist(start, point) + math.dist(point, end) - math.dist(start, end)
        return _distance_px(mark, point) + detour_px

    return min((m for m in marks if same_family(m.kind, kind)), key=remoteness, default=None)


def _turned_over_u(image: Array, kind: str, mark: Mark, label: MarkTruth) -> float:
    last = image.shape[1] - 1, image.shape[0] - 1
    moves = []
    for turn, carry in TURNS:
        again = _nearest(
            find_marks(turn(image), kind), mark.kind, carry(label.x_px, label.y_px, *last)
        )
        moves.append(_distance_px(again, carry(mark.x_px, mark.y_px, *last)) if again else math.inf)
    return max(moves) / mark.u_px
