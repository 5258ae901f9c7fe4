"""Putting captured images into a job. Each is one file, written whole or not at all."""

import getpass
import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from gaugemark.capture.machines import JOB_COPY, Machine, axes_of, write_machine
from gaugemark.capture.model import Moment
from gaugemark.datasets.devices.model import Box, span_of, within
from gaugemark.datasets.images import encode_png
from gaugemark.job.editing import JobEditor
from gaugemark.job.model import Job
from gaugemark.pipeline import amending
from gaugemark.records.model import ImageEntry
from gaugemark.records.trail import append_amendment
from gaugemark.storage.files import create_atomically
from gaugemark.vision.pixels import Array
from gaugemark.words import InputError, Text, user_language

Keys = Mapping[tuple[str, str], Any]  # by section and key


class Store:
    """``job`` has the settings alone. Nothing is written before the first image."""

    def __init__(self, job: Job, machine: Machine, operator: str = "") -> None:
        self.job, self.machine = job, machine
        self.readouts_px = machine.readouts_px(axes_of(job.spec))
        self._operator = operator or job.setting("certificate", "calibrated_by") or _account()
        # A job that gave its own boxes needs no copy of them.
        self._is_copy_due = bool(machine.name) or {machine.frames, machine.stage} != {"screen"}

    def editor(self) -> JobEditor:
        return JobEditor.open(self.job.file)

    def set_keys(self, keys: Keys) -> None:
        """Gives the job these keys, and its copy of the machine."""
        editor = self.editor()
        if self._is_copy_due:
            write_machine(self.job.folder / JOB_COPY, replace(self.machine, camera_file=""))
            self._is_copy_due = False
        for (section, key), value in keys.items():
            editor.set(section, key, list(value) if isinstance(value, tuple) else value)
        editor.save()

    def video_px(self, moment: Moment) -> Box | None:
        """Where a stored screenshot has its video. Another source's is put under the readouts."""
        if self.machine.frames == "screen":
            return self.machine.video_px
        if not self.readouts_px:
            return None
        left, top, _, height = span_of(list(self.readouts_px.values()))
        rows, columns = moment.picture.video.shape[:2]
        return left, top + height, columns, rows

    def suffix(self, moment: Moment, with_readouts: bool) -> str:
        file = moment.picture.file
        return file.suffix.lower() if file and not with_readouts else ".png"

    def put(self, name: str, moment: Moment, with_readouts: bool) -> ImageEntry:
        picture = moment.picture
        if with_readouts:
            data = encode_png(self._screenshot(moment), self.job.simulated)
        else:
            data = picture.data or encode_png(picture.video, self.job.simulated)
        if not create_atomically(self.job.folder / name, data):
            raise InputError(
                "{image} is already there: another program captures into this job. Stop one of "
                "the two, and start capture again.",
                image=name,
            )
        return ImageEntry(name, "frame", hashlib.sha256(data).hexdigest(), 0, 0)

    def exclude(self, entry: ImageEntry, reason: Text) -> None:
        change = amending.exclude(entry)
        append_amendment(self.job.folder, change, self._operator, reason.to(user_language()))

    def _screenshot(self, moment: Moment) -> Array:
        picture, readouts = moment.picture, moment.position.evidence
        if picture.screenshot is not None:
            return picture.screenshot
        video_px, readouts_px = self.video_px(moment), span_of(list(self.readouts_px.values()))
        assert video_px and readouts is not None
        span, video = span_of([video_px, readouts_px]), np.atleast_3d(picture.video)[..., :3]
        if video.dtype not in (np.uint8, np.uint16):
            raise InputError("The images hold no whole numbers. Save them with 8 or 16 bits.")
        sheet = np.zeros((span[3], span[2], 3), video.dtype)
        within(sheet, span, video_px)[:] = video
        within(sheet, span, readouts_px)[:] = readouts * video.dtype.type(
            257 ** (video.itemsize - 1)
        )
        return sheet


def _account() -> str:
    with suppress(Exception):  # an account may have no name
        return getpass.getuser()
    return "capture"
