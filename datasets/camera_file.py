"""The camera file: one JSON document, written by ``gaugemark calibrate``."""

import json
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from gaugemark.measure.camera import Calibration, Camera, typed_camera
from gaugemark.words import InputError

CAMERA_FORMAT = 1
MAX_FILE_BYTES = 1_000_000

# Each key's lowest and highest value: wide for any real lens, and narrow enough to compute with.
_NUMBERS = {
    "pixel_um": (1e-6, 1e9),
    "u_pixel_um": (0.0, 1e9),
    "aspect": (0.1, 10.0),
    "u_aspect": (0.0, 1.0),
    "u_corner_px": (0.0, 1e6),
}
_LISTS = {"distortion": (-10.0, 10.0), "u_distortion": (0.0, 1e3), "decentring": (-1.0, 1.0)}
_SIZES = ("width_px", "height_px")
_KEYS = (*_NUMBERS, "assumed_u", *_LISTS, *_SIZES)


def write_camera(path: Path, calibration: Calibration, images: Sequence[str] = ()) -> None:
    """Writes the camera with its target and today's date. ``images`` names what it came from."""
    document = {
        "format": CAMERA_FORMAT,
        **{key: getattr(calibration.camera, key) for key in _KEYS},
        "target": {
            "kind": calibration.target,
            "pitch_mm": calibration.pitch_mm,
            "u_scale": calibration.u_scale,
            "certificate": calibration.certificate,
        },
        "date": date.today().isoformat(),
        "images": list(images),
        "points": calibration.points,
        "residual_px": calibration.residual_px,
        "warnings": [warning.en for warning in calibration.warnings],
    }
    text = json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + "\n", encoding="utf-8", errors="backslashreplace")
    except OSError as error:
        raise InputError(
            "{path}: cannot write the camera file ({strerror}). Choose another place.",
            path=path,
            strerror=error.strerror,
        ) from error


def read_camera(path: Path) -> Camera:
    """The camera of a file. Its rotation and flips are the job's to give."""
    document = _read_document(path)
    try:
        return _camera_from(document)
    except ValueError as error:
        raise InputError(
            "{path}: the camera file's {error} is missing or out of range. Make the file again "
            "with `gaugemark calibrate`.",
            path=path,
            error=error,
        ) from error


def _read_document(path: Path) -> Mapping[str, Any]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES)
        # Only names can be outside ASCII, and none is needed: another code page does no harm.
        document = json.loads(data.decode(json.detect_encoding(data), errors="replace"))
    except OSError as error:
        raise InputError(
            "{path}: cannot read the camera file ({strerror}). Check the path, or make one "
            "with `gaugemark calibrate`.",
            path=path,
            strerror=error.strerror,
        ) from error
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise InputError(
            "{path}: not a camera file. Make one with `gaugemark calibrate`.", path=path
        )
    if document.get("format", CAMERA_FORMAT) != CAMERA_FORMAT:
        raise InputError(
            "{path}: this gaugemark reads camera files of format {camera_format} only. Update "
            "gaugemark, or calibrate again.",
            path=path,
            camera_format=CAMERA_FORMAT,
        )
    return document


def _camera_from(document: Mapping[str, Any]) -> Camera:
    """Raises ValueError with the name of the key at fault."""
    given = {key: document[key] for key in _KEYS if document.get(key) is not None}
    fields: dict[str, Any] = {}
    for key, value in given.items():
        if key in _NUMBERS:
            fields[key] = _number(key, value, *_NUMBERS[key])
        elif key in _SIZES:
            fields[key] = round(_number(key, value, 1, 1e9))
        elif key in _LISTS and isinstance(value, list):
            fields[key] = tuple(_number(key, item, *_LISTS[key]) for item in value)
        elif key == "assumed_u" and isinstance(value, bool):
            fields[key] = value
        else:
            raise ValueError(key)
    has_lens = bool(fields.get("distortion")) or any(key in fields for key in _SIZES)
    for key in ("pixel_um", *(_SIZES if has_lens else ())):
        if key not in fields:
            raise ValueError(key)
    if len(fields.get("decentring", (0, 0))) != 2:
        raise ValueError("decentring")
    return Camera(**vars(typed_camera(fields["pixel_um"], fields.get("u_pixel_um"))) | fields)


def _number(key: str, value: Any, low: float, high: float) -> float:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not (is_number and low <= value <= high):
        raise ValueError(key)
    return float(value)
