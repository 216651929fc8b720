"""From samples to coefficients and back: level shift, colour transform, wavelet (J2K-1, J2K-2).

The 9/7 coefficients keep the scale of `wavelet.dwt`, which is nearly orthonormal. T.800's own
differ by a power of two in each subband, and that is left to the quantiser's step (J2K-3).
"""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from uepspec.core.image import Image, round_to_image
from uepspec.core.types import FloatArray, Shape
from uepspec.wavelet import dwt, reversible
from uepspec.wavelet.subbands import default_levels

Plane: TypeAlias = NDArray[Any]

STEP = 0.5
"""Our quantiser's step for every 9/7 subband. Rate control coarsens it by dropping planes."""

MAX_LEVELS = 12
"""The most levels that we write: 16-bit samples then need 30 bit planes, as others can read."""

_RED, _GREEN, _BLUE = 0.299, 0.587, 0.114  # their shares of the luminance
_BLUE_SPAN, _RED_SPAN = 1.772, 1.402
_STRIP = 2**16  # pixels converted together, so that no step copies a whole picture


def usual_levels(shape: Shape) -> int:
    """Return the number of levels for a picture of this size (J2K-2).

    >>> usual_levels((512, 512)), usual_levels((3000, 4000)), usual_levels((32, 32))
    (5, 8, 2)
    """
    levels = default_levels(shape)
    return levels if levels <= 5 else min(levels - 1, MAX_LEVELS)


def analyse(samples: Plane, shift: int, levels: int, *, lossless: bool = False) -> Plane:
    """Return the coefficients of grey or RGB samples, of shape (channels, height, width)."""
    planes = np.array(
        np.moveaxis(np.atleast_3d(samples), 2, 0), np.int64 if lossless else np.float64, order="C"
    )
    planes -= shift
    if len(planes) == 3:
        for rows in _strips(planes[0]):
            planes[:, rows] = (_to_rct if lossless else _to_ict)(*planes[:, rows])
    for plane in planes:
        plane[:] = (reversible.forward if lossless else dwt.forward)(plane, levels)
    return planes


def inverse_wavelet(coefficients: Plane, levels: int, *, lossless: bool = False) -> Plane:
    """Return one component from its coefficients."""
    return (reversible.inverse if lossless else dwt.inverse)(coefficients, levels)


def to_samples(components: Sequence[Plane], shift: int, *, mixed: bool = True) -> FloatArray:
    """Undo the colour transform, if the components are `mixed`, and then the level shift."""
    if len(components) == 1:
        return np.asarray(components[0] + shift, np.float64)
    if mixed:
        components = (_from_rct if components[0].dtype.kind == "i" else from_ict)(*components)
    return np.asarray(np.stack(components, axis=-1) + shift, np.float64)


def to_image(components: Sequence[Plane], shift: int, peak: int, *, mixed: bool = True) -> Image:
    """Return `to_samples`, rounded and clipped (GEN-3)."""
    shape = components[0].shape + ((3,) if len(components) == 3 else ())
    samples = np.empty(shape, np.uint8 if peak <= 255 else np.uint16)
    for rows in _strips(components[0]):
        strip = to_samples([component[rows] for component in components], shift, mixed=mixed)
        samples[rows] = round_to_image(strip, peak).samples
    return Image(samples, peak)


def _strips(plane: Plane) -> Iterator[slice]:
    rows = max(1, _STRIP // plane.shape[1])
    return (slice(top, top + rows) for top in range(0, len(plane), rows))


def _to_ict(red: Plane, green: Plane, blue: Plane) -> tuple[Plane, Plane, Plane]:
    luma = _RED * red + _GREEN * green + _BLUE * blue
    return luma, (blue - luma) / _BLUE_SPAN, (red - luma) / _RED_SPAN


def from_ict(luma: Plane, blueness: Plane, redness: Plane) -> tuple[Plane, Plane, Plane]:
    """Return red, green and blue from the components of the irreversible colour transform."""
    red, blue = luma + _RED_SPAN * redness, luma + _BLUE_SPAN * blueness
    return red, (luma - _RED * red - _BLUE * blue) / _GREEN, blue


def _to_rct(red: Plane, green: Plane, blue: Plane) -> tuple[Plane, Plane, Plane]:
    return (red + 2 * green + blue) // 4, blue - green, red - green


def _from_rct(luma: Plane, blueness: Plane, redness: Plane) -> tuple[Plane, Plane, Plane]:
    green = luma - (blueness + redness) // 4
    return redness + green, green, blueness + green
