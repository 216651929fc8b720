"""The best sizes there are, for any profile, concave or not, by dynamic programming.

What further rows can gain depends only on how many rows and how many symbols are behind them,
and on the least size that they may have. So sizes are admitted in rising order, and a table
keeps the best score of r rows that hold b symbols. The work grows as (N·L)², but most of the
table is skipped: a bound shows that it cannot beat a plan that is already known.
"""

import math
from collections.abc import Callable

import numpy as np

from uepspec.core.types import ByteArray, FloatArray, IntArray

_HULL_POINTS = 1024
_ROUNDING = 1e-9


def best_sizes(
    quality: FloatArray,
    survival: FloatArray,
    rows: int,
    least: int,
    known: float,
    report: Callable[[int, int], None],
) -> IntArray:
    """Return the best `rows` sizes from `least` up (ULP-9).

    `quality[b]` is the quality of b symbols, `survival[k]` the chance that a row of size k
    survives, and `known` a score that some plan reaches.
    """
    table = _Table(quality, survival, rows, least)
    needed = known - _ROUNDING * float(np.abs(quality).max())
    for size in range(least, len(survival)):
        report(size - least, len(survival) - least)
        table.admit(size, needed)
    return table.trace_back()


class _Table:
    """`best[r][b - r·least]` is the best score of r rows that hold b symbols.

    Only the entries of `best[r]` from `low[r]` up to `high[r]` are worth extending.
    """

    def __init__(self, quality: FloatArray, survival: FloatArray, rows: int, least: int) -> None:
        self.quality, self.survival, self.rows, self.least = quality, survival, rows, least
        self.ceiling = np.pad(concave_ceiling(quality), (0, len(quality)), "edge")
        self.most = np.maximum.accumulate((survival * np.arange(len(survival)))[::-1])[::-1]
        spread = len(survival) - 1 - least
        self.best = [np.zeros(1), *(np.full(r * spread + 1, -np.inf) for r in range(1, rows + 1))]
        self.low, self.high = [0] * (rows + 1), [1] + [0] * rows
        self.improved: list[list[tuple[int, int, ByteArray]]] = [[] for _ in range(rows + 1)]

    def admit(self, size: int, needed: float) -> None:
        """Add a row of `size` to every entry that may still reach the score `needed`.

        Given that a row of `size` survives, any further row delivers at most `delivered` symbols
        on average. By Jensen's inequality, the concave ceiling there bounds the mean quality.
        """
        chance, extra = self.survival[size], size - self.least
        delivered = float(self.most[size] / chance) if chance else 0.0
        reach = self.rows * size + 1
        worth = chance * self.quality[:reach]
        ceiling = chance * self.ceiling[: max(reach, math.ceil(self.rows * delivered) + 1) + 1]
        best, low, high = self.best, self.low, self.high
        for r in range(self.rows):
            if low[r] == high[r]:
                continue
            held, count = r * self.least + low[r], high[r] - low[r]
            ahead = held + math.ceil((self.rows - r) * delivered)
            base = best[r][low[r] : high[r]] - worth[held : held + count]
            hopeful = (base + ceiling[ahead : ahead + count] >= needed).tobytes()
            first, last = max(hopeful.find(1), 0), hopeful.rfind(1) + 1
            low[r], high[r] = low[r] + first, low[r] + last
            if first < last:
                longer = base[first:last] + worth[held + size + first : held + size + last]
                self._offer(r + 1, low[r] + extra, longer, size)

    def _offer(self, r: int, start: int, scores: FloatArray, size: int) -> None:
        """Keep those of `scores` that improve the entries from `start` on, and note which."""
        stop = start + len(scores)
        entries = self.best[r][start:stop]
        self.improved[r].append((size, start, np.packbits(scores > entries)))
        np.maximum(entries, scores, out=entries)
        if self.low[r] < self.high[r]:
            start, stop = min(start, self.low[r]), max(stop, self.high[r])
        self.low[r], self.high[r] = start, stop

    def trace_back(self) -> IntArray:
        """Return the sizes behind the best entry of the last row."""
        sizes = np.empty(self.rows, np.int64)
        entry, largest = int(np.argmax(self.best[-1])), len(self.survival)
        for r in range(self.rows, 0, -1):
            largest = next(
                size
                for size, start, bits in reversed(self.improved[r])
                if size <= largest and _bit(bits, entry - start)
            )
            sizes[r - 1] = largest
            entry -= largest - self.least
        return sizes


def concave_ceiling(quality: FloatArray) -> FloatArray:
    """Return a concave function that never falls and is nowhere below `quality`."""
    grid = np.unique(np.linspace(0, len(quality) - 1, _HULL_POINTS).astype(np.int64))
    heights = np.maximum.accumulate(quality)[np.r_[grid[1:], grid[-1]]]
    return np.asarray(np.interp(np.arange(len(quality)), *upper_hull(grid, heights)))


def upper_hull(xs: FloatArray | IntArray, ys: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the corners of the least concave function over points whose `xs` rise."""
    hull: list[tuple[float, float]] = []
    for x, y in zip(xs.tolist(), ys.tolist(), strict=True):
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    corners = np.array(hull, np.float64)
    return corners[:, 0], corners[:, 1]


def _bit(packed: ByteArray, index: int) -> bool:
    return 0 <= index < 8 * len(packed) and bool(packed[index // 8] >> (7 - index % 8) & 1)
