"""A PNG writer, since Pillow writes no 16-bit colour and a report must not need Pillow."""

import struct
import zlib

import numpy as np

from uepspec.core.image import Image

MAGIC = b"\x89PNG\r\n\x1a\n"

_GREY, _RGB = 0, 2
_UP = 2  # the filter that subtracts the row above


def encode(image: Image) -> bytes:
    """Return a PNG of 8 bits for a peak of 255, or of 16 bits for a peak of 65535."""
    depth = 8 * image.samples.itemsize
    rows = image.samples.astype(f">u{depth // 8}").reshape(image.height, -1).view(np.uint8)
    filtered = np.insert(np.diff(rows, axis=0, prepend=np.uint8(0)), 0, _UP, axis=1)
    kind = _GREY if image.channels == 1 else _RGB
    header = struct.pack(">IIBBBBB", image.width, image.height, depth, kind, 0, 0, 0)
    chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(filtered.tobytes()), b"IEND")
    return MAGIC + b"".join(
        (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) for chunk in chunks
    )
