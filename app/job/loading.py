"""Opening a job: its file, its tables, and the camera and laboratory files that it names."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gaugemark.datasets.camera_file import read_camera
from gaugemark.datasets.paths import resolve
from gaugemark.datasets.toml_file import read_toml
from gaugemark.job.images import (
    FRAME_SOURCES,
    Tables,
    frames_without_table,
    list_images,
    with_true_names,
)
from gaugemark.job.laboratory import (
    choose_standards,
    find_laboratory_file,
    read_laboratory,
    with_block_sizes,
)
from gaugemark.job.model import JOB_FILE, Job
from gaugemark.job.problems import Problems, key_place
from gaugemark.job.settings import check_settings, spec_of, still_to_enter
from gaugemark.job.sources import Sources
from gaugemark.job.tables import read_tables
from gaugemark.measure.camera import Camera, typed_camera
from gaugemark.measure.messages import InputError, Notice
from gaugemark.records.model import Laboratory, Record
from gaugemark.records.sealing import from_plain
from gaugemark.records.store import latest_sound_record

NO_LABORATORY = "none"


def find_job_file(path: Path) -> Path:
    """The job file of a folder, or ``path`` itself if it is a file."""
    if path.is_file():
        return path
    try:
        return resolve(path, JOB_FILE)
    except InputError:
        if (path / f"{JOB_FILE}.txt").is_file():
            raise InputError(
                f"{path} holds {JOB_FILE}.txt, as Notepad saves it. Rename it to {JOB_FILE}.",
                f"{path} 中是记事本保存的 {JOB_FILE}.txt。请将其改名为 {JOB_FILE}。",
            ) from None
        raise InputError(
            f"{path} is not a job: no {JOB_FILE} is there. Check the path, or start a job with "
            "`gaugemark init`.",
            f"{path} 不是任务：其中没有 {JOB_FILE}。请检查路径，或用 `gaugemark init` 新建任务。",
        ) from None


def load_job(path: Path | str, as_of: Record | None = None) -> Job:
    """Read and check a job. With ``as_of``, the laboratory's values are that record's."""
    file = find_job_file(Path(path))
    document = read_toml(file)
    sources, problems = Sources(file.parent), Problems()
    sources.note(file, "job")
    spec = spec_of(document, file.name)
    top, settings = check_settings(document, spec, file.name, problems)
    tables = read_tables(spec, settings, sources, file.name, problems)
    problems.raise_any()

    notices: list[Notice] = []
    camera = _camera(settings.get("camera", {}), sources, file.name, notices)
    _add_frames(tables, settings, camera, sources, file.name)
    tables = with_true_names(tables, sources, problems)
    problems.raise_any()
    images = list_images(settings, tables, sources, file.name, problems)
    problems.raise_any()

    if as_of and as_of.laboratory != Laboratory():
        laboratory = as_of.laboratory
    else:
        laboratory = _laboratory(top.get("laboratory"), sources, notices)
    laboratory, standards = choose_standards(laboratory, spec.name, settings, file.name)
    if standards:
        settings["standards"] = standards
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
    )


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
        problems.add(
            f"{file} takes its marks from {' and '.join(named)}. Keep one of them.",
            f"{file} 同时从 {'、'.join(named)} 获取标记。请只保留一种。",
        )
    if named and "pitch_mm" not in settings.get("marks", {}):
        still_to_enter(problems, file, "marks", "pitch_mm")
    if has_frames and camera is None:
        still_to_enter(problems, file, "camera", "pixel_um / file")
    problems.raise_any()
    if has_frames and camera and "table" not in frames:
        tables["frames"] = frames_without_table(frames, camera, sources)


def _camera(
    given: Mapping[str, Any], sources: Sources, file: str, notices: list[Notice]
) -> Camera | None:
    if "pixel_um" in given and "file" in given:
        place = key_place(file, "camera", "")
        raise InputError(
            f"{place.en} gives both pixel_um and file. Keep one of them.",
            f"{place.zh} 同时给出了 pixel_um 和 file。请只保留一个。",
        )
    if "file" in given:
        camera = _camera_of_file(given["file"], sources, notices)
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


def _camera_of_file(written: str, sources: Sources, notices: list[Notice]) -> Camera:
    try:
        path, _ = sources.find(written)
    except InputError:
        last = latest_sound_record(sources.folder) if _is_shared(written) else None
        if not (last and last.camera and last.settings["camera"].get("file") == written):
            raise
        notices.append(_kept_values(written))
        return from_plain(Camera, last.camera)
    camera = read_camera(path)
    sources.note(path, "camera")
    return camera


def _laboratory(written: str | None, sources: Sources, notices: list[Notice]) -> Laboratory:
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
    last = latest_sound_record(sources.folder)
    if last and last.laboratory != Laboratory() and (not written or _is_shared(written)):
        notices.append(_kept_values(written or "laboratory.toml"))
        return last.laboratory
    if missing:
        raise missing
    return Laboratory()


def _is_shared(written: str) -> bool:
    return written.startswith(("..", "/", "\\")) or written[1:2] == ":"


def _kept_values(name: str) -> Notice:
    return Notice(
        "assumed_input",
        f"{name} was not found, so the values that the last record kept from it are used.",
        f"找不到 {name}，已沿用上一份记录中保存的该文件数值。",
    )
