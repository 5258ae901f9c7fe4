"""Opening a job: its file, its tables, and the camera and laboratory files that it names."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from gaugemark.datasets.camera_file import read_camera
from gaugemark.datasets.paths import resolve
from gaugemark.datasets.toml_file import read_toml
from gaugemark.datasets.windows_paths import check_path
from gaugemark.job.images import (
    FRAME_SOURCES,
    Tables,
    frames_without_table,
    list_images,
    with_positions_from_files,
    with_true_names,
)
from gaugemark.job.laboratory import (
    budget_inputs,
    choose_standards,
    find_laboratory_file,
    read_laboratory,
    with_block_sizes,
)
from gaugemark.job.model import JOB_FILE, Job, JobImage, Kept, Laboratory
from gaugemark.job.problems import Problems, key_place
from gaugemark.job.screens import check_boxes_fit, check_boxes_given
from gaugemark.job.settings import check_settings, spec_of, still_to_enter
from gaugemark.job.sources import Sources
from gaugemark.job.tables import read_tables
from gaugemark.measure.camera import Camera, typed_camera
from gaugemark.storage.sealing import from_plain
from gaugemark.words import InputError, Notice, at_place, joined, listed, tr, tr_as

NO_LABORATORY = "none"
CAMERA_KEYS = ("pixel_um", "file", "u_pixel_um", "rotation_deg", "flip_x", "flip_y")

Keeper = Callable[[Path], Kept | None]  # by a job's folder


def find_job_file(path: Path) -> Path:
    """The job file of a folder, or ``path`` itself if it is a file."""
    # In too deep a folder Windows would say that the records and amendments do not exist.
    check_path((path.parent if path.is_file() else path) / "records" / "0001.json")
    if path.is_file():
        return path
    try:
        return resolve(path, JOB_FILE)
    except InputError:
        if (path / f"{JOB_FILE}.txt").is_file():
            raise InputError(
                "{path} holds {job_file}.txt, as Notepad saves it. Rename it to {job_file}.",
                path=path,
                job_file=JOB_FILE,
            ) from None
        raise InputError(
            "{path} is not a job: no {job_file} is there. Check the path, or start a job with "
            "`gaugemark init`.",
            path=path,
            job_file=JOB_FILE,
        ) from None


def load_job(path: Path | str, kept: Keeper = lambda _: None, as_of: Kept | None = None) -> Job:
    """Read and check a job. With ``as_of``, the laboratory's values are that record's.

    ``kept`` is asked only where a shared file is gone.
    """
    file = find_job_file(Path(path))
    document = read_toml(file)
    sources, problems = Sources(file.parent), Problems()
    sources.note(file, "job")
    spec = spec_of(document, file.name)
    top, settings = check_settings(document, spec, file.name, problems)
    tables, remarks = read_tables(spec, settings, sources, file.name, problems)
    problems.raise_any()

    check_boxes_given(settings, file.name, problems)
    problems.raise_any()

    notices = remarks.notices
    camera = _camera(settings.get("camera", {}), sources, file.name, notices, kept)
    _add_frames(tables, settings, camera, sources, file.name)
    tables = with_true_names(tables, sources, problems)
    problems.raise_any()
    images = list_images(settings, tables, sources, file.name, problems)
    check_boxes_fit(settings, images, sources, file.name, problems)
    if settings.get("camera", {}).get("from_stage") and not _has_stage(settings, images):
        text = tr(
            "needs frames of marks with the stage's positions. Give pixel_um or file in its place."
        )
        problems.add(at_place(key_place(file.name, "camera", "from_stage"), text))
    problems.raise_any()

    if as_of and as_of.laboratory != Laboratory():
        laboratory = as_of.laboratory
    else:
        laboratory = _laboratory(top.get("laboratory"), sources, notices, kept)
    laboratory, standards = choose_standards(laboratory, spec.name, settings, file.name)
    if standards:
        settings["standards"] = standards
    if shared := budget_inputs(laboratory, spec.name):
        settings["uncertainty"] = shared | settings.get("uncertainty", {})
    if "indication" in tables:
        tables["indication"] = with_block_sizes(tables["indication"], laboratory)
    return Job(
        folder=file.parent,
        file=file,
        spec=spec,
        settings=settings,
        tables=tables,
        laboratory=laboratory,
        camera=camera,
        images=images,
        inputs=sources.files,
        simulated=top.get("simulated", False),
        notices=tuple(notices),
        doubts=tuple(remarks.doubts),
    )


def load_settings(path: Path | str) -> Job:
    """A job's checked keys and its camera, with no tables and no images: it may have none yet."""
    file = find_job_file(Path(path))
    document, sources, problems = read_toml(file), Sources(file.parent), Problems()
    spec = spec_of(document, file.name)
    top, settings = check_settings(document, spec, file.name, problems)
    problems.raise_any()
    camera = _camera(settings.get("camera", {}), sources, file.name, [], lambda _: None)
    simulated = top.get("simulated", False)
    return Job(file.parent, file, spec, settings, {}, Laboratory(), camera, (), (), simulated, ())


def _add_frames(
    tables: Tables, settings: Mapping[str, Any], camera: Camera | None, sources: Sources, file: str
) -> None:
    """Check that marks come from one source, with what it needs, and list tableless frames."""
    frames, problems = settings.get("frames", {}), Problems()
    named = [f"[frames] {key}" for key in FRAME_SOURCES if key in frames]
    has_frames = len(named) > 1 or bool(named and tables.get("frames", True))
    if not has_frames:
        named = []
    named += ["[points]"] if tables.get("points") else []
    if len(named) > 1:
        sources_named = joined(tr_as("list of files", " and "), named)
        text = tr("{file} takes its marks from {sources_named}. Keep one of them.").fill(
            file=file, sources_named=sources_named
        )
        problems.add(text)
    if named and "pitch_mm" not in settings.get("marks", {}):
        still_to_enter(problems, file, "marks", "pitch_mm")
    from_stage = settings.get("camera", {}).get("from_stage") and "tiles" not in frames
    if has_frames and camera is None and not from_stage:
        still_to_enter(problems, file, "camera", "pixel_um / file")
    problems.raise_any()
    if has_frames and "table" not in frames:
        tables["frames"] = frames_without_table(frames, camera, sources)
    if has_frames and frames.get("positions_in_files"):
        unit = frames.get("position_unit")
        tables["frames"] = with_positions_from_files(tables["frames"], unit, sources)


def _has_stage(settings: Mapping[str, Any], images: Sequence[JobImage]) -> bool:
    on_screen = "screenshots" in settings.get("frames", {})
    return all(one.role == "frame" and (on_screen or one.x_mm is not None) for one in images)


def _camera(
    given: Mapping[str, Any], sources: Sources, file: str, notices: list[Notice], kept: Keeper
) -> Camera | None:
    if "pixel_um" in given and "file" in given:
        place = key_place(file, "camera", "")
        raise InputError("{place} gives both pixel_um and file. Keep one of them.", place=place)
    if given.get("from_stage") and (also := [key for key in CAMERA_KEYS if given.get(key)]):
        raise InputError(
            "{place} gives both from_stage and {keys}, which the stage is to tell. Keep one or "
            "the other.",
            place=key_place(file, "camera", ""),
            keys=listed(also),
        )
    if "file" in given:
        camera = _camera_of_file(given["file"], sources, notices, kept)
    elif "pixel_um" in given:
        camera = typed_camera(given["pixel_um"])
    else:
        return None
    if "u_pixel_um" in given:
        camera = replace(camera, u_pixel_um=given["u_pixel_um"], assumed_u=False)
    return replace(
        camera,
        rotation_deg=given.get("rotation_deg", 0.0),
        flip_x=given.get("flip_x", False),
        flip_y=given.get("flip_y", False),
    )


def _camera_of_file(written: str, sources: Sources, notices: list[Notice], kept: Keeper) -> Camera:
    try:
        path, _ = sources.find(written)
    except InputError:
        last = kept(sources.folder) if _is_shared(written) else None
        if not (last and last.camera and last.settings["camera"].get("file") == written):
            raise
        notices.append(_kept_values(written))
        return from_plain(Camera, last.camera)
    camera = read_camera(path)
    sources.note(path, "camera")
    return camera


def _laboratory(
    written: str | None, sources: Sources, notices: list[Notice], kept: Keeper
) -> Laboratory:
    """A job moved away from its shared file goes on with the values of its last record."""
    if written == NO_LABORATORY:
        return Laboratory()
    missing = None
    try:
        path = sources.find(written)[0] if written else find_laboratory_file(sources.folder)
    except InputError as error:
        path, missing = None, error
    if path:
        return read_laboratory(path, sources)
    last = kept(sources.folder)
    if last and last.laboratory != Laboratory() and (not written or _is_shared(written)):
        notices.append(_kept_values(written or "laboratory.toml"))
        return last.laboratory
    if missing:
        raise missing
    return Laboratory()


def _is_shared(written: str) -> bool:
    return written.startswith(("..", "/", "\\")) or written[1:2] == ":"


def _kept_values(name: str) -> Notice:
    text = tr(
        "{name} was not found, so the values that the last record kept from it are used.", name=name
    )
    return Notice.of("assumed_input", "shared_file_missing", text)
