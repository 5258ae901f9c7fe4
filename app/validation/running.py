"""A whole validation: worked examples, simulated images, and every budget by Monte Carlo."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from gaugemark.datasets.simulate.dial_job import write_dial_job
from gaugemark.datasets.simulate.marker_job import write_marker_job
from gaugemark.pipeline.running import run_job
from gaugemark.validation import images, worked
from gaugemark.validation import wording as words
from gaugemark.validation.budgets import cross_check
from gaugemark.validation.examples import EXAMPLES
from gaugemark.validation.model import Part
from gaugemark.words import tr

MARK_COUNT = 7
STEPS = 5


def validate(progress: Callable[[int, int], None] = lambda done, total: None) -> list[Part]:
    """Runs everything in a temporary folder, and leaves nothing behind."""
    with TemporaryDirectory(prefix="gaugemark-") as scratch:
        folder = Path(scratch)
        examples = [(e, worked.run_example(e, folder / str(n))) for n, e in enumerate(EXAMPLES)]
        progress(1, STEPS)
        truth = write_marker_job(folder / "marker", count=MARK_COUNT, defects=())
        marker = run_job(folder / "marker")
        write_dial_job(folder / "dial")
        dial = run_job(folder / "dial")
        progress(2, STEPS)
    seen = [images.check_marks(), images.check_distances(marker, truth.distances_mm)]
    progress(3, STEPS)
    seen.append(images.check_dials())
    progress(4, STEPS)
    budgets = [cross_check(worked.title_of(example), record) for example, record in examples]
    budgets += [cross_check(words.MARKER_JOB, marker), cross_check(words.DIAL_JOB, dial)]
    progress(5, STEPS)
    return [
        Part(words.WORKED, words.WORKED_METHOD, [worked.compare(*pair) for pair in examples]),
        Part(tr("Simulated images against their truth"), words.IMAGES_METHOD, seen),
        Part(tr("Each budget by Monte Carlo (JCGM 101)"), words.BUDGETS_METHOD, budgets),
    ]
