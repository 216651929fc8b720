"""A picture's division into objects, given as a label image (GEN-7)."""

import numpy as np
from numpy.typing import ArrayLike

from uepspec.core import limits
from uepspec.core.errors import InputError, LimitError
from uepspec.core.types import ByteArray, Shape

__all__ = ["label_objects"]


def label_objects(mask: ArrayLike, shape: Shape | None = None) -> ByteArray:
    """Number each distinct value or colour of `mask` from 0, in rising order (GEN-7).

    Colours rise by red, then green, then blue. `shape` is the size that the mask must have.

    >>> label_objects([[255, 0], [90, 255]]).tolist()
    [[2, 0], [1, 2]]
    """
    values = np.asarray(mask)
    if values.dtype.kind not in "bui" or (values.ndim != 2 and values.shape[2:] != (3,)):
        raise InputError("a mask is a grey or colour picture of whole numbers")
    height, width = values.shape[:2]
    limits.check_size(height, width)
    if shape is not None and (height, width) != shape:
        raise InputError(
            f"the mask's size is {width}x{height}, but the picture's is {shape[1]}x{shape[0]}"
        )
    if values.ndim == 3:
        values = values.astype(np.int64) @ np.array([2**32, 2**16, 1])
    distinct = np.unique(values)
    if distinct.size > limits.MAX_OBJECTS:
        raise LimitError(
            f"the mask has {distinct.size} distinct values, over the limit of "
            f"{limits.MAX_OBJECTS} objects; if it is blurred or a JPEG, save it with hard edges "
            "as PNG or PGM"
        )
    return np.searchsorted(distinct, values).astype(np.uint8)
