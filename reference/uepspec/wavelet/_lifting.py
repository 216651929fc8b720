"""The frame of every lifted transform: split, update each half from the other, recurse.

A line of samples is split into its even and odd halves. A lifting step adds to each sample
of one half some function of the sum of its two neighbours, which lie in the other half.
Subtracting the same undoes it, so any list of steps can be inverted. Everything here works
down the first axis, on all columns at once.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from uepspec.wavelet.subbands import low_shape

Array: TypeAlias = NDArray[Any]
Filter: TypeAlias = Callable[[Array, Array, Array | None], None]
"""Turns the even and odd halves into the low and high bands, or back, in place.

The third argument marks the opaque samples of the unsplit lines, if there is a mask.
"""

_BATCH = 2**16  # samples lifted together: few enough to stay in the processor's cache


def around_odd(even: Array, odd: Array) -> Array:
    """Return the sum of each odd sample's neighbours, mirrored at the end (DWT-1)."""
    sums, inner = np.empty_like(odd), len(even) - 1
    np.add(even[:-1], even[1:], out=sums[:inner])
    if len(odd) > inner:
        sums[-1] = 2 * even[-1]
    return sums


def around_even(even: Array, odd: Array) -> Array:
    """Return the sum of each even sample's neighbours, mirrored at both ends (DWT-1)."""
    sums = np.empty_like(even)
    sums[0] = 2 * odd[0]
    np.add(odd[:-1], odd[1:], out=sums[1 : len(odd)])
    if len(even) > len(odd):
        sums[-1] = 2 * odd[-1]
    return sums


def decompose(values: Array, levels: int, analyse: Filter, mask: Array | None = None) -> None:
    """Transform `values` in place: at each level down the columns, then along the rows (DWT-3)."""
    for lines, opaque in _passes(values, levels, mask):
        half = (len(lines) + 1) // 2
        for batch in _batches(lines):
            even, odd = lines[0::2, batch].copy(), lines[1::2, batch].copy()
            analyse(even, odd, None if opaque is None else opaque[:, batch])
            lines[:half, batch], lines[half:, batch] = even, odd


def recompose(values: Array, levels: int, synthesise: Filter, mask: Array | None = None) -> None:
    """Undo `decompose` in place, last pass first (DWT-5)."""
    for lines, opaque in reversed(list(_passes(values, levels, mask))):
        half = (len(lines) + 1) // 2
        for batch in _batches(lines):
            even, odd = lines[:half, batch].copy(), lines[half:, batch].copy()
            synthesise(even, odd, None if opaque is None else opaque[:, batch])
            lines[0::2, batch], lines[1::2, batch] = even, odd


def _passes(values: Array, levels: int, mask: Array | None) -> Iterator[tuple[Array, Array | None]]:
    """Yield a view of the lines of each pass, with the mask as it lies before that pass."""
    for level in range(levels):
        height, width = low_shape((values.shape[0], values.shape[1]), level)
        yield values[:height, :width], mask
        if mask is not None:
            mask = np.concatenate((mask[0::2], mask[1::2])).T
        yield values[:height, :width].T, mask
        if mask is not None:
            mask = mask[0::2, : (height + 1) // 2].T


def _batches(lines: Array) -> Iterator[slice]:
    step = max(16, _BATCH // len(lines))
    return (slice(start, start + step) for start in range(0, lines.shape[1], step))
