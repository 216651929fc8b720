"""The finite fields GF(256) and GF(65536), on whole arrays.

An element is a polynomial over GF(2), held as the integer of its coefficients. A sum is an
exclusive or. Every element but 0 is a power of α = 2, so a product is a sum of logarithms.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uepspec.core.errors import InputError
from uepspec.core.types import IntArray

__all__ = ["GF256", "GF65536", "Field"]

_Elements: TypeAlias = NDArray[np.uint8 | np.uint16]

_CACHE_SYMBOLS = 2**21  # a product is worked in pieces of about this size
_STRIP = 2048  # and of at most so many columns


@dataclass(frozen=True)
class Field:
    """The polynomials of degree below `bits`, modulo a primitive `polynomial` (GF-1, GF-2).

    >>> int(GF256.multiply(0x80, 2)), int(GF256.inverse(2))
    (29, 142)
    """

    bits: int
    polynomial: int

    @property
    def order(self) -> int:
        """The number of elements other than 0, after which the powers of α repeat."""
        return (1 << self.bits) - 1

    @cached_property
    def powers(self) -> _Elements:
        """α⁰, α¹, α², …: each element but 0, once (GF-3)."""
        powers = [1]
        for _ in range(self.order - 1):
            doubled = powers[-1] << 1
            powers.append(doubled ^ self.polynomial if doubled > self.order else doubled)
        table: _Elements = np.array(powers, np.min_scalar_type(self.order))
        table.flags.writeable = False
        return table

    @cached_property
    def logarithms(self) -> IntArray:
        """The exponent of α that gives each element. That of 0, which has none, is set to 0."""
        table = np.zeros(self.order + 1, np.int64)
        table[self.powers] = np.arange(self.order)
        table.flags.writeable = False
        return table

    def power(self, exponents: ArrayLike) -> _Elements:
        """Return α to each of these integers, of either sign (GF-3)."""
        return np.asarray(self.powers.take(np.asarray(exponents, np.int64) % self.order))

    def multiply(self, a: ArrayLike, b: ArrayLike) -> _Elements:
        """Return the products, element by element (GF-2)."""
        a, b = self._elements(a), self._elements(b)
        return np.asarray(self.power(self.logarithms[a] + self.logarithms[b]) * (a > 0) * (b > 0))

    def inverse(self, a: ArrayLike) -> _Elements:
        """Return 1/a for each element, and refuse 0 (GF-4)."""
        a = self._elements(a)
        if not a.all():
            raise InputError("0 has no inverse")
        return self.power(-self.logarithms[a])

    def matmul(self, a: ArrayLike, b: ArrayLike) -> _Elements:
        """Return the matrix product: row i is the sum of a[i, j] times row j of `b`.

        A multiple of a row is the sum of its multiples by the digits of the factor. So the few
        multiples by one digit are tabled, and all the rest is copying and adding whole rows.

        >>> GF256.matmul([[1, 2]], [[3, 0], [1, 0x80]]).tolist()
        [[1, 29]]
        """
        a, b = self._elements(a), self._elements(b)
        if a.ndim != 2 or b.ndim != 2 or a.shape[1] != len(b):
            raise InputError(f"cannot multiply matrices of shapes {a.shape} and {b.shape}")
        width = 4 if len(a) < 128 else 8  # of a digit: a larger table pays if it is used often
        shifts = np.arange(0, self.bits, width, dtype=a.dtype)[:, None, None]
        digits = a.T >> shifts & (1 << width) - 1
        product = np.zeros((len(a), b.shape[1]), a.dtype)
        for left in range(0, b.shape[1], _STRIP):
            strip = product[:, left : left + _STRIP]
            step = 1 + _CACHE_SYMBOLS // (strip.shape[1] * (len(a) + (1 << width)))
            for top in range(0, len(b), step):
                rows = b[top : top + step, left : left + _STRIP]
                for digit in digits[:, top : top + step]:
                    table, rows = self._multiples(rows, width)
                    places = digit * np.array([len(rows)]) + np.arange(len(rows))[:, None]
                    strip ^= np.bitwise_xor.reduce(table.take(places, axis=0))
        return product

    def _multiples(self, rows: _Elements, width: int) -> tuple[_Elements, _Elements]:
        """Return all rows times 0, then times 1, … below α^width; and the rows times α^width."""
        table = np.zeros((1 << width, *rows.shape), rows.dtype)
        for bit in range(width):
            np.bitwise_xor(table[: 1 << bit], rows, out=table[1 << bit : 2 << bit])
            rows = (rows + rows) ^ (rows > self.order // 2) * self.powers[self.bits]
        return table.reshape(-1, rows.shape[1]), rows

    def _elements(self, values: ArrayLike) -> _Elements:
        array = np.asarray(values)
        if array.dtype != self.powers.dtype and array.size:
            integers = array.dtype.kind in "ui"
            if not integers or array.min() < 0 or array.max() > self.order:
                raise InputError(f"an element is a whole number from 0 to {self.order}")
        return array.astype(self.powers.dtype, copy=False)


GF256 = Field(8, 0x11D)
GF65536 = Field(16, 0x1100B)
