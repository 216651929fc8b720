"""Our work beside a peer's, in one process, so that the machine's speed cancels out."""

import gc
import io
import math
import os
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import PIL.Image

from uepspec.core.image import Image
from uepspec.io import sample
from uepspec.io.images import read_image

Work = Callable[[], object]

_SHORTEST = 0.02  # seconds: quicker work is timed in a loop, for the sake of coarse clocks
_ENOUGH = 6.0  # seconds: slow work is not repeated past this


@dataclass(frozen=True)
class Line:
    """What our work and a peer's cost, in seconds ("s") or bytes ("B"), and the ratio allowed."""

    work: str
    peer: str
    ours: float
    theirs: float
    target: float | None
    unit: str = "s"

    @property
    def ratio(self) -> float:
        """Our cost over the peer's."""
        return self.ours / self.theirs

    @property
    def met(self) -> bool:
        """Whether the ratio is within its target, if it has one."""
        return self.target is None or self.ratio <= self.target


def time_ratio(
    work: str, ours: Work, peer: str, theirs: Work, target: float | None, *, repeats: int = 7
) -> Line:
    """Time both in turn, so that both meet the same disturbances, and keep the best of each."""
    start = time.process_time()
    best = [math.inf, math.inf]
    for _ in range(repeats):
        best = [min(best[0], _seconds(ours)), min(best[1], _seconds(theirs))]
        if time.process_time() - start > _ENOUGH:
            break
    return Line(work, peer, best[0], best[1], target)


def memory_ratio(work: str, ours: Work, peer: str, theirs: Work, target: float | None) -> Line:
    """Compare the most memory that each holds at once, as Python and numpy allocate it."""
    return Line(work, peer, _peak_bytes(ours), _peak_bytes(theirs), target, "B")


def picture(name: str = "lena") -> Image:
    """Return a grey 512x512 picture: a standard one if UEPSPEC_TEST_DATA is set, or the sample."""
    folder = os.environ.get("UEPSPEC_TEST_DATA")
    return read_image(Path(folder, "images", f"{name}.pgm")) if folder else sample.image(grey=True)


def enlarged(image: Image, times: float) -> Image:
    """Return a picture with so many times the pixels and as much detail in each, by mirroring."""
    extra = [(0, round(side * (math.sqrt(times) - 1))) for side in image.shape]
    extra += [(0, 0)] * (image.samples.ndim - 2)
    return Image(np.pad(image.samples, extra, "symmetric"), image.peak)


def openjpeg_encode(image: Image, bpp: float, *, levels: int = 5, block: int = 64) -> bytes:
    """Return OpenJPEG's 9/7 codestream of an 8-bit picture, in one layer of about `bpp`."""
    file = io.BytesIO()
    PIL.Image.fromarray(image.samples).save(
        file,
        "JPEG2000",
        no_jp2=True,
        irreversible=True,
        mct=int(image.channels == 3),
        num_resolutions=levels + 1,
        codeblock_size=(block, block),
        quality_layers=[8 * image.channels / bpp],
    )
    return file.getvalue()


def openjpeg_decode(stream: bytes) -> Image:
    """Return the picture that OpenJPEG makes of a codestream."""
    return Image(np.asarray(PIL.Image.open(io.BytesIO(stream))))


def _seconds(work: Work) -> float:
    gc.collect()
    start, runs = time.process_time(), 0
    while (spent := time.process_time() - start) < _SHORTEST or not runs:
        work()
        runs += 1
    return spent / runs


def _peak_bytes(work: Work) -> int:
    gc.collect()
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
