"""The boxes of a job whose images are screenshots."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from gaugemark.datasets.images import image_size, split_page
from gaugemark.job.model import Box, JobImage, Role
from gaugemark.job.problems import Problems, key_place
from gaugemark.job.settings import still_to_enter
from gaugemark.job.sources import Sources
from gaugemark.words import InputError, at_place, tr

Settings = Mapping[str, Any]

MIN_SIDE_PX = 8
_READOUTS = {
    ("frames", "screenshots"): ("x_readout_px", "y_readout_px"),
    ("dial", "focus_screenshots"): ("z_readout_px",),
}


@dataclass(frozen=True)
class Screen:
    """Where the video and the readouts are on the screen."""

    video_px: Box
    readouts_px: Mapping[str, Box] = field(default_factory=dict)  # by axis
    role: Role = "frame"  # of the images whose readouts are read

    @classmethod
    def of(cls, settings: Settings) -> "Screen | None":
        frames, dial = settings.get("frames", {}), settings.get("dial", {})
        video = frames.get("video_px") or settings.get("camera", {}).get("video_px")
        if not video:
            return None
        keys = {axis: (frames or dial).get(f"{axis}_readout_px") for axis in "xyz"}
        readouts = {axis: _box(box) for axis, box in keys.items() if box}
        return cls(_box(video), readouts, "frame" if frames else "focus")

    def boxes_in(self, image: str, role: Role, size_px: tuple[int, int]) -> dict[str, Box]:
        """``video`` and each axis, in an image of the screen or of just the boxes' span."""
        boxes = {"video": self.video_px, **(self.readouts_px if role == self.role else {})}
        left, top = (min(box[axis] for box in boxes.values()) for axis in (0, 1))
        right, bottom = (
            max(box[axis] + box[axis + 2] for box in boxes.values()) for axis in (0, 1)
        )
        if size_px == (right - left, bottom - top):
            return {name: (x - left, y - top, w, h) for name, (x, y, w, h) in boxes.items()}
        for name, (x, y, width, height) in boxes.items():
            if min(x, y) < 0 or x + width > size_px[0] or y + height > size_px[1]:
                raise InputError(
                    "{key} = {box} reaches outside {image}, which is {width} × {height} px. A box "
                    "is [left, top, width, height], and every screenshot is of the same screen.",
                    key="video_px" if name == "video" else f"{name}_readout_px",
                    box=[x, y, width, height],
                    image=image,
                    width=size_px[0],
                    height=size_px[1],
                )
        return boxes


def check_boxes_given(settings: Settings, file: str, problems: Problems) -> None:
    for section, key, box in _boxes(settings):
        if len(box) != 4 or min(box[2:]) < MIN_SIDE_PX or any(value % 1 for value in box):
            text = tr(
                "write a box as [left, top, width, height], in whole pixels and at least {least} "
                "px each way.",
                least=MIN_SIDE_PX,
            )
            problems.add(at_place(key_place(file, section, key), text))
    has_video = any(key == "video_px" for _, key, _ in _boxes(settings))
    for (section, source), keys in _READOUTS.items():
        given = settings.get(section, {})
        if source in given and not has_video:
            still_to_enter(problems, file, "camera" if section == "dial" else section, "video_px")
        for key in keys:
            if source in given and key not in given:
                still_to_enter(problems, file, section, key)
            elif key in given and source not in given:
                text = tr("has no use without {source}. Add that, or remove this.", source=source)
                problems.add(at_place(key_place(file, section, key), text))
    if {"focus", "focus_screenshots"} <= settings.get("dial", {}).keys():
        text = tr("gives both focus and focus_screenshots. Keep one of them.")
        problems.add(at_place(key_place(file, "dial", ""), text))


def check_boxes_fit(
    settings: Settings, images: Sequence[JobImage], sources: Sources, file: str, problems: Problems
) -> None:
    """A box that fits neither the first image nor the last is told once, before any work."""
    screen, faults = Screen.of(settings), []
    for image in (images[0], images[-1]) if images and screen else ():
        with suppress(InputError):  # an unreadable image is told when it is measured
            size_px = image_size(sources.find(split_page(image.name)[0])[0])
            try:
                assert screen
                screen.boxes_in(image.name, image.role, size_px)
            except InputError as error:
                faults.append(error.text)
    if len(faults) == 2:
        problems.add(at_place(file, faults[0]))


def _boxes(settings: Settings) -> Iterator[tuple[str, str, Sequence[float]]]:
    for section in ("frames", "camera", "dial"):
        for key, box in settings.get(section, {}).items():
            if key.endswith(("video_px", "readout_px")):
                yield section, key, box


def _box(given: Sequence[float]) -> Box:
    left, top, width, height = map(int, given)
    return left, top, width, height
