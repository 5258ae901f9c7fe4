"""Real stand-ins for gauge marks: is the right thing found, and does it stay put?

Turning, mirroring, binning and gamma move no mark, so they test ``u_px`` without a true centre.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from benchmarks.common import Cell, Table, rms
from benchmarks.marks_scoring import ROUND, labelled, same_family
from gaugemark.datasets.images import read_image
from gaugemark.datasets.simulate.marks import MarkTruth
from gaugemark.vision.marks import Mark, find_marks
from gaugemark.vision.marks.model import DOUBTFUL
from gaugemark.vision.pixels import Array, Point, to_grey

Peer = Callable[[Array, float], list[Point]]

STROKE_TOLERANCE_PX = 2.0
SMALLEST_PX = (20.0, 6.0)  # the diameter and the stroke that are promised without a size


@dataclass(frozen=True)
class Change:
    apply: Callable[[Array], Array]
    # Where a point goes, given the image's last column and row.
    carry: Callable[..., Point] = lambda x, y, right, bottom: (x, y)
    scale: int = 1


def _binning(by: int) -> Change:
    def binned(image: Array) -> Array:
        height, width = image.shape[0] // by, image.shape[1] // by
        whole = image[: height * by, : width * by]
        return cv2.resize(whole, (width, height), interpolation=cv2.INTER_AREA)

    return Change(binned, lambda x, y, *_: ((x + 0.5) / by - 0.5, (y + 0.5) / by - 0.5), by)


def _gamma(power: float) -> Change:
    greys = np.rint(255 * np.linspace(0, 1, 256) ** power).astype(np.uint8)
    return Change(lambda image: greys[image])


TURNS = {
    "mirrored": Change(np.fliplr, lambda x, y, right, bottom: (right - x, y)),
    "upside down": Change(np.flipud, lambda x, y, right, bottom: (x, bottom - y)),
    "quarter turn": Change(np.rot90, lambda x, y, right, bottom: (y, right - x)),
    "half turn": Change(
        lambda image: np.rot90(image, 2), lambda x, y, right, bottom: (right - x, bottom - y)
    ),
}
CHANGES = TURNS | {
    "binned by 2": _binning(2),
    "binned by 3": _binning(3),
    "gamma 0.7": _gamma(0.7),
    "gamma 1.4": _gamma(1.4),
}


@dataclass(frozen=True)
class Move:
    """What one change did to one labelled mark."""

    change: str
    label: MarkTruth
    over_u: float  # the distance over the larger of the two u; infinite if the mark was lost
    is_flagged: bool


def photographs(folder: Path, table: str) -> Iterator[tuple[str, Array, list[MarkTruth]]]:
    labels = defaultdict(list)
    for row, label in labelled(folder / table):
        labels[row["file"]].append(label)
    return ((name, to_grey(read_image(folder / name)), each) for name, each in labels.items())


def real_tables(folder: Path, peers: Mapping[str, Peer]) -> list[Table]:
    offs, by_peer, moved = defaultdict(list), dict.fromkeys(peers, 0), []
    for table in ("marks.csv", "hard.csv"):
        for _, image, labels in photographs(folder, table):
            moved += moves(image, labels, CHANGES)
            for label, mark in zip(labels, found_at(image, labels), strict=True):
                offs[table, label.kind].append(over_tolerance(mark, label))
                for name, peer in peers.items() if label.kind in ROUND else ():
                    apart = (math.dist(at, _place(label)) for at in peer(image, label.size_px))
                    by_peer[name] += min(apart, default=math.inf) <= tolerance_px(label)
    rows: list[list[Cell]] = [
        [*key, len(each), sum(off <= 1 for off in each), max(each)] for key, each in offs.items()
    ]
    headers = ["Table", "Kind", "Labels", "Found", "Largest miss over tolerance"]
    rounds = sum(len(each) for (_, kind), each in offs.items() if kind in ROUND)
    return [
        Table("Marks: real stand-ins, against model labels", headers, rows),
        Table(
            f"Marks: of the {rounds} real round ones, found by peers that are told the size",
            ["Method", "Found"],
            list(by_peer.items()),
        ),
        _moves_table(moved),
        _blanks_table(folder / "blank"),
    ]


def _moves_table(moved: list[Move]) -> Table:
    rows: list[list[Cell]] = []
    for name in CHANGES:
        own = [move for move in moved if move.change == name]
        kept = [move for move in own if move.over_u < math.inf]
        sure = [move.over_u for move in kept if not move.is_flagged]
        rows.append(
            [name, len(own), len(own) - len(kept), len(kept) - len(sure), rms(sure), max(sure)]
        )
    headers = ["Change", "Marks", "Lost", "Flagged", "The others moved, RMS over u", "At most"]
    return Table("Marks: real stand-ins, changed in ways that move no mark", headers, rows)


def _blanks_table(folder: Path) -> Table:
    images = [to_grey(read_image(path)) for path in sorted(folder.iterdir())]
    images += [change.apply(image) for image in images for change in CHANGES.values()]
    doubts = [DOUBTFUL in mark.flags for image in images for mark in find_marks(image)]
    return Table(
        "Marks: real blank steel, as it is and changed in the same ways",
        ["Images", "Marks called doubtful", "Other marks"],
        [[len(images), doubts.count(True), doubts.count(False)]],
    )


def found_at(
    image: Array, labels: list[MarkTruth], points: Iterable[Point] | None = None
) -> list[Mark | None]:
    """The mark nearest each label, or each point. Round marks are sought with no hint."""
    kinds = ["auto" if label.kind in ROUND else label.kind for label in labels]
    found = {kind: find_marks(image, kind) for kind in set(kinds)}
    places = zip(kinds, labels, points or map(_place, labels), strict=True)
    return [_nearest(found[kind], label.kind, point) for kind, label, point in places]


def moves(image: Array, labels: list[MarkTruth], changes: Mapping[str, Change]) -> Iterator[Move]:
    """Leaves out a mark that binning makes smaller than is promised."""
    last, marks = (image.shape[1] - 1, image.shape[0] - 1), found_at(image, labels)
    for name, change in changes.items():
        points = [change.carry(*_place(label), *last) for label in labels]
        changed = found_at(change.apply(image), labels, points)
        for label, point, mark, again in zip(labels, points, marks, changed, strict=True):
            if label.size_px / change.scale < SMALLEST_PX[label.kind not in ROUND]:
                continue
            if not (mark and again) or (
                change.scale * _distance_px(again, point) > change.scale + tolerance_px(label)
            ):
                yield Move(name, label, math.inf, False)
                continue
            moved_px = _distance_px(again, change.carry(*_place(mark), *last))
            u_px = max(mark.u_px / change.scale, again.u_px)
            yield Move(name, label, moved_px / u_px, bool(mark.flags or again.flags))


def over_tolerance(mark: Mark | None, label: MarkTruth) -> float:
    return _distance_px(mark, _place(label)) / tolerance_px(label) if mark else math.inf


def tolerance_px(label: MarkTruth) -> float:
    return max(0.04 * label.size_px, 2.5) if label.kind in ROUND else STROKE_TOLERANCE_PX


def _place(mark: Mark | MarkTruth) -> Point:
    return mark.x_px, mark.y_px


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
