"""The 9/7 transform against PyWavelets, and its shape-adaptive form against the plain one."""

from collections.abc import Iterator

import numpy as np
import pywt

from tools.benchmarks._measure import Line, enlarged, memory_ratio, picture, time_ratio
from uepspec.io import sample
from uepspec.wavelet.dwt import forward, inverse

_LEVELS = 5
_PEER = {"wavelet": "bior4.4", "mode": "periodization"}  # its quickest, with as many coefficients


def lines() -> Iterator[Line]:
    """Measure each way, plain and with a mask, and the growth to ten times the pixels."""
    plane = np.asarray(picture(), np.float64)
    ours, theirs = forward(plane, _LEVELS), pywt.wavedec2(plane, level=_LEVELS, **_PEER)
    yield time_ratio(
        "9/7 forward, 512x512, five levels",
        lambda: forward(plane, _LEVELS),
        "PyWavelets",
        lambda: pywt.wavedec2(plane, level=_LEVELS, **_PEER),
        target=1,
    )
    yield time_ratio(
        "9/7 inverse, 512x512, five levels",
        lambda: inverse(ours, _LEVELS),
        "PyWavelets",
        lambda: pywt.waverec2(theirs, **_PEER),
        target=1,
    )
    mask = sample.mask() > 0
    shaped = forward(plane, _LEVELS, mask)
    yield time_ratio(
        "shape-adaptive 9/7 forward",
        lambda: forward(plane, _LEVELS, mask),
        "our plain 9/7",
        lambda: forward(plane, _LEVELS),
        target=5,
    )
    yield time_ratio(
        "shape-adaptive 9/7 inverse",
        lambda: inverse(shaped, _LEVELS, mask),
        "our plain 9/7",
        lambda: inverse(ours, _LEVELS),
        target=5,
    )
    large = np.asarray(enlarged(picture(), 10), np.float64)
    for compare, target in ((time_ratio, 15), (memory_ratio, 11)):  # 512x512 fits in the cache
        yield compare(
            "9/7 forward, ten times the pixels",
            lambda: forward(large, _LEVELS),
            "512x512",
            lambda: forward(plane, _LEVELS),
            target,
        )
