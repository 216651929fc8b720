"""The best sizes there are, for any profile, concave or not, by dynamic programming.

What further rows can gain depends only on how many rows and how many symbols are behind them,
and on the least size that they may have. So sizes are admitted in rising order, and a table
keeps the best score of r rows that hold b symbols. The work grows as (N·L)², but most of the
table is skipped: a bound shows that it cannot beat a plan that is already known.
"""

from collections.abc import Callable

import numpy as np

from uepspec.core.types import ByteArray, FloatArray, IntArray

_PRUNE_EVERY = 6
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
    for size in range(least, len(survival)):
        report(size - least, len(survival) - least)
        if (size - least) % _PRUNE_EVERY == 1:
            table.prune(size, known)
        table.admit(size)
    return table.trace_back()


class _Table:
    """`best[r][b - r·least]` is the best score of r rows that hold b symbols.

    Only the entries of `best[r]` from `low[r]` up to `high[r]` are worth extending.
    """

    def __init__(self, quality: FloatArray, survival: FloatArray, rows: int, least: int) -> None:
        self.quality, self.survival, self.rows, self.least = quality, survival, rows, least
        self.ceiling = concave_ceiling(quality)
        spread = len(survival) - 1 - least
        self.best = [np.zeros(1), *(np.full(r * spread + 1, -np.inf) for r in range(1, rows + 1))]
        self.low, self.high = [0] * (rows + 1), [1] + [0] * rows
        self.improved: list[list[tuple[int, int, ByteArray]]] = [[] for _ in range(rows + 1)]

    def admit(self, size: int) -> None:
        """Add a row of `size` to every entry, and note the entries that this improves."""
        gains = self.survival[size] * (self.quality[size:] - self.quality[:-size])
        best, low, high, extra = self.best, self.low, self.high, size - self.least
        for r in range(self.rows):
            if low[r] < high[r]:
                offset, start, stop = r * self.least, low[r] + extra, high[r] + extra
                longer = best[r][low[r] : high[r]] + gains[offset + low[r] : offset + high[r]]
                rival = best[r + 1][start:stop]
                self.improved[r + 1].append((size, start, np.packbits(longer > rival)))
                np.maximum(rival, longer, out=rival)
                if start < low[r + 1] or low[r + 1] == high[r + 1]:
                    low[r + 1] = start
                high[r + 1] = max(high[r + 1], stop)

    def prune(self, size: int, known: float) -> None:
        """Give up the entries that rows of `size` or more cannot bring to the score `known`.

        If such rows gain at all, each delivers at most `delivered` symbols on average. By
        Jensen's inequality, the concave ceiling at that average bounds the mean quality.
        """
        chance = self.survival[size]
        most = np.max(self.survival[size:] * np.arange(size, len(self.survival)))
        delivered = most / chance if chance else 0.0
        needed = known - _ROUNDING * np.abs(self.quality).max()
        ceiling = np.r_[self.ceiling, np.full(len(self.ceiling), self.ceiling[-1])]
        for r in range(self.rows):
            low, high = self.low[r], self.high[r]
            if low < high:
                start, stop = r * self.least + low, r * self.least + high
                ahead = int(np.ceil((self.rows - r) * delivered))
                gain = ceiling[start + ahead : stop + ahead] - self.quality[start:stop]
                alive = (self.best[r][low:high] + chance * gain >= needed).tobytes()
                first, last = alive.find(1), alive.rfind(1)
                self.low[r], self.high[r] = (low + first, low + last + 1) if last >= 0 else (0, 0)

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
    hull: list[tuple[float, float]] = []
    for x, y in zip(grid.tolist(), heights.tolist(), strict=True):
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) > (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    corners = np.array(hull)
    return np.asarray(np.interp(np.arange(len(quality)), corners[:, 0], corners[:, 1]))


def _bit(packed: ByteArray, index: int) -> bool:
    return 0 <= index < 8 * len(packed) and bool(packed[index // 8] >> (7 - index % 8) & 1)
