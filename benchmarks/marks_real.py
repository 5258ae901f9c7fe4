"""Real stand-ins for gauge marks: is the right thing found, and does it stay put when turned?"""

import math
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from benchmarks.common import Cell, Table
from benchmarks.marks_scoring import ROUND, labelled, same_family
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.marks import MarkTruth
from gaugemark.vision.marks import Mark, find_marks
from gaugemark.vision.pixels import Array, Point, to_grey

STROKE_TOLERANCE_PX = 2.0

# Each takes an image, and a point with the image's last column and row.
TURNS: list[tuple[Callable[[Array], Array], Callable[..., Point]]] = [
    (np.fliplr, lambda x, y, right, bottom: (right - x, y)),
    (np.flipud, lambda x, y, right, bottom: (x, bottom - y)),
    (np.rot90, lambda x, y, right, bottom: (y, right - x)),
    (lambda image: np.rot90(image, 2), lambda x, y, right, bottom: (right - x, bottom - y)),
]


def real_tables(
    folder: Path, peers: Mapping[str, Callable[[Array, float], list[Point]]]
) -> list[Table]:
    rows: list[list[Cell]] = []
    found_by = dict.fromkeys(["gaugemark, no size given", *peers], 0)
    for row, label in labelled(folder / "marks.csv"):
        image = to_grey(read_image(folder / row["file"]))
        is_round = label.kind in ROUND
        kind = "auto" if is_round else label.kind
        mark = _nearest(find_marks(image, kind), label.kind, (label.x_px, label.y_px))
        off_px = _distance_px(mark, (label.x_px, label.y_px)) if mark else math.inf
        moved = _turned_over_u(image, kind, mark, label) if mark else None
        rows.append([Path(row["file"]).name, label.kind, off_px, _tolerance_px(label), moved])
        if is_round:
            found_by["gaugemark, no size given"] += off_px <= _tolerance_px(label)
            for name, peer in peers.items():
                offs = [
                    math.dist(at, (label.x_px, label.y_px)) for at in peer(image, label.size_px)
                ]
                found_by[name] += min(offs, default=math.inf) <= _tolerance_px(label)
    count = sum(row[1] in ROUND for row in rows)
    blanks = [find_marks(read_image(path)) for path in sorted((folder / "blank").iterdir())]
    return [
        Table(
            "Marks: real stand-ins, against model labels",
            ["Image", "Kind", "Off label (px)", "Allowed (px)", "Moved by turning, over u"],
            rows,
        ),
        Table(
            f"Marks: real round marks found, of {count} (peers are told the size)",
            ["Method", "Found"],
            list(found_by.items()),
        ),
        Table(
            "Marks: real blank steel",
            ["Images", "Round marks", "Lines and crosses"],
            [
                [
                    len(blanks),
                    *(
                        sum((m.kind in ROUND) == r for b in blanks for m in b)
                        for r in (True, False)
                    ),
                ]
            ],
        ),
    ]


def _tolerance_px(label: MarkTruth) -> float:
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
