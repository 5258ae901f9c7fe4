"""Where the lit wall of a punch mark ends.

Facing the lamp the wall is brighter than the ground, so the rim is a fall and not a rise. An
outline that follows rises alone can settle inside it, further off than the crest's fit reaches.
"""

import numpy as np

from gaugemark.vision.marks import fitting
from gaugemark.vision.marks.outline import Calipers, Outline
from gaugemark.vision.pixels import Array
from gaugemark.vision.statistics import median

LIT_SHARE = 0.1  # of the calipers: those that face the lamp most squarely
CREST_BLURS = 0.7  # the bright crest puts the fall this far outside the rim
ASTRAY_BLURS = 1.8  # a fall further out shows that the outline has cut across the wall
MIN_FALL = 0.15  # of the contrast, over one blur
LAST_FALL = 0.7  # of the steepest: a glint on the wall falls too, but the wall ends further out
MAX_ELONGATION = 1.1  # a longer outline is a drag's, and no circle describes it
SMOOTHING = 1.3  # samples


def circle_round_lit_wall(
    outline: Outline,
    calipers: Calipers,
    profiles: Array,
    offsets_px: Array,
    rises: Array,
    blur_px: float,
) -> Outline | None:
    """A better start, through the shaded rim and the lit wall's end; ``None`` if none is needed.

    ``rises`` are each caliper's step from the wall to the ground, and NaN beyond the frame.
    """
    ordered = np.sort(rises[~np.isnan(rises)])
    contrast = median(ordered)
    lit, shaded = rises <= ordered[int(LIT_SHARE * len(ordered))], rises >= contrast
    if outline.elongation > MAX_ELONGATION or contrast <= 0 or rises[lit].mean() > 0:
        return None
    falls = -fitting.slopes(profiles[lit].mean(axis=0, keepdims=True), SMOOTHING)[0]
    falls = np.maximum(falls, 0) * (np.abs(offsets_px - blur_px) < 4 * blur_px)
    is_summit = (falls >= np.roll(falls, 1)) & (falls >= np.roll(falls, -1))
    column = int(np.flatnonzero(is_summit & (falls >= LAST_FALL * falls.max()))[-1])
    fall_px = float(offsets_px[column])
    is_plain = falls[column] * blur_px / (offsets_px[1] - offsets_px[0]) > MIN_FALL * contrast
    if not is_plain or fall_px < ASTRAY_BLURS * blur_px:
        return None
    x, y = calipers.at(lit * (fall_px - CREST_BLURS * blur_px))
    x, y = x - outline.x_px, y - outline.y_px
    weights = np.sqrt(lit / lit.sum() + shaded / shaded.sum())
    design = np.column_stack([2 * x, 2 * y, np.ones_like(x)]) * weights[:, None]
    dx, dy, rest = np.linalg.lstsq(design, (x * x + y * y) * weights, rcond=None)[0].tolist()
    return Outline(outline.x_px + dx, outline.y_px + dy, float(np.sqrt(rest + dx * dx + dy * dy)))
