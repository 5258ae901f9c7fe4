"""From a job, its detections and its amendments to a record."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gaugemark.datasets.images import split_page
from gaugemark.job.model import InputFile, Job
from gaugemark.job.problems import Problems
from gaugemark.pipeline.corrections import active, apply, standing_sign_off
from gaugemark.pipeline.kinds import kind_of
from gaugemark.pipeline.kinds.model import Detections
from gaugemark.records.confirming import warnings_of, with_confirmations
from gaugemark.records.model import Amendment, ImageEntry, Record
from gaugemark.records.reuse import reuse_doubts
from gaugemark.specs.doubts import doubts_in
from gaugemark.storage.sealing import to_plain
from gaugemark.version import versions
from gaugemark.words import Text, tr


def evaluate(job: Job, detections: Detections, amendments: Sequence[Amendment]) -> Record:
    """A record that is not stored yet. No image is read, but for a stack with excluded frames."""
    entries, amended = apply(job, detections.entries, amendments)
    _refuse_unreadable(entries, detections.failures)
    found = kind_of(job.spec).read(job, entries, detections)
    outcome = job.spec.evaluate(found.readings)
    raised = (*job.doubts, *doubts_in(job.spec, found.readings))
    warnings = (*found.notices, *amended, *outcome.warnings, *job.notices)
    images = (InputFile(split_page(entry.image)[0], "image", entry.sha256) for entry in entries)
    record = Record(
        spec=job.spec.name,
        results=outcome.results,
        marks=found.marks,
        warnings=tuple(dict.fromkeys(warnings)),
        beyond=outcome.beyond,
        remarks=outcome.remarks,
        simulated=job.simulated or any(entry.simulated for entry in entries),
        settings=job.settings,
        laboratory=job.laboratory,
        camera=to_plain(camera) if (camera := found.camera or job.camera) else None,
        tables=found.readings.tables,
        inputs=(*job.inputs, *dict.fromkeys(images)),
        versions=versions(),
        images=found.entries or entries,
        sightings=found.sightings,
        width_places=found.width_places,
        focus=found.focus,
        amendments=tuple(amendments),
        notes=outcome.notes,
    )
    doubts = with_confirmations((*raised, *reuse_doubts(job.folder, record)), active(amendments))
    doubted = dict.fromkeys(warnings_of(doubts, job.file.name))
    record = replace(record, doubts=doubts, warnings=(*record.warnings, *doubted))
    return replace(record, review=standing_sign_off(record))


def _refuse_unreadable(entries: Sequence[ImageEntry], failures: Mapping[str, Text]) -> None:
    problems = Problems()
    for entry in entries:
        if entry.image in failures and not entry.excluded:
            text = tr(
                "{failures} Or go on without it: gaugemark amend --exclude",
                failures=failures[entry.image],
            )
            problems.add(text)
    problems.raise_any()
