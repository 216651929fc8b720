"""SPIHT against OpenJPEG's encoder, objects against the whole picture, and growth with size."""

from collections.abc import Iterator
from functools import partial

import uepspec
from tools.benchmarks._measure import (
    Line,
    enlarged,
    memory_ratio,
    openjpeg_encode,
    picture,
    time_ratio,
)
from uepspec.coders import interleaved, stream
from uepspec.core.image import Image
from uepspec.io import sample

_BPP, _SIZE = 0.5, 16384


def lines() -> Iterator[Line]:
    """Measure each way, raw and arithmetic-coded, at 512x512 and 0.5 bpp."""
    image = picture()
    peer = partial(openjpeg_encode, image, _BPP)
    for name, raw, target in (("raw SPIHT", True, 10), ("arithmetic-coded SPIHT", False, 25)):
        encode = partial(stream.encode, image, _SIZE, raw=raw, profile=False)
        decode = partial(stream.decode, encode().stream)
        for way, work in (("encode", encode), ("decode", decode)):
            yield time_ratio(f"{name}, {way}", work, "OpenJPEG's encoder", peer, target, repeats=5)
    yield time_ratio(
        "two objects, interleaved",
        partial(interleaved.encode, image, sample.mask(), _SIZE, profile=False),
        "the whole picture",
        encode,
        target=2.5,
        repeats=3,
    )
    large, small = partial(_round_trip, enlarged(image, 10)), partial(_round_trip, image)
    name = "protect and recover, ten times the pixels"
    yield time_ratio(name, large, "512x512", small, target=12, repeats=1)
    yield memory_ratio(name, large, "512x512", small, target=12)


def _round_trip(image: Image) -> None:
    uepspec.recover(uepspec.protect(image, bpp=0.125, packets=64).packets)
