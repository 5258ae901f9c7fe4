"""napari's reader for a job's folder or its ``job.toml``."""

from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

from gaugemark.plugins.job_paths import is_job

NO_LAYERS: list[Any] = [(None,)]  # how a reader tells napari that all is well without any


def get_reader(path: str | list[str]) -> Callable[..., list[Any]] | None:
    paths = path if isinstance(path, list) else [path]
    return read_job if len(paths) == 1 and is_job(Path(paths[0])) else None


def read_job(path: str | list[str]) -> list[Any]:
    job = Path(path[0] if isinstance(path, list) else path)
    return layers_of(lambda: job)


def layers_of(find_job: Callable[[], Path]) -> list[Any]:
    """The job's layers. In a window, the panel shows the progress and then takes the job up."""
    import napari

    from gaugemark.plugins.layers.scene import scene_of
    from gaugemark.review.session import Review, open_review, open_steps

    viewer = napari.current_viewer()
    if viewer is None:
        return scene_of(open_review(find_job())).layers("en") or NO_LAYERS

    from qtpy.QtCore import QTimer

    from gaugemark.job import find_job_file
    from gaugemark.plugins.desk import MEASURING
    from gaugemark.plugins.panel import panel_of

    panel = panel_of(viewer)
    desk = panel.desk

    def steps() -> Generator[Any, None, tuple[Review, list[Any]]]:
        path = find_job()
        desk.file = find_job_file(path)
        review = yield from open_steps(path, desk.bench.operator)
        return review, scene_of(review).layers(desk.language)

    if not panel.page.leave():
        return NO_LAYERS
    desk.close()
    review, layers = panel.wait_for(steps(), MEASURING) or (None, [])
    if review:
        QTimer.singleShot(0, desk, lambda: panel.page.take_up(review))  # once napari has the layers
    return layers or NO_LAYERS
