"""Which marks of a close-up are the short ones, against which the tip's cover is measured."""

import numpy as np

from gaugemark.vision.dial.close_up.layout import Layout
from gaugemark.vision.dial.close_up.strokes import Stroke

SAME_LENGTH = 0.08  # relative; a medium mark is a fifth longer than a short one, or more
LONG_RATIO = 1.5
LONGER_EVERY_DIV = 5


def length_names(layout: Layout) -> list[str]:
    """For each mark: "short", "medium" or "long", or "partial" where that cannot be told."""
    marks = layout.marks
    lengths = np.array([mark.length_px for mark in marks])
    seen = np.array([_ends_seen(mark, layout) for mark in marks])
    whole = seen.all(axis=1)
    radii = np.linalg.norm([mark.ends - layout.centre for mark in marks], axis=2)
    places = np.array([layout.divisions_from_first(mark.origin) for mark in marks])
    apart = np.round(np.abs(places - places[:, None]))
    near = (apart > 0) & (apart < LONGER_EVERY_DIV)
    # Only a short mark has its like, or a longer one, among its near neighbours.
    level = np.abs(radii - radii[:, None]) < SAME_LENGTH * lengths[:, None, None]
    alike = seen[:, 0] & (level | ~seen).all(axis=2)
    juts = radii[:, 0] < radii[:, None, 0] - SAME_LENGTH * lengths[:, None]
    longer = juts | (lengths > (1 + SAME_LENGTH) * lengths[:, None])
    short = whole & (near & alike).any(axis=1)
    if not short.any():
        short = whole & (near & longer).any(axis=1)
    if not short.any():
        return ["partial"] * len(marks)
    ratios = lengths / np.median(lengths[short & (lengths < 1.2 * lengths[short].min())])
    names = np.select(
        [~whole | (ratios < 1 - SAME_LENGTH), ratios < 1 + SAME_LENGTH, ratios < LONG_RATIO],
        ["partial", "short", "medium"],
        "long",
    )
    return names.tolist()


def _ends_seen(mark: Stroke, layout: Layout) -> list[bool]:
    margin_px = mark.width_px / 4 + mark.blur_px
    return [
        seen and not any(hand.covers(end, margin_px) for hand in layout.pointers)
        for seen, end in zip((mark.start_seen, mark.end_seen), mark.ends, strict=True)
    ]
