"""Finding and measuring punch marks, laser dots, lines and crosses."""

from gaugemark.vision.marks.finder import find_marks, fit_near
from gaugemark.vision.marks.model import KINDS, Mark

__all__ = ["KINDS", "Mark", "find_marks", "fit_near"]
