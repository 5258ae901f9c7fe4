"""Capture's own windows: the machine's set-up, the panel that stays on top, and practice."""

from gaugemark.plugins.capture.boxes import ask_boxes
from gaugemark.plugins.capture.machine_list import machines_page
from gaugemark.plugins.capture.starting import open_capture, open_practice

__all__ = ["ask_boxes", "machines_page", "open_capture", "open_practice"]
