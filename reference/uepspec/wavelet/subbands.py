"""Where each subband lies in the Mallat layout, for a picture of any size.

Each level splits the low band that the level before left in the top left corner:

    LL | HL        HL is high-pass along the rows, and shows vertical edges.
    ---+---        LH is high-pass down the columns, and shows horizontal edges.
    LH | HH        The low half of n samples has ⌈n/2⌉, so a side of 1 leaves empty bands.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from uepspec.core.types import Shape

__all__ = ["MAX_LEVELS", "Orientation", "Subband", "default_levels", "low_shape", "subbands"]

MAX_LEVELS = 32

Orientation: TypeAlias = Literal["LL", "HL", "LH", "HH"]


@dataclass(frozen=True)
class Subband:
    """A rectangle of coefficients. Level 1 is the finest."""

    orientation: Orientation
    level: int
    top: int
    left: int
    height: int
    width: int

    @property
    def area(self) -> tuple[slice, slice]:
        """The index that picks this band out of the coefficients."""
        return slice(self.top, self.top + self.height), slice(self.left, self.left + self.width)

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return self.height * self.width


def low_shape(shape: Shape, levels: int) -> Shape:
    """Return the size of the low band after `levels` levels (DWT-4)."""
    return -(-shape[0] >> levels), -(-shape[1] >> levels)


def subbands(shape: Shape, levels: int) -> tuple[Subband, ...]:
    """Return LL, then HL, LH and HH of each level from the coarsest, empty ones too (DWT-4).

    >>> [(band.orientation, band.height, band.width) for band in subbands((3, 5), 1)]
    [('LL', 2, 3), ('HL', 2, 2), ('LH', 1, 3), ('HH', 1, 2)]
    """
    bands = [Subband("LL", levels, 0, 0, *low_shape(shape, levels))]
    for level in range(levels, 0, -1):
        rows, columns = low_shape(shape, level)
        height, width = low_shape(shape, level - 1)
        bands += [
            Subband("HL", level, 0, columns, rows, width - columns),
            Subband("LH", level, rows, 0, height - rows, columns),
            Subband("HH", level, rows, columns, height - rows, width - columns),
        ]
    return tuple(bands)


def default_levels(shape: Shape) -> int:
    """Return the number of levels that the coders use for a picture of this size (DWT-6).

    They halve the longer side until it is at most 8. Each level after the shorter side is down
    to 1 overstates its bands by √2, so there are only three of those, or as many as it takes
    to bring the longer side down to 2¹⁶.

    >>> default_levels((512, 512)), default_levels((8, 8)), default_levels((1, 4000))
    (6, 0, 3)
    """
    shorter, longer = sorted((side - 1).bit_length() for side in shape)
    return max(0, longer - 16, min(longer - 3, shorter + 3))
