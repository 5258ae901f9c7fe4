"""The kinds of job. Each takes its own images to the readings of its specification."""

from gaugemark.pipeline.kinds.dial import DIAL
from gaugemark.pipeline.kinds.marker import MARKER
from gaugemark.pipeline.kinds.model import JobKind
from gaugemark.specs.declarations import Spec


def kind_of(spec: Spec) -> JobKind:
    """A job of typed readings alone is a dial job with no image."""
    return MARKER if spec.section("frames") else DIAL
