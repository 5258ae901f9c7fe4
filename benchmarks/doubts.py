"""How many honest typed jobs are doubted, and how many slips are caught. All are simulated."""

from collections import Counter
from copy import deepcopy
from dataclasses import replace
from itertools import cycle, islice
from random import Random

from gaugemark.job.keys import check_value
from gaugemark.measure.specimen import from_points
from gaugemark.measure.specimen.model import Layout, TypedPoint
from gaugemark.specs.doubts import doubts_in
from gaugemark.specs.results import Outcome
from gaugemark.words import InputError

from .common import Table
from .typed_jobs import KINDS, TypedJob, honest_job
from .typed_slips import OF_READINGS, OF_SETTINGS

# The marker's two kinds of job share its fifth.
EACH_SPECIFICATION = (*KINDS, *(kind for kind in KINDS if "marker" not in kind))
FIRST_SEED = 100_000  # the thresholds were set on lower ones
ATTEMPTS = 40
OUTCOMES = ("refused", "doubted", "departure", "missed, within U", "missed")


def run(quick: bool) -> list[Table]:
    return [honest_jobs(200 if quick else 1000), slips(6 if quick else 30)]


def honest_jobs(count: int, first_seed: int = FIRST_SEED) -> Table:
    jobs, doubted = Counter[str](), Counter[str]()
    for seed, kind in enumerate(islice(cycle(EACH_SPECIFICATION), count), start=first_seed):
        job = honest_job(kind, seed)
        jobs[kind] += 1
        doubted[kind] += bool(doubts_in(job.spec, job.readings))
    rows = [(kind, jobs[kind], doubted[kind]) for kind in KINDS]
    return Table(
        "Honest jobs", ("Job", "Jobs", "Doubted"), [*rows, ("all", count, doubted.total())]
    )


def slips(each: int, first_seed: int = FIRST_SEED) -> Table:
    rows, total = [], Counter[str]()
    for name in (*OF_READINGS, *OF_SETTINGS):
        kinds = enumerate(cycle(KINDS), start=first_seed)
        tried = (outcome_of(name, kind, seed) for seed, kind in kinds)
        counts = Counter(islice(filter(None, tried), each))
        rows.append((name, each, *(counts[outcome] for outcome in OUTCOMES)))
        total += counts
    rows.append(("all", total.total(), *(total[outcome] for outcome in OUTCOMES)))
    return Table("Slips", ("Slip", "Made", *(one[0].upper() + one[1:] for one in OUTCOMES)), rows)


def outcome_of(name: str, kind: str, seed: int) -> str | None:
    """None where the slip cannot be made in this job, or the job is doubted without it."""
    job, random = honest_job(kind, seed), Random(f"{name} {seed}")
    for _ in range(ATTEMPTS):
        slipped = TypedJob(job.spec, deepcopy(job.settings), deepcopy(job.tables))
        if (OF_READINGS | OF_SETTINGS)[name](slipped, random) and slipped != job:
            break
    else:
        return None
    if doubts_in(job.spec, job.readings):
        return None
    try:
        after = _evaluated(slipped)
    except InputError:
        return "refused"
    if doubts_in(job.spec, slipped.readings):
        return "doubted"
    before = _evaluated(job)
    if {one.cause for one in after.warnings} - {one.cause for one in before.warnings}:
        return "departure"
    return "missed, within U" if name in OF_READINGS and _agree(before, after) else "missed"


def _evaluated(job: TypedJob) -> Outcome:
    """As the job's file and the pipeline would take it."""
    for section in (one for one in job.spec.sections if not one.repeated):
        for field in section.keys:
            if field.name in job.settings.get(section.name, {}):
                check_value(field, job.settings[section.name][field.name])
    readings = job.readings
    if points := [TypedPoint(origin="", **row) for row in job.tables.get("points", ())]:
        readings = replace(readings, specimen=from_points(points, Layout(**job.settings["marks"])))
    return job.spec.evaluate(readings)


def _agree(before: Outcome, after: Outcome) -> bool:
    """A result with no uncertainty must be reported alike."""
    return len(before.results) == len(after.results) and all(
        abs(one.value - other.value) <= one.U if one.U else one.reported == other.reported
        for one, other in zip(before.results, after.results, strict=True)
    )
