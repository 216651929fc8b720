"""PyWavelets for the oracle: uepspec check -- python tools/adapters/with_pywavelets.py.

PyWavelets filters by convolution, and knows no masks. Its `bior4.4` is the 9/7 pair. In the mode
`reflect` it gives two coefficients more at the start of each band, and its high band has the
opposite sign. It mirrors no line of one sample, so the rule of DWT-2 for those is written out here.
"""

import math

import numpy as np
import pywt

from uepspec.conformance.adapter import serve
from uepspec.core.types import FloatArray


def forward(samples: FloatArray, levels: int) -> FloatArray:
    """Answer dwt.forward."""
    for region in _regions(samples, levels):
        region[:] = _analyse(_analyse(region).T).T
    return _finite(samples)


def inverse(coefficients: FloatArray, levels: int) -> FloatArray:
    """Answer dwt.inverse."""
    for region in reversed(_regions(coefficients, levels)):
        region[:] = _synthesise(_synthesise(region.T).T)
    return _finite(coefficients)


def _finite(plane: FloatArray) -> FloatArray:
    if not np.isfinite(plane).all():
        raise ValueError("the result is not finite")
    return plane


def _regions(plane: FloatArray, levels: int) -> list[FloatArray]:
    if not plane.size or not 0 <= levels <= 32:
        raise ValueError("a plane has a sample, and 0 to 32 levels")
    height, width = plane.shape
    return [plane[: -(-height >> level), : -(-width >> level)] for level in range(levels)]


def _analyse(columns: FloatArray) -> FloatArray:
    count = len(columns)
    if count == 1:
        return columns * math.sqrt(2)
    low, high = pywt.dwt(columns, "bior4.4", "reflect", axis=0)
    return np.concatenate((low[2 : 2 + (count + 1) // 2], -high[2 : 2 + count // 2]))


def _synthesise(columns: FloatArray) -> FloatArray:
    count = len(columns)
    if count == 1:
        return columns / math.sqrt(2)
    woven = np.empty_like(columns)
    woven[0::2], woven[1::2] = columns[: (count + 1) // 2], -columns[(count + 1) // 2 :]
    mirrored = np.pad(woven, ((4, 4 + count % 2), (0, 0)), "reflect")
    return np.asarray(pywt.idwt(mirrored[0::2], mirrored[1::2], "bior4.4", "zero", axis=0))[:count]


if __name__ == "__main__":
    serve({"dwt.forward": forward, "dwt.inverse": inverse})
