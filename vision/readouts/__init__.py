"""Reading the position readouts that a measuring machine's software shows on the screen."""

from gaugemark.vision.readouts.reading import Readout, read_readout
from gaugemark.vision.readouts.series import hold_together

__all__ = ["Readout", "hold_together", "read_readout"]
