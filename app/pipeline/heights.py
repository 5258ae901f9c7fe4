"""A focus stack's heights that were read from the screen, checked against each other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaugemark.job.model import Job
from gaugemark.records.model import ImageEntry
from gaugemark.words import InputError

JUMP = 6.0  # usual steps: no hand turns the knob so unevenly
MIN_SPAN_MM = 0.08  # a tip is higher above its face; 2 mm in inches is less


def with_sound_heights(job: Job, entries: Sequence[ImageEntry]) -> tuple[ImageEntry, ...]:
    """Takes the height from each frame that is out of step, unless the operator typed it."""
    shots = [one for one in entries if one.readouts and one.z_mm is not None and not one.excluded]
    heights = np.array([one.z_mm for one in shots], float)
    steps = np.abs(np.diff(heights))
    if np.count_nonzero(steps) < 3:
        return tuple(entries)
    step_mm = float(np.median(steps[steps > 0]))
    ordered = np.sort(heights)
    parts = np.split(ordered, 1 + np.flatnonzero(np.diff(ordered) > JUMP * step_mm))
    own = max(parts, key=len)
    detours = np.r_[0, steps[:-1] + steps[1:] - np.abs(heights[2:] - heights[:-2]), 0]
    odd = (heights < own[0]) | (heights > own[-1])
    odd |= (detours > JUMP * step_mm) & (np.minimum(np.r_[0, steps], np.r_[steps, 0]) > 3 * step_mm)
    if np.ptp(own) < MIN_SPAN_MM and shots[0].readouts[0].unit != "inch":
        raise InputError(
            "{file}: the heights span only {span:.4f} mm. If the counter shows inches, set [dial] "
            'position_unit = "inch".',
            file=job.file.name,
            span=np.ptp(own),
        )
    out = {
        one.image
        for one, bad in zip(shots, odd, strict=True)
        if bad and not one.amended_position_mm
    }
    return tuple(
        replace(one, z_mm=None, position_fault="out_of_step")
        if one.readouts and one.image in out
        else one
        for one in entries
    )
