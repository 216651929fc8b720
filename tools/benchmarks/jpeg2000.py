"""Our JPEG 2000 against OpenJPEG's encoder, and its growth with the picture."""

from collections.abc import Iterator

from tools.benchmarks._measure import (
    Line,
    enlarged,
    memory_ratio,
    openjpeg_encode,
    picture,
    time_ratio,
)
from uepspec.coders.jpeg2000 import codec
from uepspec.core.image import Image

_BPP = 0.5


def lines() -> Iterator[Line]:
    """Measure each way at 0.5 bpp, and the encoder at ten times the pixels."""
    image = picture()
    size = int(_BPP * image.pixels / 8)
    stream = codec.encode(image, size)
    for work, ours, target in (
        ("encode", lambda: codec.encode(image, size), 150),
        ("decode", lambda: codec.decode(stream), 150),
        ("encode in layers, with the profile", lambda: codec.encode_layered(image, size), None),
    ):
        yield time_ratio(
            f"JPEG 2000 {work}, 512x512 at {_BPP} bpp",
            ours,
            "OpenJPEG's encoder",
            lambda: openjpeg_encode(image, _BPP),
            target,
            repeats=3,
        )
    large = enlarged(image, 10)
    work = "JPEG 2000 encode, ten times the pixels"
    yield time_ratio(
        work, lambda: _encode(large, _BPP), "512x512", lambda: _encode(image, _BPP), 15, repeats=1
    )
    few = _BPP / 16  # tracing slows the coder, and the transform's arrays are the peak at any rate
    yield memory_ratio(
        work, lambda: _encode(large, few), "512x512", lambda: _encode(image, few), 11
    )


def _encode(image: Image, bpp: float) -> bytes:
    return codec.encode(image, int(bpp * image.pixels / 8))
