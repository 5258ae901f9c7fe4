"""Decodes the commonest kind of camera PNG in half the usual time.

Decoding is most of a job's time. libdeflate inflates twice as fast as the zlib inside a PNG
decoder, and where each pixel is stored as its step from the left one, as OpenCV and the programs
built on it write them, a running sum does the rest.
"""

import struct
import zlib

import numpy as np

from gaugemark.vision.pixels import Array

MAX_BYTES = 80_000_000  # the picture is held twice for a moment
FROM_LEFT = 1  # the filter that PNG calls Sub
CHANNELS = {0: 1, 2: 3}  # by colour type: grey and RGB
PEEK_ROWS = 3


def decode_quickly(data: bytes) -> Array | None:
    """None for any other kind of PNG, and for a damaged one: the full decoder then says why."""
    from imagecodecs import DeflateError, deflate_decode, delta_decode

    width, height, bits, colour_type, _, _, interlaced = struct.unpack_from(">IIBBBBB", data, 16)
    if bits != 8 or interlaced or colour_type not in CHANNELS:
        return None
    stride = 1 + width * CHANNELS[colour_type]
    if stride * height > MAX_BYTES:
        return None
    stream = _pixel_stream(memoryview(data))
    try:
        start = zlib.decompressobj().decompress(stream[: 4 * stride + 1000], PEEK_ROWS * stride)
        if set(start[::stride]) != {FROM_LEFT}:
            return None
        rows = np.frombuffer(deflate_decode(stream, out=stride * height), np.uint8)
    except (zlib.error, DeflateError):
        return None
    if len(rows) != stride * height or (rows[::stride] != FROM_LEFT).any():
        return None
    steps = np.ascontiguousarray(rows.reshape(height, stride)[:, 1:])
    steps = steps.reshape(height, width, 3) if colour_type else steps
    return delta_decode(steps, axis=1, out=steps)


def _pixel_stream(data: memoryview) -> bytes:
    """The chunks of pixels, joined; nothing if one fails its checksum."""
    from imagecodecs import deflate_crc32

    parts, at = [], 8
    while at + 8 <= len(data):
        length, name = struct.unpack_from(">I4s", data, at)
        if name == b"IDAT":
            end = at + 8 + length
            if deflate_crc32(bytes(data[at + 4 : end])).to_bytes(4) != data[end : end + 4]:
                return b""
            parts.append(data[at + 8 : end])
        at += length + 12
    return b"".join(parts)
