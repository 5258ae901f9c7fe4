"""From marks seen in frames to numbered marks and their distances."""

from gaugemark.measure.specimen.frames import locate
from gaugemark.measure.specimen.points import from_points

__all__ = ["from_points", "locate"]
