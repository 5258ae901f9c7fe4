"""Rectangles of the screen, in its true pixels whatever the display's scaling."""

import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import cv2
import numpy as np

from gaugemark.datasets.devices.model import Box, DeviceError, Picture, span_of, within
from gaugemark.vision.pixels import Array


class Desktop:
    """Use it in the thread that made it."""

    def __init__(self) -> None:
        self._mss: Any = None

    def box(self) -> Box:
        """All the monitors together. Its corner is negative if one lies left of the first."""
        try:
            whole = self._opened().monitors[0]
        except Exception as error:
            raise self._lost(error) from error
        return whole["left"], whole["top"], whole["width"], whole["height"]

    def grab(self, box: Box) -> Array:
        if span_of([box, whole := self.box()]) != whole:
            self.close()  # a monitor may be plugged in by the next time
            raise DeviceError(
                "The machine's boxes reach outside the screen. Connect its monitor, or set the "
                "machine up again."
            )
        try:
            shot = self._mss.grab(dict(zip(("left", "top", "width", "height"), box, strict=True)))
        except Exception as error:
            raise self._lost(error) from error
        pixels = np.frombuffer(shot.raw, np.uint8).reshape(shot.height, shot.width, 4)
        return cv2.cvtColor(pixels, cv2.COLOR_BGRA2RGB)

    def close(self) -> None:
        if self._mss:
            with suppress(Exception):
                self._mss.close()
        self._mss = None

    def _opened(self) -> Any:
        import mss

        self._mss = self._mss or mss.MSS()
        return self._mss

    def _lost(self, error: Exception) -> DeviceError:
        self.close()
        return DeviceError(
            "The screen cannot be read ({cause}). Capture needs an unlocked desktop; on Linux, "
            "one that runs X11.",
            cause=str(error)[:120],
        )


class ScreenFrames:
    """The video of the machine's software, with its readouts in the same screenshot."""

    is_live = True

    def __init__(self, video_px: Box, readouts_px: Sequence[Box] = ()) -> None:
        self._desktop, self._video_px = Desktop(), video_px
        self._span = span_of([video_px, *readouts_px])

    def look(self) -> Picture:
        shot = self._desktop.grab(self._span)
        return Picture(within(shot, self._span, self._video_px), time.monotonic(), shot)

    def close(self) -> None:
        self._desktop.close()
