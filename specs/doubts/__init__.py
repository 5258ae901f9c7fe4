"""Doubts on what cannot be right. A bad instrument is a result, and never a doubt.

The checks take a job in any state, so the window can ask as each reading is entered.
"""

from gaugemark.measure.doubt import Doubt
from gaugemark.specs.declarations import Spec
from gaugemark.specs.readings import Readings


def doubts_in(spec: Spec, readings: Readings) -> tuple[Doubt, ...]:
    return readings.doubts
