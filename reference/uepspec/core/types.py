"""The names of the types that cross layers."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

__all__ = ["BoolArray", "ByteArray", "FloatArray", "IntArray", "Progress", "Shape"]

BoolArray: TypeAlias = NDArray[np.bool_]
ByteArray: TypeAlias = NDArray[np.uint8]
FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.int64]

Shape: TypeAlias = tuple[int, int]
"""Height, then width."""

Progress: TypeAlias = Callable[[str, int, int], None]
"""Long work calls this now and then with the name of its stage, the work done, and the total."""
