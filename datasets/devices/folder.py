"""A folder that the machine's software saves images into. It is polled: a share sends no events."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

from gaugemark.datasets.devices.model import DeviceError, Numbers, Picture
from gaugemark.datasets.images import IMAGE_SUFFIXES, count_pages, read_image
from gaugemark.datasets.paths import explaining_read_errors
from gaugemark.datasets.stage_tags import read_positions
from gaugemark.words import InputError, tr

SETTLED_S = 0.15  # a file that has not grown for so long is tried
GIVE_UP_S = 5.0
Stamp = tuple[int, int]  # when a file was written, and its size


@dataclass
class _Arrival:
    not_before_s: float
    at_s: float
    stamp: Stamp
    stamped_s: float


class FolderFrames:
    """Gives each image saved after ``since`` (a time of day), once, even under an old name."""

    is_live = False

    def __init__(self, folder: Path, since: float) -> None:
        self._folder, self._listed_s = folder, time.monotonic()
        self._known = {name: one for name, one in self._list().items() if one[0] < since * 1e9}
        self._arrivals: dict[str, _Arrival] = {}

    def look(self) -> Picture | None:
        listed, now_s = self._list(), time.monotonic()
        for name, stamp in sorted(listed.items(), key=lambda item: (item[1][0], item[0])):
            if self._known.get(name) != stamp:
                one = self._arrivals.setdefault(name, _Arrival(self._listed_s, now_s, stamp, now_s))
                if one.stamp != stamp:
                    one.stamp, one.stamped_s = stamp, now_s
        self._listed_s = now_s
        self._arrivals = {name: one for name, one in self._arrivals.items() if name in listed}
        for name, one in self._arrivals.items():  # in turn: a run's order tells its marks
            return self._opened(name, one) if now_s - one.stamped_s > SETTLED_S else None
        return None

    def close(self) -> None:
        pass

    def _opened(self, name: str, arrival: _Arrival) -> Picture | None:
        path = self._folder / name
        try:
            with explaining_read_errors(path):
                data = path.read_bytes()
            pixels = read_image(path)
        except InputError:
            if time.monotonic() - arrival.stamped_s < GIVE_UP_S:
                return None
            self._known[name] = self._arrivals.pop(name).stamp
            raise
        if self._list().get(name) != arrival.stamp:
            return None
        self._known[name] = self._arrivals.pop(name).stamp
        if count_pages(path) > 1:
            raise InputError("{path} has several pages. Save one image to a file.", path=path)
        return Picture(pixels, arrival.at_s, None, path, data, arrival.not_before_s)

    def _list(self) -> dict[str, Stamp]:
        stamps = {}
        try:
            with os.scandir(self._folder) as entries:
                for one in entries:
                    if one.name.lower().endswith(IMAGE_SUFFIXES) and one.name[0] != ".":
                        try:
                            status = one.stat()
                        except FileNotFoundError:  # renamed meanwhile
                            continue
                        stamps[one.name] = status.st_mtime_ns, status.st_size
        except OSError as error:
            raise DeviceError(
                "The folder {folder} cannot be read ({cause}). Check its name and its network.",
                folder=self._folder,
                cause=error.strerror,
            ) from error
        return stamps


class FileStage:
    """The position that a saved image holds."""

    def __init__(self, unit: str | None) -> None:
        self._unit = unit

    def read(self, picture: Picture | None) -> Numbers | None:
        if picture is None or picture.file is None:
            return None
        if found := read_positions(picture.file, self._unit)[0]:
            mm = {"x": found.x_mm, "y": found.y_mm, "z": found.z_mm}
            return Numbers(picture.at_s, {axis: at for axis, at in mm.items() if at is not None})
        doubt = tr("{image} holds no stage position. Save it as OME-TIFF or from Micro-Manager.")
        return Numbers(picture.at_s, {}, doubt.fill(image=picture.file.name))

    def close(self) -> None:
        pass
